"""Which path, sample and contig each position of the text lies on.

The text is the walks in order, with a separator after each. Nothing is read until it is asked for.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.caching import cached_property
from wheelermap_cli.core.path_names import Piece
from wheelermap_cli.errors import DataError
from wheelermap_cli.index.arrays.checked import Arrays


class Contigs(NamedTuple):
    names: ByteStrings
    lengths: Integers  # the largest end that a path shows
    of_walk: Integers
    walk_offsets: Integers  # where on its contig each walk starts


class Paths:
    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self.reference_samples: list[str] = arrays.attributes["reference_samples"]

    @cached_property
    def names(self) -> ByteStrings:
        return self._arrays.strings("paths/names")

    @cached_property
    def samples(self) -> ByteStrings:
        """One per path."""
        return self._arrays.strings("paths/samples", len(self.names))

    @cached_property
    def walk_starts(self) -> Integers:
        """Each walk's first position, and then the length of the forward strand."""
        starts = self._arrays.plain("paths/walk_starts", np.int64)
        rises = len(starts) > 1 and starts[0] == 0 and bool((starts[1:] > starts[:-1]).all())
        self._arrays.require(rises, "paths/walk_starts")
        return starts

    @cached_property
    def walk_paths(self) -> Integers:
        paths = self._arrays.plain("paths/walk_paths", np.int64, len(self.walk_starts) - 1)
        in_order = np.isin(np.diff(paths), (0, 1)).all()
        fits = bool(in_order) and paths[0] == 0 and paths[-1] == len(self.names) - 1
        self._arrays.require(fits, "paths/walk_paths")
        return paths

    @cached_property
    def walk_sizes(self) -> Integers:
        return np.diff(self.walk_starts) - 1

    @cached_property
    def offsets_in_path(self) -> Integers:
        """One per walk."""
        starts: Integers = np.cumsum(self.gaps.clip(0) + self.walk_sizes) - self.walk_sizes
        starts -= starts[np.searchsorted(self.walk_paths, self.walk_paths)]
        return starts

    @cached_property
    def pieces(self) -> list[Piece]:
        """One per path."""
        last_walks = np.searchsorted(self.walk_paths, np.arange(len(self.names)), "right") - 1
        lengths = (self.offsets_in_path + self.walk_sizes)[last_walks]
        return list(map(Piece.of, self.names, lengths.tolist()))

    @cached_property
    def has_unknown_jump(self) -> NDArray[np.bool_]:
        """One per path. Such a jump counts as no bases."""
        return np.bincount(self.walk_paths[self.gaps < 0], minlength=len(self.names)) > 0

    @cached_property
    def contigs(self) -> Contigs:
        numbers: dict[bytes, int] = {}
        of_path = [numbers.setdefault(piece.contig, len(numbers)) for piece in self.pieces]
        lengths = np.zeros(len(numbers), np.int64)
        np.maximum.at(lengths, of_path, [piece.end for piece in self.pieces])
        starts = np.array([piece.start for piece in self.pieces], np.int64)
        offsets = starts[self.walk_paths] + self.offsets_in_path
        of_walk = np.array(of_path, np.int64)[self.walk_paths]
        return Contigs(ByteStrings.of(numbers), lengths, of_walk, offsets)

    @cached_property
    def gaps(self) -> Integers:
        """The bases that a path skips before each walk, or -1 if the graph did not say."""
        gaps = np.full(len(self.walk_paths), -1)
        if self._arrays.attributes["parameters"].get("has_walk_gaps"):
            gaps = self._arrays.plain("paths/walk_gaps", np.int64, len(gaps))
            self._arrays.require(gaps.sum(dtype=float, where=gaps > 0) < 2**61, "paths/walk_gaps")
        return np.where(np.diff(self.walk_paths, prepend=-1) > 0, 0, gaps)


def lacks_path_names(index_name: str) -> DataError:
    return DataError(
        f"{index_name}: has no path names, as it was built in format 1; to place seeds on the "
        "haplotypes, rebuild it from the graph with `wheelermap build`"
    )
