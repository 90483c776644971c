"""Arrays that wait on disk, so that an input of many parts takes the memory of one."""

import os
import tempfile
import weakref
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.files.publish import StrPath, blaming, scratch_parent

Spilled = Callable[[], NDArray[Any]]  # gives the array back, read-only

HELD_BYTES = 1 << 25  # so much stays in memory, and small inputs need no scratch file

_ALIGNMENT = 64


class Spill:
    """Its file has no name, and so goes with the process however that ends."""

    def __init__(self, tmp_dir: StrPath | None) -> None:
        self._tmp_dir = tmp_dir
        self._room = HELD_BYTES
        self._file: BinaryIO | None = None

    def put(self, array: NDArray[Any]) -> Spilled:
        if array.nbytes <= self._room:
            self._room -= array.nbytes
            held = array.copy()  # a view could keep far more alive
            return lambda: held
        parent = scratch_parent(self._tmp_dir)
        with blaming(parent, always=True):
            if self._file is None:
                self._file = tempfile.TemporaryFile(dir=parent)  # noqa: SIM115
                weakref.finalize(self, _close, self._file)
            end = self._file.seek(0, os.SEEK_END)
            offset = self._file.seek(end + -end % _ALIGNMENT)
            self._file.write(np.ascontiguousarray(array).data)
            self._file.flush()
        return partial(self._mapped, array.dtype, offset, array.shape)

    def _mapped(self, dtype: np.dtype[Any], offset: int, shape: tuple[int, ...]) -> NDArray[Any]:
        """Its pages leave memory when it is dropped."""
        assert self._file
        return np.asarray(np.memmap(self._file, dtype, "r", offset, shape))


def _close(file: BinaryIO) -> None:
    """After a full disk, closing would try the failed write again."""
    with suppress(OSError):
        file.close()
