"""Reads cut from a haplotype."""

from collections.abc import Iterator

import numpy as np

from synthetic.dna import Letters, as_letters, mutated, reverse_complement

BASES_PER_BATCH = 4_000_000


def sample_reads(
    rng: np.random.Generator, source: bytes, count: int, length: int, error_rate: float
) -> Iterator[bytes]:
    """Yield reads from random places on both strands, with substitution errors."""
    windows = np.lib.stride_tricks.sliding_window_view(as_letters(source), length)
    batch_size = max(1, BASES_PER_BATCH // length)
    for done in range(0, count, batch_size):
        size = min(batch_size, count - done)
        exact: Letters = windows[rng.integers(len(windows), size=size)].ravel()
        bases = mutated(rng, exact, error_rate).tobytes()
        for row, flipped in enumerate(rng.integers(2, size=size).tolist()):
            read = bases[row * length : (row + 1) * length]
            yield reverse_complement(read) if flipped else read
