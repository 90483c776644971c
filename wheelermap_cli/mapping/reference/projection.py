"""Aligns reads to a reference, in the places where their alignments to the graph lie along it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.mapping._placing import place_reads
from wheelermap_cli.mapping.mapper import Mapper
from wheelermap_cli.mapping.pairs.fragments import FragmentModel
from wheelermap_cli.mapping.records import Alignments, Mask
from wheelermap_cli.mapping.reference._cigars import forward_cigars
from wheelermap_cli.mapping.reference._following import follow
from wheelermap_cli.mapping.reference._projection import implied_hits
from wheelermap_cli.mapping.reference._realigning import realigned
from wheelermap_cli.mapping.words import word_matches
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
        self._source, self._secondary = mapper.source, mapper.secondary

    def project(
        self, sequences: ByteStrings, on_graph: Alignments, fragments: FragmentModel | None
    ) -> Projected:
        """Secondary alignments are projected apart, so that they change none of the others."""
        pieces = on_graph.without_secondaries() if self._secondary else on_graph
        support = None if fragments is None else fragments.support()
        found, is_left = follow(self._passes, sequences, pieces, support)
        if is_left.any():
            chained = self._chained(sequences, _of_reads(pieces, is_left), support)
            found = found.with_added(realigned(self._text, sequences, chained))
        if self._secondary and len(found.records):
            hits = implied_hits(self._passes, sequences, on_graph)
            others = place_reads(self._text, sequences, hits, secondary=self._secondary)
            found = found.with_added(_runners_up(found, others, self._secondary))
        places = self._layout.coordinates(found.records["position"], found.records["text_letters"])
        return Projected(found, *places, *forward_cigars(self._text, sequences, found))

    def _chained(
        self, sequences: ByteStrings, on_graph: Alignments, support: NDArray[np.float64] | None
    ) -> Alignments:
        """A read that is lost on the way is sought again, wherever it shares words."""

        def place(alignments: Alignments) -> Alignments:
            hits = implied_hits(self._passes, sequences, alignments)
            return place_reads(self._text, sequences, hits, support=support, rescues=False)

        found = place(on_graph)
        is_lost = _lost(on_graph, found, len(sequences))
        if not is_lost.any():
            return found
        is_redone = is_lost if support is None else np.repeat(is_lost[::2] | is_lost[1::2], 2)
        words = word_matches(self._source, sequences, on_graph, is_lost)
        return found.revised(is_redone, place(_of_reads(on_graph, is_redone).with_added(words)))


def _of_reads(alignments: Alignments, is_chosen: Mask) -> Alignments:
    records = alignments.records
    return alignments._replace(records=records.compress(is_chosen[records["read"]]))


def _lost(on_graph: Alignments, on_reference: Alignments, reads: int) -> Mask:
    """Those with no letter on the reference; and those that lose some, and had another place."""
    before, after = (
        np.bincount(own["read"], own["end"] - own["start"], reads)
        for own in (on_graph.records, on_reference.records)
    )
    primaries = on_graph.records.compress(on_graph.is_primary)
    ties = np.bincount(primaries["read"], primaries["ties"], reads)
    is_lost: Mask = (after < before) & ((after == 0) | (ties > 0))
    return is_lost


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
