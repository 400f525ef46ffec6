"""Pictures as PNG. In arrays their rows go from the bottom up, as in GL."""

import io

import numpy as np
from PIL import Image

_LONGEST_SIDE = 256  # of a picture in the results


def encode(pixels: np.ndarray) -> bytes:
    return save(Image.fromarray(np.ascontiguousarray(pixels[::-1])))


def save(image: Image.Image) -> bytes:
    stream = io.BytesIO()
    image.save(stream, "PNG")
    return stream.getvalue()


def load(data: bytes | None) -> Image.Image | None:
    """In RGBA. None if the picture is absent, damaged or too large."""
    try:
        image = Image.open(io.BytesIO(data or b""), formats=["PNG"])
        return image.convert("RGBA") if max(image.size) <= _LONGEST_SIDE else None
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
