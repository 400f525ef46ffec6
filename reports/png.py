"""Pictures as PNG. In memory their rows go from the bottom up, as in GL."""

import io

import numpy as np
from PIL import Image

from glpoint.reports.errors import UserError


def encode(pixels: np.ndarray) -> bytes:
    stream = io.BytesIO()
    Image.fromarray(np.ascontiguousarray(pixels[::-1])).save(stream, "PNG")
    return stream.getvalue()


def decode(png: bytes, most_pixels: int = 1024**2) -> np.ndarray:
    try:
        image = Image.open(io.BytesIO(png), formats=["PNG"])
        if image.width * image.height > most_pixels:
            raise ValueError("it is too large")
        return np.asarray(image.convert("RGBA"))[::-1]
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise UserError("the results are damaged: a picture in them cannot be read") from None
