"""Hands freed memory back to the system."""

import ctypes


def release_freed_memory() -> None:
    """glibc may keep freed arrays of up to 32 MiB, which then count towards a later peak."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
