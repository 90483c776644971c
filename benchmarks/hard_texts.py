"""Build texts that defeat compression or parsing, at two sizes ten times apart.

Near-linear cost shows as ratios of about ten or less.
"""

import argparse
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from harness.markdown import mebibytes, print_table, ratio, seconds
from harness.measure import Usage, measure
from harness.programs import build_command
from synthetic.dna import mutated, random_dna

# Returns the lines of a GFA file, given a size.
Text = Callable[[np.random.Generator, int], Iterator[bytes]]

SATELLITE_UNIT = 171  # as in human centromeres
FLANK = 1_000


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


# The larger size of each.
TEXTS: dict[str, tuple[Text, int]] = {
    "unrepetitive genome (bases)": (unrepetitive, 20_000_000),
    "one letter (bases)": (one_letter, 1_000_000),
    "exact tandem array (bases)": (tandem_array, 5_000_000),
    "tandem array, 0.1 % diverged (bases)": (diverged_tandem_array, 5_000_000),
    "gap of N (bases)": (gap, 50_000_000),
    "short paths (paths)": (short_paths, 1_000_000),
}


def build(text: Text, size: int, work: Path | None) -> Usage:
    with tempfile.TemporaryDirectory(dir=work) as folder:
        graph = Path(folder, f"{text.__name__}-{size}.gfa")
        with graph.open("wb") as out:
            out.writelines(line + b"\n" for line in text(np.random.default_rng(1), size))
        return measure(build_command(graph, Path(folder, "index")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="multiply every size by this")
    parser.add_argument("--work", type=Path, help="for scratch files (default: the system's)")
    options = parser.parse_args()
    floor = build(unrepetitive, 100, options.work)
    rows = []
    for name, (text, full_size) in TEXTS.items():
        size = max(1, round(full_size * options.scale / 10))
        small, large = (build(text, each, options.work) for each in (size, 10 * size))
        rows.append(
            [
                name,
                f"{size:,} → {10 * size:,}",
                f"{seconds(small.cpu)} → {seconds(large.cpu)}",
                ratio(large.cpu, small.cpu),
                f"{mebibytes(small.peak)} → {mebibytes(large.peak)}",
                ratio(large.peak, small.peak),
            ]
        )
    print_table(
        "Building hard texts",
        ["Text", "Size", "CPU s", "CPU ratio", "Peak MiB", "Peak ratio"],
        rows,
        f"Every figure includes the fixed cost of a build: 100 bases take {seconds(floor.cpu)} s "
        f"and {mebibytes(floor.peak)} MiB.",
    )


if __name__ == "__main__":
    main()
