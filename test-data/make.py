"""Write the example graph, reads, genomes and BED files, the same on every run."""

import argparse
import random
import textwrap
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path

SEED = 1
HAPLOTYPES = ["ref#0", *(f"sample{sample}#{copy}" for sample in "ABCD" for copy in (1, 2))]
EVERYONE = range(len(HAPLOTYPES))
READS_PER_SAMPLE = 150
READ_LENGTH = 110
COMPLEMENT = str.maketrans("ACGT", "TGCA")

Step = int  # a segment's number, negated on the reverse strand


def random_bases(rng: random.Random, length: int) -> str:
    return "".join(rng.choices("ACGT", k=length))


def other_base(rng: random.Random, base: str) -> str:
    return rng.choice("ACGT".replace(base, ""))


def reverse_complement(bases: str) -> str:
    return bases.translate(COMPLEMENT)[::-1]


@dataclass
class Site:
    """A stretch of a chromosome, as the steps that each haplotype takes through it."""

    steps: list[list[Step]]
    feature: str = ""


class Graph:
    """Segments, and chromosomes as lists of sites. Haplotypes are indexes into HAPLOTYPES."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.segments: list[str] = []
        self.chromosomes: dict[str, list[Site]] = {}

    def segment(self, bases: str) -> Step:
        self.segments.append(bases)
        return len(self.segments)

    def spell(self, steps: list[Step]) -> str:
        return "".join(
            self.segments[step - 1] if step > 0 else reverse_complement(self.segments[-step - 1])
            for step in steps
        )

    def walk(self, chromosome: str, haplotype: int) -> list[Step]:
        return [step for site in self.chromosomes[chromosome] for step in site.steps[haplotype]]

    def piece(self, bases: str, carriers: Collection[int] = EVERYONE, feature: str = "") -> Site:
        step = self.segment(bases)
        return Site([[step] if each in carriers else [] for each in EVERYONE], feature)

    def conserved(self, length: int, feature: str = "") -> Site:
        return self.piece(random_bases(self.rng, length), feature=feature)

    def snp(self, carriers: Collection[int], feature: str = "") -> Site:
        base = random_bases(self.rng, 1)
        usual, variant = self.segment(base), self.segment(other_base(self.rng, base))
        return Site([[variant if each in carriers else usual] for each in EVERYONE], feature)

    def inversion(self, length: int, carriers: Collection[int]) -> Site:
        step = self.segment(random_bases(self.rng, length))
        return Site([[-step if each in carriers else step] for each in EVERYONE], "inversion")

    def cycle(self, length: int) -> Site:
        step = self.segment(random_bases(self.rng, length))
        return Site([[step] * self.rng.randint(1, 4) for _ in EVERYONE], "tandem_repeat")

    def variable(self, variants: int, feature: str = "") -> Iterator[Site]:
        """Yield SNPs and short indels with conserved sequence around them."""
        yield self.conserved(self.rng.randint(20, 90), feature)
        for _ in range(variants):
            carriers = self.rng.sample(EVERYONE, self.rng.randint(1, len(EVERYONE) - 2))
            if self.rng.random() < 0.75:
                yield self.snp(carriers, feature)
            else:
                yield self.piece(random_bases(self.rng, self.rng.randint(1, 8)), carriers, feature)
            yield self.conserved(self.rng.randint(20, 90), feature)


def mosaic_locus(graph: Graph, repeat: str) -> tuple[list[Site], str]:
    """Return the sites around a diverged copy of the repeat, and a read with overlapping MEMs.

    No haplotype has two neighbouring alleles of the read, so a MEM ends at each SNP. Across the
    repeat, its two ends apart, the read has the letters of the other copies: one MEM is in all
    of them.
    """
    diverged = list(repeat)
    for offset in (0, 22, -23, -1):
        diverged[offset] = other_base(graph.rng, repeat[offset])
    sites = [
        graph.conserved(18),
        graph.snp({1, 2, 5}),
        graph.conserved(24),
        graph.snp({3, 4, 6, 7}),
        graph.conserved(12),
        copy := graph.piece("".join(diverged), feature="repeat"),
        graph.conserved(10),
        graph.snp({1, 8}),
        graph.conserved(22),
        graph.snp({2, 3, 4, 5, 6}),
        graph.conserved(20),
    ]
    converted = diverged[0] + repeat[1:-1] + diverged[-1]
    sources = [1, 1, 1, 3, 3, 3, 8, 8, 8, 2, 2]
    read = "".join(
        converted if site is copy else graph.spell(site.steps[source])
        for site, source in zip(sites, sources, strict=True)
    )
    return sites, read


def make_graph(rng: random.Random) -> tuple[Graph, str]:
    """Return a graph of three chromosomes, and the read that shows it off."""
    graph = Graph(rng)
    repeat = random_bases(rng, 80)
    start = list(graph.variable(10, "geneA"))
    locus, showpiece = mosaic_locus(graph, repeat)
    graph.chromosomes["chr1"] = [
        *start,
        *locus,
        *graph.variable(6),
        graph.inversion(120, {2, 5, 6}),
        *graph.variable(10, "geneB"),
        graph.piece(repeat, feature="repeat"),
        *graph.variable(6),
    ]
    graph.chromosomes["chr2"] = [
        *graph.variable(6),
        graph.cycle(31),
        *graph.variable(10, "geneC"),
        graph.piece(reverse_complement(repeat), {0, 1, 3, 4, 7, 8}, "repeat"),
        *graph.variable(4),
        graph.piece("N" * 40),
        *graph.variable(4),
    ]
    graph.chromosomes["chr3"] = [
        *graph.variable(8, "geneD"),
        graph.piece(repeat, {1, 6}, "repeat"),
        *graph.variable(4),
        graph.piece(f"{random_bases(rng, 25)}N{random_bases(rng, 25)}"),
        *graph.variable(2),
    ]
    return graph, showpiece


def gfa_lines(graph: Graph) -> Iterator[str]:
    """Yield the graph, with the reference as P lines and the samples as W lines."""

    def side(step: Step, separator: str) -> str:
        return f"{abs(step)}{separator}{'+' if step > 0 else '-'}"

    walks = {
        (name, chromosome): graph.walk(chromosome, haplotype)
        for chromosome in graph.chromosomes
        for haplotype, name in enumerate(HAPLOTYPES)
    }
    yield "H\tVN:Z:1.1"
    for number, bases in enumerate(graph.segments, 1):
        yield f"S\t{number}\t{bases}"
    for link in sorted({link for walk in walks.values() for link in pairwise(walk)}):
        yield "\t".join(["L", *(side(step, "\t") for step in link), "0M"])
    for (name, chromosome), walk in walks.items():
        if name == HAPLOTYPES[0]:
            yield f"P\t{name}#{chromosome}\t{','.join(side(step, '') for step in walk)}\t*"
        else:
            steps = "".join(f">{step}" if step > 0 else f"<{-step}" for step in walk)
            length = str(len(graph.spell(walk)))
            yield "\t".join(["W", *name.split("#"), chromosome, "0", length, steps])


def sample_reads(graph: Graph, haplotypes: Collection[int]) -> Iterator[str]:
    """Yield reads from both strands, with errors and N. One in thirty is foreign."""
    rng = graph.rng
    sources = [
        graph.spell(graph.walk(name, each)) for name in graph.chromosomes for each in haplotypes
    ]

    def miscall(base: str) -> str:
        outcomes = [base, other_base(rng, base), "N", "", base + base]
        return rng.choices(outcomes, weights=[990, 7, 1, 1, 1])[0]

    for number in range(1, READS_PER_SAMPLE + 1):
        if number % 30 == 0:
            yield random_bases(rng, READ_LENGTH)
            continue
        [source] = rng.choices(sources, weights=[len(source) for source in sources])
        start = rng.randrange(len(source) - READ_LENGTH)
        read = "".join(map(miscall, source[start : start + READ_LENGTH]))
        yield reverse_complement(read) if rng.random() < 0.5 else read


def fastq_lines(reads: list[str]) -> Iterator[str]:
    for number, read in enumerate(reads, 1):
        yield from (f"@read{number}", read, "+", "".join("#" if b == "N" else "F" for b in read))


def genomes(graph: Graph) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Yield the chromosomes of three haplotypes: a name, and each site's bases and feature."""
    for haplotype, name in enumerate(HAPLOTYPES[:3]):
        for chromosome, sites in graph.chromosomes.items():
            pieces = [(graph.spell(site.steps[haplotype]), site.feature) for site in sites]
            yield f"{name}#{chromosome}", pieces


