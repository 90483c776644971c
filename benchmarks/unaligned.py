"""Write a graph with as many tag runs as letters, to try a build past 2^31 of them.

Near-identical haplotypes share no segment, so every letter has a tag of its own. The defaults give
2.16 G letters on both strands. `check_large.py` then checks the index.
"""

import argparse
from pathlib import Path

import numpy as np

from synthetic.dna import mutated, random_dna
from synthetic.graph import LONGEST_SEGMENT

DIVERGENCE = 1 / 50_000


def write_graph(path: Path, length: int, haplotypes: int, seed: int) -> None:
    rng = np.random.default_rng(seed)
    ancestor, starts = random_dna(rng, length), range(0, length, LONGEST_SEGMENT)
    with path.open("wb") as out:
        for haplotype in range(haplotypes):
            bases = mutated(rng, ancestor, DIVERGENCE).tobytes()
            names = range(1 + haplotype * len(starts), 1 + (haplotype + 1) * len(starts))
            for name, start in zip(names, starts, strict=True):
                out.write(b"S\t%d\t%b\n" % (name, bases[start : start + LONGEST_SEGMENT]))
            walk = b"".join(b">%d" % name for name in names)
            out.write(b"W\ts%d\t1\tchr\t0\t%d\t%b\n" % (haplotype, length, walk))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--length", type=int, default=16_900_000)
    parser.add_argument("--haplotypes", type=int, default=64)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    write_graph(options.folder / "graph.gfa", options.length, options.haplotypes, options.seed)


if __name__ == "__main__":
    main()
