"""Aligns reads anew to some walks, in the places where their alignments to the graph lead."""

from typing import NamedTuple

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.graph._haplotypes import SeparateHaplotypes
from wheelermap_cli.mapping._placing import place_reads
from wheelermap_cli.mapping.mapper import Mapper
from wheelermap_cli.mapping.pairs.fragments import FragmentModel
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.mapping.reference._cigars import forward_cigars, forward_positions
from wheelermap_cli.mapping.reference._projection import Projector


class Realigned(NamedTuple):
    """Alignments, and how each lies on its walk's forward strand."""

    alignments: Alignments
    positions: Integers
    is_reverse: Integers
    runs: Integers  # of all CIGARs
    run_starts: Integers


class Realigner:
    """Onto the walks that start at these positions. Threads may share it."""

    def __init__(self, mapper: Mapper, walk_starts: Integers) -> None:
        self._projector = Projector(mapper.haplotypes, walk_starts)
        self._walks, self._secondary = SeparateHaplotypes(mapper.source.indexes), mapper.secondary

    def realign(
        self, sequences: ByteStrings, on_graph: Alignments, fragments: FragmentModel | None
    ) -> Realigned:
        """Secondary alignments are projected apart, so that they change none of the others."""
        hits = self._projector.hits(on_graph.without_secondaries() if self._secondary else on_graph)
        support = None if fragments is None else fragments.support()
        found = place_reads(self._walks, sequences, hits, support=support, rescues=False)
        if self._secondary and len(found.records):
            hits = self._projector.hits(on_graph)
            places = place_reads(self._walks, sequences, hits, secondary=self._secondary)
            found = found.with_added(_runners_up(found, places, self._secondary))
        cigars = forward_cigars(self._walks, sequences, found)
        return Realigned(found, *forward_positions(self._walks, found), *cigars)


def _runners_up(reported: Alignments, places: Alignments, most: int) -> Alignments:
    """Those of `places` that put the letters of a read's primary alignment elsewhere."""
    primaries, others = reported.records.compress(reported.is_primary), places.records
    own = primaries.take(np.searchsorted(primaries["read"], others["read"]), mode="clip")
    shared = np.minimum(own["end"], others["end"]) - np.maximum(own["start"], others["start"])
    others = others.compress(
        (own["read"] == others["read"])
        & (2 * shared >= others["end"] - others["start"])
        & (own["position"] - own["start"] != others["position"] - others["start"])
        & (own["end_position"] - own["end"] != others["end_position"] - others["end"])
    )
    ranks = np.arange(len(others)) - np.searchsorted(others["read"], others["read"])
    others = others.compress(ranks < most)
    others["is_secondary"], others["mapq"] = True, 0
    return places._replace(records=others)
