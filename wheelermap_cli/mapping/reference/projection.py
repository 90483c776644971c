"""Aligns reads to a reference, in the places where their alignments to the graph lie along it."""

from typing import NamedTuple

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.mapping._haplotypes import SHARD_SHIFT, SeparateHaplotypes
from wheelermap_cli.mapping._placing import place_reads
from wheelermap_cli.mapping.mapper import Mapper
from wheelermap_cli.mapping.pairs.fragments import FragmentModel
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.mapping.reference._cigars import forward_cigars
from wheelermap_cli.mapping.reference._projection import Projector
from wheelermap_cli.query.reference.contigs import ReferenceContigs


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
        self.contigs = contigs
        self._walk_starts = (contigs.walks.shards << SHARD_SHIFT) + contigs.walks.starts
        self._projector = Projector(mapper.haplotypes, self._walk_starts)
        self._walks = SeparateHaplotypes(mapper.indexes)
        self._strand_lengths = np.array([paths.walk_starts[-1] for paths in mapper.paths])

    def project(
        self, sequences: ByteStrings, on_graph: Alignments, fragments: FragmentModel | None
    ) -> Projected:
        hits = self._projector.hits(on_graph)
        support = None if fragments is None else fragments.support()
        alignments = place_reads(self._walks, sequences, hits, support=support, rescues=False)
        positions, ends = alignments.records["position"], alignments.records["end_position"]
        shards = positions >> SHARD_SHIFT
        reverse_starts = (shards << SHARD_SHIFT) + self._strand_lengths[shards]
        is_reverse = positions >= reverse_starts
        positions = np.where(is_reverse, 2 * reverse_starts - 1 - ends, positions)
        walks = np.searchsorted(self._walk_starts, positions, "right") - 1
        return Projected(
            alignments,
            self.contigs.walks.contigs[walks],
            positions - self._walk_starts[walks] + self.contigs.walks.offsets[walks],
            is_reverse.astype(np.int64),
            *forward_cigars(self._walks, sequences, alignments),
        )
