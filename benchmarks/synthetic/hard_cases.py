"""Texts that defeat compression or parsing, and reads whose cost can outgrow their answer."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from synthetic.dna import mutated, random_dna

# Returns the lines of a GFA file, given a size.
Text = Callable[[np.random.Generator, int], Iterator[bytes]]

SATELLITE_UNIT = 171  # as in human centromeres
SHORT_UNIT = b"GGAAT"  # as in human satellite 3
FLANK = 1_000


class HardQuery(NamedTuple):
    graph: list[bytes]  # the lines of a GFA file
    read: bytes


def one_path(bases: bytes) -> Iterator[bytes]:
    yield b"S\t1\t" + bases
    yield b"P\tpath\t1+\t*"


def unrepetitive(rng: np.random.Generator, size: int) -> Iterator[bytes]:
    return one_path(random_dna(rng, size).tobytes())


def one_letter(_: np.random.Generator, size: int) -> Iterator[bytes]:
    return one_path(b"A" * size)


def tandem_array(rng: np.random.Generator, size: int) -> Iterator[bytes]:
    return one_path(np.resize(random_dna(rng, SATELLITE_UNIT), size).tobytes())


def diverged_tandem_array(rng: np.random.Generator, size: int) -> Iterator[bytes]:
    array = np.resize(random_dna(rng, SATELLITE_UNIT), size)
    return one_path(mutated(rng, array, 0.001).tobytes())


def gap(rng: np.random.Generator, size: int) -> Iterator[bytes]:
    return one_path((b"N" * size).join(random_dna(rng, FLANK).tobytes() for _ in range(2)))


def short_paths(rng: np.random.Generator, size: int) -> Iterator[bytes]:
    """Yield paths of 30 to 60 bases along a chain of a tenth as many segments."""
    starts = max(1, size // 10)
    for segment in range(1, starts + 6):
        yield b"S\t%d\t%s" % (segment, random_dna(rng, 10).tobytes())
        if segment > 1:
            yield b"L\t%d\t+\t%d\t+\t0M" % (segment - 1, segment)
    for number, (first, steps) in enumerate(rng.integers([1, 3], [starts + 1, 7], (size, 2))):
        walk = b",".join(b"%d+" % segment for segment in range(first, first + steps))
        yield b"P\tpath%d\t%s\t*" % (number, walk)


def loop(rng: np.random.Generator, size: int) -> HardQuery:
    """A satellite as a self-loop. A read of twice its length has a long MEM at every unit."""
    before, after = (random_dna(rng, FLANK).tobytes() for _ in range(2))
    lines = [b"S\t1\t" + before + b"C", b"S\t2\t" + SHORT_UNIT, b"S\t3\tC" + after]
    turns = max(4, size // len(SHORT_UNIT))
    lines += [_path(fewer, [1, *[2] * (turns - fewer), 3]) for fewer in range(4)]
    return HardQuery(lines, SHORT_UNIT * 2 * turns)


def copies(rng: np.random.Generator, size: int) -> HardQuery:
    """Identical haplotypes, and one of them as the read: every suffix matches to the end."""
    genome = random_dna(rng, size).tobytes()
    return HardQuery([b"S\t1\t" + genome, *(_path(copy, [1]) for copy in range(3))], genome)


def chopped_satellite(_: np.random.Generator, size: int) -> HardQuery:
    """A segment per unit, and a read of a tenth of them: one seed, with many long walks."""
    units = max(1, size // len(SHORT_UNIT))
    segments = range(10**7, 10**7 + 10 * units)
    lines = [b"S\t%d\t%s" % (segment, SHORT_UNIT) for segment in segments]
    return HardQuery([*lines, _path(0, segments)], SHORT_UNIT * units)


def _path(number: int, segments: Iterable[int]) -> bytes:
    return b"P\tpath%d\t%s\t*" % (number, b",".join(b"%d+" % segment for segment in segments))
