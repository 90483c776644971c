"""Decides whether freed memory goes back to the system."""

import ctypes
from contextlib import suppress

import numpy as np

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # glibc's numbers for these settings
_LARGEST_ON_HEAP = 32 << 20


def release_freed_memory() -> None:
    """glibc may keep freed arrays of up to 32 MiB, which then count towards a later peak."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)


def keep_freed_memory() -> None:
    """Each batch of reads takes what the last one freed, and new pages would have to be cleared."""
    if adjust := getattr(ctypes.CDLL(None), "mallopt", None):
        adjust(_MMAP_THRESHOLD, _LARGEST_ON_HEAP)
        adjust(_TRIM_THRESHOLD, 256 << 20)
        # NumPy asks for huge pages for so large an array, and the heap keeps that wish.
        with suppress(MemoryError):
            _ = [np.empty(_LARGEST_ON_HEAP - 4096, np.uint8) for _ in range(2)]
