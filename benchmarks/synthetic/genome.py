"""An ancestral genome with the kinds of repeat that make human DNA hard to index."""

from collections.abc import Iterator

import numpy as np

from synthetic.dna import Letters, either_strand, mutated, random_dna

# Copies per megabase.
TRANSPOSONS = 830
MICROSATELLITES = 200
SATELLITES = 10
DUPLICATIONS = 10

TRANSPOSON_LENGTH = 300
DUPLICATION_LENGTH = 5_000


def make_genome(rng: np.random.Generator, length: int) -> Letters:
    genome = random_dna(rng, length)
    for repeat in _repeats(rng, genome):
        start = rng.integers(length - len(repeat))
        genome[start : start + len(repeat)] = either_strand(rng, repeat)
    return genome


def _repeats(rng: np.random.Generator, genome: Letters) -> Iterator[Letters]:
    """Yield repeats oldest first, so that a duplication copies the repeats laid before it."""

    def copies(per_megabase: int) -> int:
        return per_megabase * len(genome) // 1_000_000

    def tandem(periods: range, lengths: range) -> Letters:
        unit = random_dna(rng, int(rng.integers(periods.start, periods.stop)))
        return np.resize(unit, rng.integers(lengths.start, lengths.stop))

    transposon = random_dna(rng, TRANSPOSON_LENGTH)
    for divergence in rng.uniform(0.02, 0.12, copies(TRANSPOSONS)):
        yield mutated(rng, transposon, divergence)
    for _ in range(copies(MICROSATELLITES)):
        yield tandem(range(1, 7), range(20, 80))
    for _ in range(copies(SATELLITES)):
        yield mutated(rng, tandem(range(20, 172), range(500, 5_000)), 0.01)
    for start in rng.integers(len(genome) - DUPLICATION_LENGTH, size=copies(DUPLICATIONS)):
        yield mutated(rng, genome[start : start + DUPLICATION_LENGTH], 0.01)
