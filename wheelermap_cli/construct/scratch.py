"""Columns that wait on disk between the phases of a build, so that only one phase is in memory."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core._vector import Vector


class Scratch:
    def __init__(self, directory: Path) -> None:
        self._directory = directory
        self._dtypes: dict[str, np.dtype[Any]] = {}

    def drain(self, name: str, vector: Vector) -> None:
        """Move the vector's items to the end of a column."""
        items = vector.array()
        self._dtypes[name] = items.dtype
        with (self._directory / name).open("ab") as file:
            file.write(items.data)
        vector.size = 0

    def take(self, name: str) -> NDArray[Any]:
        """Read a column, and free its disk."""
        column = np.fromfile(self._directory / name, self._dtypes.pop(name))
        (self._directory / name).unlink()
        return column

    def map(self, name: str) -> NDArray[Any]:
        """A column that may be larger than memory."""
        path, dtype = self._directory / name, self._dtypes[name]
        return np.memmap(path, dtype, "r") if path.stat().st_size else np.empty(0, dtype)
