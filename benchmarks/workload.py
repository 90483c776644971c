"""Write a standard workload: graph.gfa, haplotypes.fa and the four sets of reads.

The haplotypes descend from one repetitive genome under a coalescent with recombination. The reads
come from one more haplotype of that population, which is left out of the graph.
"""

import argparse
from pathlib import Path

import numpy as np

from synthetic.dna import random_dna
from synthetic.files import write_fasta, write_fastq
from synthetic.genome import make_genome
from synthetic.graph import BubbleChain, haplotype_name
from synthetic.presets import PRESETS, READ_SETS, Preset
from synthetic.reads import sample_reads
from synthetic.variants import make_variants


def write_workload(preset: Preset, folder: Path, seed: int) -> None:
    rng = np.random.default_rng(seed)
    length, haplotypes = preset.haplotype_length, preset.haplotypes
    chain = BubbleChain(rng, make_genome(rng, length), make_variants(rng, length, haplotypes + 1))
    folder.mkdir(parents=True, exist_ok=True)
    chain.write_gfa(folder / "graph.gfa", haplotypes)
    records = ((haplotype_name(each), chain.spell(each)) for each in range(haplotypes))
    write_fasta(folder / "haplotypes.fa", records)

    for name, read_set in READ_SETS.items():
        source = random_dna(rng, length).tobytes() if read_set.foreign else chain.spell(haplotypes)
        count = preset.short_reads * read_set.per_hundred_short_reads // 100
        reads = sample_reads(rng, source, count, read_set.length, read_set.error_rate)
        write_fastq(folder / f"{name}.fq", reads)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("preset", choices=PRESETS)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    write_workload(PRESETS[options.preset], options.folder, options.seed)


if __name__ == "__main__":
    main()
