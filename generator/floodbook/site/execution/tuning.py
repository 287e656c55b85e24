"""Settings for a process that is Floodbook's own. A notebook's process is left as it is."""

import ctypes
import gc
import sys

# From glibc's <malloc.h>.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_MEGABYTE = 1 << 20


def tune_process() -> None:
    # Python's default of 700 would search the libraries' objects for cycles over and over as they load.
    gc.set_threshold(50_000)
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "mallopt"):
        # Or each of NumPy's large temporary arrays is fetched from the kernel and handed back, page by page.
        libc.mallopt(_M_MMAP_THRESHOLD, 32 * _MEGABYTE)
        libc.mallopt(_M_TRIM_THRESHOLD, 64 * _MEGABYTE)
