"""Maps batches of reads to the graph of one index, or of all its shards."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.structures import Index
from wheelermap_cli.mapping._haplotypes import Haplotypes
from wheelermap_cli.mapping._placing import SHORT_READ, place_reads
from wheelermap_cli.mapping.mappable import paths_of
from wheelermap_cli.mapping.pairs.fragments import FragmentModel
from wheelermap_cli.mapping.polish.polishing import polished
from wheelermap_cli.mapping.records import CONFIDENT_MAPQ, Alignments
from wheelermap_cli.mapping.seeds import Mask, Seeder
from wheelermap_cli.query.options import DEFAULT_MIN_LENGTH
from wheelermap_cli.reads.batch import ReadBatch

_ENOUGH_PAIRS = 500  # to learn the fragments' lengths from
_PAIRS_AT_A_TIME = 600
_MAX_HELD_BATCHES = 16


class Mapper:
    """Threads may share it."""

    def __init__(self, indexes: Sequence[Index], min_length: int = DEFAULT_MIN_LENGTH) -> None:
        self.indexes, self.min_length = indexes, min_length
        self.paths = list(map(paths_of, indexes))
        self.haplotypes = Haplotypes(indexes)

    def map(self, sequences: ByteStrings, fragments: FragmentModel | None = None) -> Alignments:
        """With `fragments`, reads 2k and 2k + 1 are mates.

        A short read gets a second, thorough pass if an end fits poorly and seeds were skipped.
        """
        paired, support = fragments is not None, fragments.support() if fragments else None
        seeder = Seeder(self.indexes, sequences, self.min_length, paired)
        place = partial(place_reads, self.haplotypes, sequences, support=support)
        alignments = place(seeder.hits())
        is_poor = np.zeros(len(sequences), bool)
        is_poor[alignments.records["read"][alignments.records["has_poor_end"] > 0]] = True
        is_poor &= seeder.has_skipped_seeds & (np.diff(sequences.starts) <= SHORT_READ)
        if (is_poor := _with_mates(is_poor, paired)).any():
            alignments = alignments.revised(is_poor, place(seeder.thorough_hits(is_poor)))
        return polished(self.haplotypes, seeder.shards, sequences, alignments)

    def learn_fragments(
        self, batches: Iterator[ReadBatch]
    ) -> tuple[FragmentModel, Iterator[ReadBatch]]:
        """A model from the first pairs that map with confidence; and all the batches again."""
        held, lengths = [], np.empty(0, np.int64)
        for batch in islice(batches, _MAX_HELD_BATCHES):
            held.append(batch)
            for first in range(0, len(batch), 2 * _PAIRS_AT_A_TIME):
                starts = batch.sequences.starts[first : first + 2 * _PAIRS_AT_A_TIME + 1]
                some = ByteStrings(batch.sequences.data[starts[0] : starts[-1]], starts - starts[0])
                records = self.map(some, FragmentModel()).records
                mates = records[records["fragment"] > 0]
                is_sure = mates["mapq"].reshape(-1, 2).min(axis=1) >= CONFIDENT_MAPQ
                lengths = np.append(lengths, mates["fragment"][::2][is_sure])
                if len(lengths) >= _ENOUGH_PAIRS:
                    return FragmentModel.learnt_from(lengths), chain(held, batches)
        return FragmentModel.learnt_from(lengths), chain(held, batches)


def _with_mates(reads: Mask, paired: bool) -> Mask:
    return np.repeat(reads[::2] | reads[1::2], 2) if paired else reads
