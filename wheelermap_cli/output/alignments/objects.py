"""The alignments of one read, for the Python interface."""

from typing import NamedTuple

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.mapping.mapper import Mapper
from wheelermap_cli.output.alignments._gaf import alignment_lines
from wheelermap_cli.reads.batch import ReadBatch


class Alignment(NamedTuple):
    """What a GAF record says: letters start:end of the read align to walk_start:walk_end."""

    start: int
    end: int
    walk: str  # such as ">12<14>15"
    walk_length: int
    walk_start: int
    walk_end: int
    matches: int
    mapq: int
    edits: int
    score: int
    cs: str
    cigar: str


def alignments_of(mapper: Mapper, read: ByteStrings) -> list[Alignment]:
    """The best alignment first, then any further pieces."""
    batch = ReadBatch(ByteStrings.of([b"read"]), read, 0)
    text = alignment_lines(mapper.haplotypes, batch, mapper.map(batch.sequences), False).tobytes()
    return [_parsed(line.decode(errors="surrogateescape")) for line in text.splitlines()]


def _parsed(record: str) -> Alignment:
    _, _, start, end, _, walk, length, first, last, matches, _, mapq, *tags = record.split("\t")
    edits, score, cs, cigar = (tag[len("NM:i:") :] for tag in tags)
    numbers = map(int, (length, first, last, matches, mapq, edits, score))
    return Alignment._make((int(start), int(end), walk, *numbers, cs, cigar))
