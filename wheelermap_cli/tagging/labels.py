"""Sequences with labelled intervals, as a graph in which each interval is a segment."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from itertools import groupby
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.wording import shown, warn
from wheelermap_cli.errors import DataError
from wheelermap_cli.graphs.graph import MAX_SEGMENTS, Graph
from wheelermap_cli.tagging.label_bed import Feature
from wheelermap_cli.tagging.pangenome import Pangenome

UNLABELLED = b"."

Label = TypeVar("Label", bound=Hashable)


def number_labels(labels: Iterable[Label]) -> tuple[list[Label], NDArray[np.int64]]:
    """The distinct labels in order of appearance, and each given one's place among them."""
    numbers: dict[Label, int] = {}
    places = np.fromiter((numbers.setdefault(label, len(numbers)) for label in labels), np.int64)
    return list(numbers), places


def labelled_pangenome(
    bases: NDArray[np.uint8],
    sequence_starts: NDArray[np.int64],
    sequence_names: list[bytes],
    interval_starts: NDArray[np.int64],
    labels: list[bytes],
    label_of: NDArray[np.int64],
) -> Pangenome:
    """Both kinds of start are into `bases`, end appended, and a sequence starts an interval."""
    if len(label_of) > MAX_SEGMENTS:
        raise DataError(f"the labels make more than {MAX_SEGMENTS:,} intervals, the limit")
    return Pangenome(
        bases=bases,
        segment_starts=interval_starts,
        segment_names=ByteStrings.of([]),
        steps=np.arange(0, 2 * len(label_of), 2, dtype=np.uint32),
        walk_starts=np.searchsorted(interval_starts, sequence_starts),
        walk_paths=np.arange(len(sequence_names)),
        path_names=ByteStrings.of(sequence_names),
        tag_kind="label",
        labels=ByteStrings.of(labels),
        label_of=label_of,
    )


def label_genomes(genomes: Graph, fasta: str, features: Iterable[Feature], bed: str) -> Pangenome:
    bounds = genomes.segments.starts.tolist()
    starts, tags = [], []
    for number, own in enumerate(_by_sequence(genomes, fasta, features, bed)):
        for start, tag in _labelled_intervals(own, bounds[number + 1] - bounds[number], bed):
            starts.append(bounds[number] + start)
            tags.append(tag)
    return labelled_pangenome(
        genomes.segments.bases,
        genomes.segments.starts,
        genomes.path_names,
        np.array([*starts, bounds[-1]], np.int64),
        *number_labels(tags),
    )


def _by_sequence(
    genomes: Graph, fasta: str, features: Iterable[Feature], bed: str
) -> list[list[Feature]]:
    copies = Counter(genomes.path_names)
    grouped: dict[bytes, list[Feature]] = {name: [] for name in copies}
    empty_lines = []
    for feature in features:
        if copies[feature.sequence] != 1:
            how_many = "several sequences" if copies[feature.sequence] else "no sequence"
            cause = f"{fasta} has {how_many} named {shown(feature.sequence)}"
            raise DataError(f"{bed}: line {feature.line}: {cause}")
        if feature.start < feature.end:
            grouped[feature.sequence].append(feature)
        else:
            empty_lines.append(feature.line)
    if empty_lines:
        warn(
            bed,
            f"line {empty_lines[0]}: the interval is empty and labels nothing",
            len(empty_lines),
        )
    elif not any(grouped.values()):
        warn(bed, f"labels nothing, so every base has the tag {shown(UNLABELLED)}", 1)
    return [grouped[name] for name in genomes.path_names]


def _labelled_intervals(
    features: list[Feature], length: int, bed: str
) -> Iterator[tuple[int, bytes]]:
    """The start and tag of each interval of one sequence."""
    covered = previous_line = 0
    for _, (feature, *_) in groupby(sorted(features), lambda one: one[:4]):  # repeats count once
        where = f"{bed}: line {feature.line}"
        if feature.end > length:
            sequence = f"{shown(feature.sequence)} has {length:,} bases"
            raise DataError(f"{where}: the interval ends at {feature.end:,}, but {sequence}")
        if feature.start < covered:
            remedy = (
                "a base takes one label, so merge or trim them, or leave --labels out and give "
                "the file to `query --annotate`"
            )
            raise DataError(f"{where}: overlaps the label on line {previous_line}; {remedy}")
        if covered < feature.start:
            yield covered, UNLABELLED
        yield feature.start, feature.label
        covered, previous_line = feature.end, feature.line
    if covered < length:
        yield covered, UNLABELLED
