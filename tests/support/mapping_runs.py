"""Runs `map` on small graphs, and gives what it wrote."""

from itertools import count
from typing import NamedTuple

import pysam
from mapping_cases import random_genome

A, B, C = (random_genome(seed, 300) for seed in (11, 12, 13))
SEGMENTS = f"S\t1\t{A}\nS\t2\t{B}\nS\t3\t{C}\n"
PLAIN = "H\tRS:Z:ref\nW\tref\t0\tchr1\t0\t600\t>1>2\nW\tref\t0\tchr2\t0\t300\t>3\n"


def qualities_for(letters):
    return "".join(chr(40 + n % 30) for n in range(len(letters)))


def fastq(reads):
    """From a dict or pairs of headers and letters."""
    pairs = reads.items() if isinstance(reads, dict) else reads
    return "".join(f"@{name}\n{read}\n+\n{qualities_for(read)}\n" for name, read in pairs)


class Run(NamedTuple):
    header: pysam.AlignmentHeader
    records: list
    warnings: list

    @property
    def contigs(self):
        return list(zip(self.header.references, self.header.lengths, strict=True))

    @property
    def places(self):
        """Counted from 1, as in SAM."""
        return [(r.reference_name, r.reference_start + 1, r.cigarstring) for r in self.records]


class Bench:
    def __init__(self, run, folder):
        self.run, self.folder, self._numbers = run, folder, count()

    def file(self, content):
        path = self.folder / f"file-{next(self._numbers)}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def index(self, paths, *options, segments=SEGMENTS):
        return self.build(self.file(segments + paths), *options)

    def build(self, graph, *options):
        index = self.folder / f"index-{next(self._numbers)}"
        result = self.run("build", graph, "-o", index, *options)
        assert result.returncode == 0, result.stderr
        return index

    def text(self, *arguments):
        """The lines' fields, and the warnings."""
        result = self.run(*arguments)
        assert result.returncode == 0, result.stderr
        warnings = [line for line in result.stderr.splitlines() if "warning: " in line]
        return [line.split("\t") for line in result.stdout.splitlines()], warnings

    def sam(self, index, *arguments):
        """Also holds our BAM to what htslib makes of our SAM, byte for byte."""
        sam, bam, theirs = (str(self.folder / name) for name in ("o.sam", "o.bam", "htslib.bam"))
        _, warnings = self.text("map", index, *arguments, "-o", sam)
        self.text("map", index, *arguments, "-o", bam)
        pysam.view("--no-PG", "-b", "-o", theirs, sam, catch_stdout=False)
        with pysam.BGZFile(bam) as ours, pysam.BGZFile(theirs) as expected:
            assert ours.read() == expected.read()
        with pysam.AlignmentFile(bam) as file:
            return Run(file.header, list(file), warnings)

    def error(self, *arguments, status=1):
        result = self.run(*arguments)
        assert result.returncode == status and not result.stdout, result.stderr
        return result.stderr.splitlines()[-1]
