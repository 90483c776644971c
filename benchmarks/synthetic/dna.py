"""DNA as arrays of ASCII letters."""

import numpy as np
from numpy.typing import NDArray

Letters = NDArray[np.uint8]

ACGT: Letters = np.frombuffer(b"ACGT", np.uint8)
_COMPLEMENT = bytes.maketrans(b"ACGT", b"TGCA")


def as_letters(bases: bytes) -> Letters:
    return np.frombuffer(bases, np.uint8)


def random_dna(rng: np.random.Generator, length: int) -> Letters:
    return ACGT[rng.integers(4, size=length, dtype=np.uint8)]


def reverse_complement(bases: bytes) -> bytes:
    return bases.translate(_COMPLEMENT)[::-1]


def either_strand(rng: np.random.Generator, letters: Letters) -> Letters:
    return as_letters(reverse_complement(letters.tobytes())) if rng.integers(2) else letters


def other_letters(rng: np.random.Generator, letters: Letters) -> Letters:
    """Return, for each letter, one of the three that differ from it."""
    shifts = rng.integers(1, 4, len(letters))
    return ACGT[(np.searchsorted(ACGT, letters) + shifts) % 4]


def mutated(rng: np.random.Generator, letters: Letters, rate: float) -> Letters:
    """Return a copy in which each letter is substituted with the given probability."""
    places = rng.choice(len(letters), rng.binomial(len(letters), rate), replace=False)
    copy = letters.copy()
    copy[places] = other_letters(rng, letters[places])
    return copy
