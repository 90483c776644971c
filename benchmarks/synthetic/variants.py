"""The variants of a population: where they lie, what they change and who carries them."""

from dataclasses import dataclass
from enum import IntEnum

import msprime
import numpy as np
from numpy.typing import NDArray

POPULATION_SIZE = 20_000
RECOMBINATION_RATE = 1e-8
MUTATION_RATE = 4e-8
# The coalescent's cost is quadratic in the length, so long genomes are simulated in windows.
WINDOW = 500_000
STRUCTURAL_SHARE = 0.03  # of insertions and deletions
INVERSION_LENGTH = 500


class Kind(IntEnum):
    SNP = 0
    DELETION = 1
    DUPLICATION = 2  # inserts a copy of the bases just before it
    INVERSION = 3


KIND_SHARES = [0.82, 0.089, 0.089, 0.002]


@dataclass(frozen=True)
class Variants:
    """Variants in the genome's order, with at least one unchanged base between any two."""

    starts: NDArray[np.int64]
    ends: NDArray[np.int64]  # equal to the start for a duplication
    sizes: NDArray[np.int64]
    kinds: NDArray[np.int64]
    carriers: NDArray[np.bool_]  # a row per variant, a column per haplotype


def make_variants(rng: np.random.Generator, length: int, haplotypes: int) -> Variants:
    starts, carriers = _segregating_sites(rng, length, haplotypes)
    count = len(starts)
    kinds = rng.choice(len(Kind), count, p=KIND_SHARES)
    sizes = np.select(
        [kinds == Kind.SNP, kinds == Kind.INVERSION, rng.random(count) < STRUCTURAL_SHARE],
        [1, INVERSION_LENGTH, rng.integers(50, 1_000, count)],
        rng.geometric(0.35, count),
    )
    ends = np.where(kinds == Kind.DUPLICATION, starts, starts + sizes)
    kept = (starts >= sizes) & (ends < length)
    kept[1:] &= starts[1:] > np.maximum.accumulate(ends)[:-1]
    return Variants(starts[kept], ends[kept], sizes[kept], kinds[kept], carriers[kept])


def _segregating_sites(
    rng: np.random.Generator, length: int, haplotypes: int
) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
    positions, carriers = [], []
    for start in range(0, length, WINDOW):
        ancestry_seed, mutation_seed = rng.integers(1, 2**32, 2).tolist()
        ancestry = msprime.sim_ancestry(
            samples=haplotypes,
            ploidy=1,
            sequence_length=min(WINDOW, length - start),
            population_size=POPULATION_SIZE,
            recombination_rate=RECOMBINATION_RATE,
            random_seed=ancestry_seed,
        )
        history = msprime.sim_mutations(ancestry, MUTATION_RATE, random_seed=mutation_seed)
        positions.append(start + history.sites_position.astype(np.int64))
        carriers.append(history.genotype_matrix() != 0)
    return np.concatenate(positions), np.concatenate(carriers)
