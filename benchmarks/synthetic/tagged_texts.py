"""Texts with tags that make a query as hard as it can be, and their answers by a plain scan."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from synthetic.dna import ACGT, Letters, as_letters, random_dna, reverse_complement

Integers = NDArray[np.int64]

SEED = b"GATTACAGGCTCTAACGTC"  # as long as a MEM must be by default
COUNTER_DIGITS = 5


class TaggedText(NamedTuple):
    letters: Letters  # a row for each sequence
    tags: Integers  # of each letter

    def tag_counts(self, piece: bytes) -> Counter[int]:
        """The tags of the piece's first letter, wherever it occurs on either strand."""
        counts = Counter[int]()
        for sought, offset in (piece, 0), (reverse_complement(piece), len(piece) - 1):
            starts = np.fromiter(self._occurrences(sought), np.int64)
            counts.update(self.tags.ravel()[starts + offset].tolist())
        return counts

    def _occurrences(self, piece: bytes) -> Iterator[int]:
        text, length, start = self.letters.tobytes(), self.letters.shape[1], -1
        while (start := text.find(piece, start + 1)) >= 0:
            if start % length + len(piece) <= length:
                yield start


def four_tags(runs: int) -> TaggedText:
    return _repeated_seed(runs, _four_in_turn)


def three_frequent_tags(runs: int) -> TaggedText:
    """Three tags in turn, with a tag of its own in every other run."""
    return _repeated_seed(runs, lambda run: np.where(run % 2, 4 + run // 2, 1 + run % 3))


def nested_ranges(runs: int) -> TaggedText:
    """Four tags on a run of one letter, where each further letter of a match loses one tag run."""
    letters = as_letters(b"A" * (runs + len(SEED) - 1) + b"C")
    return TaggedText(letters[None], np.pad(_four_in_turn(np.arange(runs)), (0, len(SEED)))[None])


def four_haplotypes(length: int) -> TaggedText:
    """They have a tag each, and part only after `length` letters."""
    shared = random_dna(np.random.default_rng(1), length)
    letters = np.array([np.append(shared, last) for last in ACGT])
    return TaggedText(letters, np.repeat(np.arange(4)[:, None], length + 1, axis=1))


def _four_in_turn(runs: Integers) -> Integers:
    """Three tags in turn, and a fourth at the far end, so that no part has them all."""
    return np.where(runs == runs[-1], 4, 1 + runs % 3)


def _repeated_seed(runs: int, tags_of: Callable[[Integers], Integers]) -> TaggedText:
    """Each sequence is SEED and a rising counter, which keeps them in order and makes a tree."""
    counters = np.arange(runs) * 4**COUNTER_DIGITS // runs
    digits = ACGT[counters[:, None] // 4 ** np.arange(COUNTER_DIGITS)[::-1] % 4]
    letters = np.hstack([np.tile(as_letters(SEED), (runs, 1)), digits])
    tags = np.zeros(letters.shape, np.int64)
    tags[:, 0] = tags_of(np.arange(runs))
    return TaggedText(letters, tags)
