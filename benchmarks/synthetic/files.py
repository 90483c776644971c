"""The plain forms of FASTA, FASTQ and GFA that workloads are made of."""

import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from synthetic.dna import reverse_complement

steps_of = re.compile(rb"[<>][^<>]+").findall


def read_fastq(path: Path) -> Iterator[tuple[str, bytes]]:
    with path.open("rb") as lines:
        for header, bases, _, _ in zip(*[lines] * 4, strict=True):
            yield header[1:].rstrip().decode(), bases.rstrip()


def write_fastq(path: Path, reads: Iterable[bytes]) -> None:
    """Write reads, named by the file's stem and their number from 0."""
    stem = path.stem.encode()
    with path.open("wb") as out:
        for number, read in enumerate(reads):
            out.write(b"@%s%d\n%s\n+\n%s\n" % (stem, number, read, b"F" * len(read)))


def write_fasta(path: Path, records: Iterable[tuple[bytes, bytes]]) -> None:
    with path.open("wb") as out:
        for name, bases in records:
            out.writelines([b">", name, b"\n", bases, b"\n"])


class WalkGraph:
    """A GFA file whose haplotypes are W lines. Only the segments are held in memory."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._bases_of_step: dict[bytes, bytes] = {}
        for _, name, bases, *_ in self._records(b"S"):
            self._bases_of_step[b">" + name] = bases.upper()
            self._bases_of_step[b"<" + name] = reverse_complement(bases.upper())

    def spell(self, walk: bytes) -> bytes:
        """Return the bases of a walk such as `>1<3`; an unknown segment raises KeyError."""
        return b"".join(map(self._bases_of_step.__getitem__, steps_of(walk)))

    def walks(self) -> Iterator[tuple[bytes, bytes]]:
        """Yield each haplotype's name and walk."""
        for fields in self._records(b"W"):
            yield b"#".join(fields[1:4]), fields[6]

    def haplotypes(self) -> Iterator[tuple[bytes, bytes]]:
        """Yield each haplotype's name and bases."""
        return ((name, self.spell(walk)) for name, walk in self.walks())

    def places_on_first_haplotype(self) -> Callable[[bytes, int], int]:
        """Return a function from a step and an offset in it to a position on that haplotype.

        Segments must be listed in the genome's order. One that the haplotype lacks lies at a point.
        """
        haplotype = next(self.walks())[0].rpartition(b"#")[0] + b"#"
        own = (walk for name, walk in self.walks() if name.startswith(haplotype))
        walked = {step for walk in own for step in steps_of(walk)}
        lines: dict[bytes, tuple[int, int]] = {}  # a step's first position, and its direction
        position = 0
        for _, name, bases, *_ in self._records(b"S"):
            along, against = b">" + name, b"<" + name
            if against in walked:
                along, against = against, along
            if along in walked:
                lines[along], lines[against] = (position, 1), (position + len(bases) - 1, -1)
                position += len(bases)
            else:
                lines[along] = lines[against] = position, 0
        return lambda step, offset: lines[step][0] + lines[step][1] * offset

    def _records(self, kind: bytes) -> Iterator[list[bytes]]:
        with self._path.open("rb") as lines:
            yield from (line.rstrip().split(b"\t") for line in lines if line.startswith(kind))
