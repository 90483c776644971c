"""Write a standard workload: graph.gfa, haplotypes.fa, reads to seed, and reads to map.

The haplotypes descend from one repetitive genome under a coalescent with recombination. The reads
come from one more haplotype of that population, which is left out of the graph. The first haplotype
is also written as reference.fa, for linear mappers. A rough graph gets no reads to map, as its
unaligned stretches have no place on the reference. Several chromosomes lie end to end in
reference.fa, and get no haplotypes.fa.
"""

import argparse
import math
from pathlib import Path

import numpy as np

from synthetic.dna import random_dna
from synthetic.files import write_fasta, write_fastq
from synthetic.genome import make_genome
from synthetic.graph import BubbleChain, haplotype_name
from synthetic.presets import PLATFORMS, PRESETS, READ_SETS, Preset
from synthetic.reads import sample_reads
from synthetic.sequencer import write_placed_reads
from synthetic.variants import make_variants


def write_workload(preset: Preset, folder: Path, seed: int) -> None:
    rng = np.random.default_rng(seed)
    length, haplotypes = preset.haplotype_length, preset.haplotypes
    chain = BubbleChain(rng, make_genome(rng, length), make_variants(rng, length, haplotypes + 1))
    folder.mkdir(parents=True, exist_ok=True)
    if preset.rough:
        chain.leave_stretches_unaligned(haplotypes)
    chain.write_gfa(folder / "graph.gfa", haplotypes, preset.chromosomes)
    records = ((haplotype_name(each), chain.spell(each)) for each in range(haplotypes))
    if preset.chromosomes == 1:
        write_fasta(folder / "haplotypes.fa", records)

    donor = chain.spell(haplotypes)
    for name, read_set in READ_SETS.items():
        source = random_dna(rng, length).tobytes() if read_set.foreign else donor
        count = preset.short_reads * read_set.per_hundred_short_reads // 100
        reads = sample_reads(rng, source, count, read_set.length, read_set.error_rate)
        write_fastq(folder / f"{name}.fq", reads)

    if not preset.rough:
        write_fasta(folder / "reference.fa", [(haplotype_name(0), chain.spell(0))])
        places = chain.places_on(0, haplotypes)
        for name, platform in PLATFORMS.items():
            count = math.ceil(preset.short_reads * platform.per_thousand_short_reads / 1_000)
            write_placed_reads(rng, folder, name, count, donor, places)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("preset", choices=PRESETS)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    write_workload(PRESETS[options.preset], options.folder, options.seed)


if __name__ == "__main__":
    main()
