"""Aligns reads to a reference, in the places where their alignments to the graph lie along it."""

from typing import NamedTuple

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.mapping._placing import place_reads
from wheelermap_cli.mapping.mapper import Mapper
from wheelermap_cli.mapping.pairs.fragments import FragmentModel
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.mapping.reference._cigars import forward_cigars
from wheelermap_cli.mapping.reference._following import follow
from wheelermap_cli.mapping.reference._projection import implied_hits
from wheelermap_cli.mapping.reference._realigning import realigned
from wheelermap_cli.query.reference.contigs import ReferenceContigs
from wheelermap_cli.query.reference.layout import ReferenceLayout


class Projected(NamedTuple):
    """Alignments to the reference, and for each what SAM says of it."""

    alignments: Alignments
    contigs: Integers
    starts: Integers  # on the contig's forward strand
    is_reverse: Integers
    runs: Integers  # of all CIGARs
    run_starts: Integers


class Reference:
    """Threads may share it."""

    def __init__(self, mapper: Mapper, contigs: ReferenceContigs) -> None:
        self._layout = ReferenceLayout(mapper.source, contigs)
        self._text, self._passes = self._layout.text, self._layout.passes
        self._secondary = mapper.secondary

    def project(
        self, sequences: ByteStrings, on_graph: Alignments, fragments: FragmentModel | None
    ) -> Projected:
        """Secondary alignments are projected apart, so that they change none of the others."""
        pieces = on_graph.without_secondaries() if self._secondary else on_graph
        support = None if fragments is None else fragments.support()
        found, is_left = follow(self._passes, sequences, pieces, support)
        if is_left.any():
            left = pieces._replace(records=pieces.records.compress(is_left[pieces.records["read"]]))
            hits, _ = implied_hits(self._passes, left)
            chained = place_reads(self._text, sequences, hits, support=support, rescues=False)
            found = found.with_added(realigned(self._text, sequences, chained))
        if self._secondary and len(found.records):
            hits, _ = implied_hits(self._passes, on_graph)
            others = place_reads(self._text, sequences, hits, secondary=self._secondary)
            found = found.with_added(_runners_up(found, others, self._secondary))
        places = self._layout.coordinates(found.records["position"], found.records["text_letters"])
        return Projected(found, *places, *forward_cigars(self._text, sequences, found))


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
