"""How much memory this process holds."""

import ctypes
import mmap
import sys
from pathlib import Path


def megabytes_held() -> float:
    """Only what is resident. GPU drivers reserve address space far beyond any memory."""
    if sys.platform == "win32":
        # PROCESS_MEMORY_COUNTERS: two 32-bit fields, then the working set's peak and its size.
        counters = (ctypes.c_char * (8 + 8 * ctypes.sizeof(ctypes.c_size_t)))()
        this_process = ctypes.c_void_p(-1)
        ctypes.WinDLL("kernel32").K32GetProcessMemoryInfo(this_process, counters, len(counters))
        return int((ctypes.c_size_t * 2).from_buffer(counters, 8)[1]) / 2**20
    if sys.platform == "linux":
        try:
            _, resident, shared, *_ = map(int, Path("/proc/self/statm").read_bytes().split())
        except OSError:
            return 0
        return (resident - shared) * mmap.PAGESIZE / 2**20  # mapped files and GPU memory aside
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
