"""What the driver prints, which goes to a file that outlives the worker."""

import os

_TAIL = 4000


def take_log(descriptor: int) -> str:
    """The end of what was printed since the last time."""
    size = os.fstat(descriptor).st_size
    if size == 0:
        return ""
    os.lseek(descriptor, max(0, size - _TAIL), os.SEEK_SET)
    text = os.read(descriptor, _TAIL).decode(errors="replace")
    os.ftruncate(descriptor, 0)
    os.lseek(descriptor, 0, os.SEEK_SET)
    return text.replace("\0", "").strip()
