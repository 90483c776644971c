"""Judges a mapper's output on reads of known origin, be it GAF, SAM or PAF."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pysam

from synthetic.files import WalkGraph, steps_of
from synthetic.sequencer import true_place

CONFIDENT = 30  # MAPQ
TOLERANCE = 50  # bases between a read and its true place

_DIFFERENCE = re.compile(rb"([:*+-])(\w+)")


class Placement(NamedTuple):
    read: str
    start: int  # on the reference
    end: int
    mapq: int
    edits: int  # clipped bases included


@dataclass
class Score:
    mapped: int = 0
    right: int = 0
    confident: int = 0
    confident_but_wrong: int = 0
    edits: int = 0


def score(placements: Iterable[Placement]) -> Score:
    """Only a read's first record counts."""
    total, seen = Score(), set()
    for found in placements:
        if found.read in seen:
            continue
        seen.add(found.read)
        truth = true_place(found.read)
        right = found.start - TOLERANCE < truth.stop and truth.start < found.end + TOLERANCE
        total.mapped += 1
        total.right += right
        total.confident += found.mapq >= CONFIDENT
        total.confident_but_wrong += found.mapq >= CONFIDENT and not right
        total.edits += found.edits
    return total


def sam_placements(path: Path) -> Iterator[Placement]:
    with pysam.AlignmentFile(str(path)) as records:
        for record in records:
            if not (record.is_unmapped or record.is_secondary or record.is_supplementary):
                mate = "/1" * record.is_read1 + "/2" * record.is_read2
                clipped = record.infer_read_length() - record.query_alignment_length
                yield Placement(
                    record.query_name.partition("/")[0] + mate,
                    record.reference_start,
                    record.reference_end,
                    record.mapping_quality,
                    record.get_tag("NM") + clipped,
                )


def paf_placements(path: Path) -> Iterator[Placement]:
    for fields, tags in _records(path):
        if tags.get(b"tp") != b"S":
            length, start, end, first, last, mapq = (int(fields[i]) for i in (1, 2, 3, 7, 8, 11))
            edits = int(tags[b"NM"]) + length - (end - start)
            yield Placement(fields[0].decode(), first, last, mapq, edits)


def gaf_placements(path: Path, graph: WalkGraph, reads: dict[str, bytes]) -> Iterator[Placement]:
    """Raises ValueError for a record whose walk and differences do not spell its read."""
    place_of = graph.places_on_first_haplotype()
    for fields, tags in _records(path):
        name, walk = fields[0].decode(), fields[5]
        start, end, walk_length, first, last, mapq = (int(fields[i]) for i in (2, 3, 6, 7, 8, 11))
        spelled, edits = _edited(graph.spell(walk)[first:last], tags[b"cs"])
        if spelled != reads[name][start:end]:
            raise ValueError(f"{path}: the record of {name} does not spell it")
        steps = steps_of(walk)
        last_offset = len(graph.spell(steps[-1])) - (walk_length - last) - 1
        low, high = sorted([place_of(steps[0], first), place_of(steps[-1], last_offset)])
        yield Placement(name, low, high + 1, mapq, edits + len(reads[name]) - (end - start))


def _records(path: Path) -> Iterator[tuple[list[bytes], dict[bytes, bytes]]]:
    with path.open("rb") as lines:
        for fields in map(bytes.split, lines):
            if fields[5] != b"*":
                yield fields, {tag[:2]: tag[5:] for tag in fields[12:]}


def _edited(target: bytes, differences: bytes) -> tuple[bytes | None, int]:
    """Apply a `cs` tag, and count its edits. Gives None if it misquotes the target."""
    quoted, result, edits = bytearray(), bytearray(), 0
    for kind, text in _DIFFERENCE.findall(differences.upper()):
        if kind == b":":
            old = new = target[len(quoted) : len(quoted) + int(text)].ljust(int(text))
        else:
            cut = {b"*": 1, b"+": 0, b"-": len(text)}[kind]
            old, new = text[:cut], text[cut:]
            edits += max(len(old), len(new))
        quoted += old
        result += new
    return bytes(result) if quoted == target else None, edits
