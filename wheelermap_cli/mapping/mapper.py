"""Maps batches of reads to the graph, through these stages:

seed     `seeds.py`         MEMs, and a hit for each of their places
chain    `align/_chaining`  hits that follow each other on the read and in the graph
align    `align/`           a candidate for each good chain
pair     `pairs/`           the distances between the candidates of mates
weigh    `_weighing`        the choice among the candidates, and its MAPQ
polish   `polish/`          other haplotypes, where the chosen alignment fits poorly

`_placing` runs the middle four for one read or pair at a time. The numbers are in `tuning.py`.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.structures import Index
from wheelermap_cli.mapping import tuning
from wheelermap_cli.mapping._placing import place_reads
from wheelermap_cli.mapping.explanation import Explanation
from wheelermap_cli.mapping.mappable import check_mappable
from wheelermap_cli.mapping.pairs.fragments import FragmentModel, any_length, are_a_library
from wheelermap_cli.mapping.polish.polishing import doubts_about, polished
from wheelermap_cli.mapping.records import Alignments, Mask
from wheelermap_cli.mapping.seeds import Seeder, Seeds
from wheelermap_cli.query.options import DEFAULT_MIN_LENGTH
from wheelermap_cli.query.source.source import Source
from wheelermap_cli.reads.batch import ReadBatch


class Mapper:
    """Reports up to `secondary` further places that score nearly as well. Threads may share it.

    `for_reference` says that its alignments will be projected, so short reads need no polishing.
    """

    def __init__(
        self,
        indexes: Sequence[Index],
        min_length: int = DEFAULT_MIN_LENGTH,
        secondary: int = 0,
        for_reference: bool = False,
    ) -> None:
        for index in indexes:
            check_mappable(index)
        self.source, self.min_length = Source(indexes), min_length
        self.secondary = min(secondary, tuning.MAX_CANDIDATES)
        self.haplotypes, self._for_reference = self.source.haplotypes, for_reference

    def map(
        self,
        sequences: ByteStrings,
        fragments: FragmentModel | None = None,
        qualities: NDArray[np.uint8] | None = None,
    ) -> Alignments:
        """With `fragments`, reads 2k and 2k + 1 are mates. One with an empty mate maps alone."""
        return self._map(sequences, fragments, qualities, None)

    def explain(
        self, batch: ReadBatch, fragments: FragmentModel | None = None
    ) -> tuple[Alignments, bytes]:
        """What `map` gives, and a line of JSON for each read."""
        explanation = Explanation(self.haplotypes, batch)
        alignments = self._map(batch.sequences, fragments, batch.qualities, explanation)
        return alignments, explanation.lines()

    def _map(
        self,
        sequences: ByteStrings,
        fragments: FragmentModel | None,
        qualities: NDArray[np.uint8] | None,
        explanation: Explanation | None,
    ) -> Alignments:
        def place(seeds: Seeds) -> Alignments:
            if explanation:
                explanation.note_seeds(seeds)
            return place_reads(
                self.haplotypes,
                sequences,
                seeds.hits,
                seeds.evidence,
                qualities=qualities,
                support=fragments.support() if fragments else None,
                secondary=self.secondary,
                notes=explanation.placings if explanation else None,
            )._replace(fragments=fragments)

        paired = fragments is not None
        matches = self.source.matches(sequences, self.min_length, skips_ranks=True)
        seeder = Seeder(matches, paired)
        seeds = seeder.seeds()
        alignments = place(seeds)
        if fragments and fragments.is_open:
            fragments = self._widened(fragments, sequences, seeds, alignments)
            if fragments != alignments.fragments:
                alignments = place(seeds)
        is_redone = _needs_thorough_pass(sequences, seeder, alignments, paired)
        if is_redone.any():
            alignments = alignments.revised(is_redone, place(seeder.thorough_seeds(is_redone)))
        doubts = doubts_about(matches, sequences, alignments, self._for_reference)
        if explanation:
            explanation.note_stage("thorough", is_redone)
            explanation.note_stage("polish", alignments.records["read"][doubts.windows["record"]])
        return polished(self.haplotypes, doubts, sequences, alignments)

    def _widened(
        self, fragments: FragmentModel, sequences: ByteStrings, seeds: Seeds, found: Alignments
    ) -> FragmentModel:
        """With the batch's own libraries, if many of its pairs fit none that is known."""
        pairs, lengths = _sure_pairs(found)
        apart, lengths = pairs[lengths == 0], lengths[lengths > 0]
        if are_a_library(len(apart) + len(fragments.strays(lengths)), len(pairs)):
            hits = seeds.hits.compress(np.isin(seeds.hits["read"] >> 1, apart))
            _, measured = _sure_pairs(
                place_reads(self.haplotypes, sequences, hits, support=any_length(), rescues=False)
            )
            lengths = np.append(lengths, measured[measured > 0])
        return fragments.widened(lengths, len(pairs))

    def learn_fragments(
        self, batches: Iterator[ReadBatch]
    ) -> tuple[FragmentModel, Iterator[ReadBatch]]:
        """A model from the first pairs that map with confidence; and all the batches again."""
        held, lengths, step = [], np.empty(0, np.int64), 2 * tuning.PAIRS_AT_A_TIME
        for batch in islice(batches, tuning.MAX_HELD_BATCHES):
            held.append(batch)
            for first in range(0, len(batch), step):
                starts = batch.sequences.starts[first : first + step + 1]
                some = ByteStrings(batch.sequences.data[starts[0] : starts[-1]], starts - starts[0])
                _, found = _sure_pairs(self.map(some, FragmentModel(is_open=True)))
                lengths = np.append(lengths, found[found > 0])
                if len(lengths) >= tuning.ENOUGH_PAIRS:
                    return FragmentModel.learnt_from(lengths), chain(held, batches)
        return FragmentModel.learnt_from(lengths), chain(held, batches)


def _sure_pairs(alignments: Alignments) -> tuple[Integers, Integers]:
    """The pairs whose mates both map with confidence; and their fragments' lengths, or 0."""
    records = alignments.records
    sure = np.flatnonzero(alignments.is_primary & (records["mapq"] >= tuning.SURE_PAIR_MAPQ))
    pairs = records["read"][sure] >> 1
    firsts = np.flatnonzero(np.diff(pairs) == 0)
    return pairs[firsts], records["fragment"][sure[firsts]]


def _needs_thorough_pass(
    sequences: ByteStrings, seeder: Seeder, alignments: Alignments, paired: bool
) -> Mask:
    """Short reads with an end that fits poorly, which a skipped seed may explain; and mates."""
    records, is_poor = alignments.records, np.zeros(len(sequences), bool)
    is_poor[records["read"][(records["has_poor_end"] > 0) & (records["is_secondary"] == 0)]] = True
    is_poor &= seeder.has_skipped_seeds & (np.diff(sequences.starts) <= tuning.LONGEST_SHORT_READ)
    return np.repeat(is_poor[::2] | is_poor[1::2], 2) if paired else is_poor
