"""MEMs and their counts by a plain scan of the haplotypes, with no index.

A match of 31 bases covers a whole block of 16 wherever it lies. So the scan looks up only the
haplotype's aligned blocks, among all 16-mers of the reads, and extends each hit both ways.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from synthetic.dna import Letters, as_letters, reverse_complement

BLOCK = 16
SHORTEST_MATCH = 2 * BLOCK - 1
_FILTER_BITS = 22
_ONLY_ACGT = bytes(letter if letter in b"ACGT" else 0 for letter in range(256))

Interval = tuple[int, int]
Positions = NDArray[np.intp]


def scan_for_mems(
    reads: Sequence[bytes], haplotypes: Iterable[bytes], min_length: int
) -> list[dict[Interval, int]]:
    """Return each read's MEMs with their occurrences on both strands. Bases are in upper case."""
    if min_length < SHORTEST_MATCH:
        raise ValueError(f"the scan finds only matches of {SHORTEST_MATCH} bases or more")
    forward = b"\0" + b"".join(read.translate(_ONLY_ACGT) + b"\0" for read in reads)
    pattern = _Pattern(forward + reverse_complement(forward))
    matches: Counter[Interval] = Counter()
    for haplotype in haplotypes:
        matches.update(pattern.maximal_matches(haplotype, min_length))

    read_starts = np.cumsum([1, *(len(read) + 1 for read in reads)])
    by_read: list[Counter[Interval]] = [Counter() for _ in reads]
    for (start, end), count in matches.items():
        if start >= len(forward):
            start, end = 2 * len(forward) - end, 2 * len(forward) - start
        read = int(np.searchsorted(read_starts, start, "right")) - 1
        offset = int(read_starts[read])
        by_read[read][start - offset, end - offset] += count
    return [_outermost(each) for each in by_read]


def _outermost(matches: Counter[Interval]) -> dict[Interval, int]:
    """Keep the matches inside no other. Every occurrence of such a one is a maximal match."""
    mems, reach = {}, 0
    for start, end in sorted(matches, key=lambda match: (match[0], -match[1])):
        if end > reach:
            mems[start, end], reach = matches[start, end], end
    return mems


def _hashes(blocks: Letters) -> NDArray[np.uint64]:
    halves = blocks.view(np.uint64).reshape(-1, 2)
    return halves[:, 0] * np.uint64(0x9E3779B97F4A7C15) + halves[:, 1] * np.uint64(
        0xC2B2AE3D27D4EB4F
    )


class _Pattern:
    """Reads joined by zero bytes, with their 16-mers sorted by hash."""

    def __init__(self, bases: bytes) -> None:
        self._letters = as_letters(bases)
        hashes = _hashes(np.lib.stride_tricks.sliding_window_view(self._letters, BLOCK).ravel())
        self._order = np.argsort(hashes)
        self._hashes = hashes[self._order]
        self._filter = np.zeros(2**_FILTER_BITS, bool)
        self._filter[hashes >> (64 - _FILTER_BITS)] = True

    def maximal_matches(self, haplotype: bytes, min_length: int) -> dict[Interval, int]:
        """Count the matches that extend neither way, by their interval of the pattern."""
        text = as_letters(b"\n" + haplotype + b"\n" * (BLOCK - (len(haplotype) + 1) % BLOCK))
        in_text, in_pattern = self._hits(text)
        before = self._agreement(text, in_text - 1, in_pattern - 1, -1, limit=BLOCK)
        first = before < BLOCK  # otherwise the block before has found this match
        in_text, in_pattern, before = in_text[first], in_pattern[first], before[first]
        # The block itself is compared too, so a collision of hashes cannot make a match.
        after = self._agreement(text, in_text, in_pattern, 1, limit=len(self._letters))
        found = (after >= BLOCK) & (before + after >= min_length)
        keys = (in_pattern - before) * len(self._letters) + in_pattern + after
        distinct, counts = np.unique(keys[found], return_counts=True)
        return {
            divmod(key, len(self._letters)): count
            for key, count in zip(distinct.tolist(), counts.tolist(), strict=True)
        }

    def _hits(self, text: Letters) -> tuple[Positions, Positions]:
        """Return the starts of every pair of a text block and a 16-mer with the same hash."""
        hashes = _hashes(text)
        blocks = np.flatnonzero(self._filter[hashes >> (64 - _FILTER_BITS)])
        ends = np.searchsorted(self._hashes, hashes[blocks], "right")
        counts = ends - np.searchsorted(self._hashes, hashes[blocks], "left")
        ranks = np.arange(counts.sum()) + np.repeat(ends - np.cumsum(counts), counts)
        return BLOCK * np.repeat(blocks, counts), self._order[ranks]

    def _agreement(
        self, text: Letters, in_text: Positions, in_pattern: Positions, step: int, limit: int
    ) -> Positions:
        """Count the equal letters from each pair of positions on, in the given direction."""
        lengths = np.zeros(len(in_text), np.intp)
        going = np.arange(len(in_text))
        for offset in range(0, step * limit, step):
            going = going[
                text[in_text[going] + offset] == self._letters[in_pattern[going] + offset]
            ]
            if not len(going):
                break
            lengths[going] += 1
        return lengths
