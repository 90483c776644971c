"""Write a GFA file of haplotypes that are mosaics of a few founders.

They hold little distinct sequence, and join it in many ways, so the rules are most of the SLP.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from synthetic.dna import other_letters, random_dna

HAPLOTYPES = 400
LENGTH = 300_000
FOUNDERS = 8
SNP_SPACING = 200
ALLELE_FREQUENCY = 0.3  # among the founders
MEAN_TRACT = 10_000  # bases copied from one founder


def mosaics(rng: np.random.Generator) -> Iterator[bytes]:
    """Site i is segment 3i + 1, and then either 3i + 2 or 3i + 3."""
    sites = LENGTH // SNP_SPACING
    genome = random_dna(rng, sites * SNP_SPACING).reshape(sites, SNP_SPACING)
    alternatives = other_letters(rng, genome[:, -1])
    for site, (letters, other) in enumerate(zip(genome, alternatives, strict=True)):
        for number, bases in enumerate([letters[:-1], letters[-1:], other], 3 * site + 1):
            yield b"S\t%d\t%s" % (number, bases.tobytes())
    founders = rng.random((FOUNDERS, sites)) < ALLELE_FREQUENCY
    shared = 3 * np.arange(sites) + 1
    for haplotype in range(HAPLOTYPES):
        tracts = np.cumsum(rng.random(sites) < SNP_SPACING / MEAN_TRACT)
        copied = rng.integers(FOUNDERS, size=tracts[-1] + 1)[tracts]
        alleles = shared + 1 + founders[copied, np.arange(sites)]
        walk = b"".join(b">%d>%d" % pair for pair in zip(shared, alleles, strict=True))
        yield b"W\tsample%d\t0\tchr\t0\t%d\t%s" % (haplotype, genome.size, walk)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    with parser.parse_args().output.open("wb") as out:
        out.writelines(line + b"\n" for line in mosaics(np.random.default_rng(1)))


if __name__ == "__main__":
    main()
