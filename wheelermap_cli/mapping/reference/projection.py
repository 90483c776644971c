"""Aligns reads to a reference, in the places where their alignments to the graph lie along it."""

from typing import NamedTuple

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.graph._haplotypes import SHARD_SHIFT
from wheelermap_cli.mapping._placing import place_reads
from wheelermap_cli.mapping.mapper import Mapper
from wheelermap_cli.mapping.pairs.fragments import FragmentModel
from wheelermap_cli.mapping.records import Alignments, Mask
from wheelermap_cli.mapping.reference._cigars import forward_cigars, forward_positions
from wheelermap_cli.mapping.reference._contig_text import ContigText
from wheelermap_cli.mapping.reference._projection import Projector
from wheelermap_cli.query.reference.contigs import ReferenceContigs, ReferenceWalks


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
        self._walks, opens_stretch = _in_stretches(contigs.walks)
        sizes, sources = self._walks.sizes, (self._walks.shards << SHARD_SHIFT) + self._walks.starts
        self._starts = np.cumsum(sizes + opens_stretch) - sizes - 1
        stretch_starts = np.append(self._starts[opens_stretch], self._starts[-1] + sizes[-1] + 1)
        self._text = ContigText(mapper.haplotypes, sources, self._starts, sizes, stretch_starts)
        self._projector = Projector(mapper.haplotypes, sources, self._text, self._starts)
        self._secondary = mapper.secondary

    def project(
        self, sequences: ByteStrings, on_graph: Alignments, fragments: FragmentModel | None
    ) -> Projected:
        """Secondary alignments are projected apart, so that they change none of the others."""
        hits = self._projector.hits(on_graph.without_secondaries() if self._secondary else on_graph)
        support = None if fragments is None else fragments.support()
        found = place_reads(self._text, sequences, hits, support=support, rescues=False)
        if self._secondary and len(found.records):
            hits = self._projector.hits(on_graph)
            places = place_reads(self._text, sequences, hits, secondary=self._secondary)
            found = found.with_added(_runners_up(found, places, self._secondary))
        positions, is_reverse = forward_positions(self._text, found)
        walks = np.searchsorted(self._starts, positions, "right") - 1
        starts = positions - self._starts[walks] + self._walks.offsets[walks]
        cigars = forward_cigars(self._text, sequences, found)
        return Projected(found, self._walks.contigs[walks], starts, is_reverse, *cigars)


def _in_stretches(walks: ReferenceWalks) -> tuple[ReferenceWalks, Mask]:
    """With each walk behind the one that it touches; and whether it touches none before it."""
    by_place = np.lexsort((walks.offsets, walks.contigs))
    contigs, offsets, sizes = (
        walks.contigs[by_place],
        walks.offsets[by_place],
        walks.sizes[by_place],
    )
    opens_stretch = np.append(True, (np.diff(contigs) != 0) | (np.diff(offsets) != sizes[:-1]))
    first_walks = by_place[opens_stretch][np.cumsum(opens_stretch) - 1]
    order = np.argsort(first_walks, kind="stable")
    return ReferenceWalks(*(column[by_place[order]] for column in walks)), opens_stretch[order]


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
