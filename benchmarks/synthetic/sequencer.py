"""Reads to map: with indels and qualities, and named by the place that they truly come from.

A name such as `pairs7_1200_1610/2` says that the fragment covers [1200, 1610) of the reference.
"""

from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from synthetic.dna import Letters, as_letters, mutated, random_dna, reverse_complement
from synthetic.presets import PLATFORMS, Platform

FRAGMENT_MEAN, FRAGMENT_DEVIATION = 400, 80
FRAGMENTS_PER_BATCH = 1_000


def read_files(folder: Path, platform: str) -> list[Path]:
    suffixes = ["_1", "_2"] if PLATFORMS[platform].paired else [""]
    return [folder / f"{platform}{suffix}.fq" for suffix in suffixes]


def true_place(read_name: str) -> range:
    _, start, end = read_name.partition("/")[0].split("_")
    return range(int(start), int(end))


def write_placed_reads(
    rng: np.random.Generator,
    folder: Path,
    name: str,
    count: int,
    donor: bytes,
    places: NDArray[np.int32],
) -> None:
    """Sequence fragments of the donor, whose bases lie at `places` on the reference."""
    platform = PLATFORMS[name]
    template = platform.length + 10 * platform.paired  # mates have one length despite deletions
    with ExitStack() as stack:
        files = [stack.enter_context(path.open("wb")) for path in read_files(folder, name)]
        for done in range(0, count, FRAGMENTS_PER_BATCH):
            lengths = np.full(min(FRAGMENTS_PER_BATCH, count - done), template)
            if platform.paired:
                drawn = rng.normal(FRAGMENT_MEAN, FRAGMENT_DEVIATION, len(lengths))
                lengths = np.maximum(lengths, drawn.astype(int))
            starts, flips = rng.integers(len(donor) - lengths), rng.integers(2, size=len(lengths))
            names, ends = [], []
            for start, length, flipped in np.column_stack([starts, lengths, flips]).tolist():
                fragment, covered = donor[start : start + length], places[start : start + length]
                names.append(f"{name}{done + len(names)}_{covered.min()}_{covered.max() + 1}")
                both = fragment[:template], reverse_complement(fragment[-template:])
                ends.append(both[::-1] if flipped else both)
            for mate, file in enumerate(files):
                suffix = f"/{mate + 1}" if platform.paired else ""
                reads = _sequenced(rng, [both[mate] for both in ends], platform)
                file.writelines(
                    b"@%s\n%s\n+\n%s\n" % ((read_name + suffix).encode(), *read)
                    for read_name, read in zip(names, reads, strict=True)
                )


def _sequenced(
    rng: np.random.Generator, templates: list[bytes], platform: Platform
) -> list[tuple[bytes, bytes]]:
    """Return the bases and qualities read from templates of one length."""
    exact = as_letters(b"".join(templates))
    edited, moved = _with_indels(rng, mutated(rng, exact, platform.substitution_rate), platform)
    bounds = moved[:: len(templates[0])].tolist()
    bases = edited.tobytes()
    qualities = rng.choice(as_letters(platform.qualities), len(bases)).tobytes()
    spans = [
        slice(start, min(end, start + platform.length) if platform.paired else end)
        for start, end in pairwise(bounds)
    ]
    return [(bases[span], qualities[span]) for span in spans]


def _with_indels(
    rng: np.random.Generator, letters: Letters, platform: Platform
) -> tuple[Letters, NDArray[np.int64]]:
    """Return the new letters, and where each old offset is among them, the end included."""
    count = rng.binomial(len(letters), platform.indel_rate)
    deleted, followed = np.array_split(rng.choice(len(letters), count, replace=False), 2)
    widths = np.ones(len(letters), np.int64)
    widths[deleted], widths[followed] = 0, 2
    moved = np.append(0, np.cumsum(widths))
    edited = np.repeat(letters, widths)
    edited[moved[followed] + 1] = random_dna(rng, len(followed))
    return edited, moved
