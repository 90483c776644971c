"""Which path, sample and contig each position of the text lies on.

The text is the walks in order, with a separator after each. Nothing is read until it is asked for.
"""

import re
from typing import NamedTuple

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.caching import cached_property
from wheelermap_cli.index.arrays.checked import Arrays

_PART_OF_CONTIG = re.compile(rb"(.+?)(?:\[(\d{1,18})(?:-\d+)?\]|:(\d{1,18})-\d+)", re.DOTALL)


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
    def contigs(self) -> Contigs:
        """A path named `chr1[100]`, `chr1[100-200]` or `chr1:100-200` lies on chr1 from 100 on."""
        numbers: dict[bytes, int] = {}
        of_path, path_offsets = np.zeros((2, len(self.names)), np.int64)
        for path, name in enumerate(self.names):
            if part := _PART_OF_CONTIG.fullmatch(name):
                name, path_offsets[path] = part[1], int(part[2] or part[3])
            of_path[path] = numbers.setdefault(name, len(numbers))
        sizes = np.diff(self.walk_starts) - 1
        bases_before = np.cumsum(sizes) - sizes
        first_walks = np.searchsorted(self.walk_paths, self.walk_paths)
        offsets = path_offsets[self.walk_paths] + bases_before - bases_before[first_walks]
        of_walk, lengths = of_path[self.walk_paths], np.zeros(len(numbers), np.int64)
        np.maximum.at(lengths, of_walk, offsets + sizes)
        return Contigs(ByteStrings.of(numbers), lengths, of_walk, offsets)
