"""Checks the arguments of the Python interface. A bad one is a ValueError."""

import operator
import os

_HUGE = 2**62  # more than any count, and small enough for the kernels


def letters(what: str, text: str | bytes) -> bytes:
    if isinstance(text, str):
        return text.encode("ascii", "replace")
    if not isinstance(text, bytes | bytearray):
        raise ValueError(f"{what} must be str or bytes, not {type(text).__name__}")
    return bytes(text)


def integer(name: str, value: int) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise ValueError(f"{name} must be an integer, not {type(value).__name__}") from None


def positive(name: str, value: int) -> int:
    if integer(name, value) < 1:
        raise ValueError(f"{name} must be at least 1, not {value}")
    return min(int(value), _HUGE)


def file_name(what: str, path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"{what} must be a string or a path, not {type(path).__name__}")
    return os.fsdecode(path)
