"""Notices a graph that holds a genome twice, in components that share nothing.

That happens when a reference is added beside a graph that has it already. Every read then has two
places, and a MAPQ of 3.
"""

import threading

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.progress import log
from wheelermap_cli.mapping.mapper import Mapper
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.reads.batch import ReadBatch

_SAMPLE = 20  # reads
_SAMPLED_LETTERS = 20_000  # of each
_REACH = 1_000_000  # walks count as apart if they share no segment this near the two places


class TieWatch:
    """Threads may add to it at once."""

    def __init__(self, mapper: Mapper) -> None:
        self._mapper, self._lock = mapper, threading.Lock()
        self._mapped = self._tied = 0
        self._sample: list[tuple[int, bytes]] = []  # the first reads that tie, and their numbers

    def add(self, batch: ReadBatch, on_graph: Alignments) -> None:
        is_primary = on_graph.is_primary
        tied = on_graph.records["read"][is_primary & (on_graph.records["ties"] > 0)]
        some = [(batch.first_number, batch.sequences[n][:_SAMPLED_LETTERS]) for n in tied[:_SAMPLE]]
        with self._lock:
            self._mapped += int(np.count_nonzero(is_primary))
            self._tied += len(tied)
            self._sample = sorted(self._sample + some)[:_SAMPLE]

    def warn(self, graph: str) -> None:
        if 2 * self._tied > self._mapped and 2 * self._tied * self._share_apart() > self._mapped:
            log.warning(
                f"{graph}: most reads fit equally well in two components, so their MAPQ is low; "
                "if the graph holds a genome twice, build it without one copy, by --exclude"
            )

    def _share_apart(self) -> float:
        mapper = Mapper(self._mapper.source.indexes, self._mapper.min_length, secondary=1)
        found = mapper.map(ByteStrings.of(letters for _, letters in self._sample))
        primaries = found.records[found.is_primary]
        others = found.records[found.records["is_secondary"] > 0]
        owns = primaries[np.searchsorted(primaries["read"], others["read"])]
        apart = 0
        for positions in zip(owns["position"].tolist(), others["position"].tolist(), strict=True):
            first, second = (mapper.haplotypes.surroundings(place, _REACH) for place in positions)
            apart += first[0] != second[0] and not np.isin(first[1], second[1]).any()
        return apart / len(self._sample)
