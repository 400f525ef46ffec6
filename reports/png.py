"""Pictures as PNG. In arrays their rows go from the bottom up, as in GL."""

import io
from pathlib import Path

import numpy as np
from PIL import Image, PngImagePlugin

_LONGEST_SIDE = 256  # of a picture in the results
_SIGNED_BY = "glpoint expect"


def encode(pixels: np.ndarray) -> bytes:
    return save(Image.fromarray(np.ascontiguousarray(pixels[::-1])))


def encode_signed(pixels: np.ndarray) -> bytes:
    """For a file of its own, which a later one may replace."""
    details, stream = PngImagePlugin.PngInfo(), io.BytesIO()
    details.add_text("Software", _SIGNED_BY)
    Image.fromarray(np.ascontiguousarray(pixels[::-1])).save(stream, "PNG", pnginfo=details)
    return stream.getvalue()


def is_foreign(path: Path) -> bool:
    """Whether there is a file that holds anything but a picture from `encode_signed`."""
    if not path.is_file() or not path.stat().st_size:
        return False
    try:
        with Image.open(path, formats=["PNG"]) as image:
            return bool(image.info.get("Software") != _SIGNED_BY)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return True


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