def fasta_lines(graph: Graph) -> Iterator[str]:
    for name, pieces in genomes(graph):
        yield f">{name}"
        yield from textwrap.wrap("".join(bases for bases, _ in pieces), 80)


def feature_lines(graph: Graph) -> Iterator[str]:
    for name, pieces in genomes(graph):
        start = 0
        for feature, run in groupby(pieces, key=lambda piece: piece[1]):
            end = start + sum(len(bases) for bases, _ in run)
            if feature and end > start:
                yield f"{name}\t{start}\t{end}\t{feature}"
            start = end


def interval_lines() -> Iterator[str]:
    # In read1: across one SNP, across two that no haplotype joins, and twice inside the repeat.
    for start, end in [(0, 30), (10, 50), (60, 130), (85, 105)]:
        yield f"read1\t{start}\t{end}"
    for number in range(2, 11):
        yield f"read{number}\t{5 * number}\t{5 * number + 25}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parent)
    folder = parser.parse_args().folder
    graph, showpiece = make_graph(random.Random(SEED))
    files = {
        "graph.gfa": gfa_lines(graph),
        "reads.fq": fastq_lines([showpiece, *sample_reads(graph, [1, 2])]),
        "reads2.fq": fastq_lines(list(sample_reads(graph, [5, 6]))),
        "genomes.fa": fasta_lines(graph),
        "features.bed": feature_lines(graph),
        "intervals.bed": interval_lines(),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in files.items():
        (folder / name).write_text("".join(f"{line}\n" for line in lines), newline="\n")


if __name__ == "__main__":
    main()
