"""One graph from parts that share no segment: the files of several chromosomes, or a VCF's contigs.

Each part goes to disk once it is read, so memory holds only the paths that are then asked for.
"""

import hashlib
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.caching import cached_property
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.spill import Spill, Spilled
from wheelermap_cli.graphs._names import NameSet
from wheelermap_cli.graphs.graph import (
    MAX_SEGMENTS,
    UNKNOWN_GAP,
    Graph,
    PathList,
    Segments,
    Survey,
)
from wheelermap_cli.graphs.walks import Walks


class _Part(NamedTuple):
    arrays: list[Spilled]
    step_counts: NDArray[np.int64]  # per path


class Parts:
    """`paths` lists the paths of all parts, in the order in which those are added."""

    def __init__(self, paths: PathList, spill: Spill) -> None:
        self.hides_node_ids = False
        self.prefixes: Sequence[bytes] | None = None  # for each part's segment names
        self._paths, self._spill = paths, spill
        self._parts: list[_Part] = []
        self._firsts = [0]  # each part's first path, and the end

    def add(self, graph: Graph) -> None:
        bases, starts, names = graph.segments
        gaps = np.empty(0, np.int64) if graph.walk_gaps is None else graph.walk_gaps
        arrays: list[NDArray[Any]] = [bases, starts, names.data, names.starts, graph.steps]
        arrays += [graph.walk_starts, graph.walk_paths, gaps]
        walks = Walks(graph.segments, graph.steps, graph.walk_starts, graph.walk_paths, None)
        self._parts.append(_Part([*map(self._spill.put, arrays)], np.diff(walks.path_starts())))
        self._firsts.append(self._firsts[-1] + len(graph.path_names))

    def repeated_name(self) -> bytes | None:
        """One that segments of two parts have."""
        names = NameSet()
        for number in range(len(self._parts)):
            own = self._named(number, self._load(number).segments).names
            if (repeated := names.add(own.data, own.starts)) >= 0:
                return own[repeated]
        return None

    @cached_property
    def survey(self) -> Survey:
        surveys = [self._load(number).survey() for number in range(len(self._parts))]
        roots = [own.roots + first for own, first in zip(surveys, self._firsts, strict=False)]
        return Survey(
            np.concatenate(roots),
            np.concatenate([own.lengths for own in surveys]),
            np.concatenate([own.can_match for own in surveys]),
        )

    def content(self) -> list[NDArray[Any] | ByteStrings]:
        digest = hashlib.sha256()
        for array in (load() for part in self._parts for load in part.arrays):
            digest.update(b" %d " % len(array))
            digest.update(array.data)
        return [ByteStrings.of([digest.digest(), *(self.prefixes or [])])]

    def decode(self, chosen: NDArray[np.int64]) -> Graph:
        """The graph of some paths, whose numbers ascend."""
        shares = list(self._shares(chosen))
        step_count = sum(int(self._parts[number].step_counts[own].sum()) for number, own in shares)
        steps = np.empty(step_count, np.uint32)
        segments, walk_starts, walk_paths, gaps = [], [], [], []
        step_count = segment_count = path_count = 0
        for number, own in shares:
            walks = self._load(number)
            if len(own) < len(self._parts[number].step_counts):
                walks, _ = walks.select(own)
            if segment_count + len(walks.segments.names) > MAX_SEGMENTS:
                raise DataError(f"the inputs have over {MAX_SEGMENTS:,} segments; use --shards")
            place = steps[step_count : step_count + len(walks.steps)]
            np.add(walks.steps, np.uint32(2 * segment_count), out=place)
            segments.append(_copied(self._named(number, walks.segments)))
            walk_starts.append(walks.walk_starts[:-1] + step_count)
            walk_paths.append(walks.walk_paths + path_count)
            gaps.append(_gaps_of(walks))
            step_count += len(place)
            segment_count += len(walks.segments.names)
            path_count += len(own)
        bases = _joined([ByteStrings(own.bases, own.starts) for own in segments])
        all_gaps = np.concatenate(gaps)
        all_paths = np.concatenate(walk_paths)
        is_jump = np.diff(all_paths, prepend=-1) == 0
        return Graph(
            Segments(bases.data, bases.starts, _joined([own.names for own in segments])),
            steps,
            np.append(np.concatenate(walk_starts), step_count),
            all_paths,
            [self._paths.names[path] for path in chosen.tolist()],
            [self._paths.samples[path] for path in chosen.tolist()],
            all_gaps if (all_gaps[is_jump] != UNKNOWN_GAP).any() else None,
        )

    def _shares(self, chosen: NDArray[np.int64]) -> Iterator[tuple[int, NDArray[np.int64]]]:
        """Each part that has some of the paths, and its own numbers for those."""
        bounds = np.searchsorted(chosen, self._firsts)
        for number in np.flatnonzero(np.diff(bounds)).tolist():
            yield number, chosen[bounds[number] : bounds[number + 1]] - self._firsts[number]

    def _load(self, number: int) -> Walks:
        bases, starts, letters, name_starts, steps, walk_starts, walk_paths, gaps = (
            load() for load in self._parts[number].arrays
        )
        segments = Segments(bases, starts, ByteStrings(letters, name_starts))
        return Walks(segments, steps, walk_starts, walk_paths, gaps if len(gaps) else None)

    def _named(self, number: int, segments: Segments) -> Segments:
        if self.prefixes is None:
            return segments
        prefix, names = np.frombuffer(self.prefixes[number], np.uint8), segments.names
        places = np.repeat(names.starts[:-1], len(prefix))
        letters = np.insert(names.data, places, np.tile(prefix, len(names)))
        starts = names.starts + len(prefix) * np.arange(len(names) + 1)
        return segments._replace(names=ByteStrings(letters, starts))


def _copied(segments: Segments) -> Segments:
    """A mapped array keeps a file open, and there may be thousands of parts."""
    bases, starts, names = segments
    return Segments(
        bases.copy(), starts.copy(), ByteStrings(names.data.copy(), names.starts.copy())
    )


def _gaps_of(walks: Walks) -> NDArray[np.int64]:
    if walks.walk_gaps is not None:
        return walks.walk_gaps.copy()
    return np.where(np.diff(walks.walk_paths, prepend=-1) == 0, UNKNOWN_GAP, 0)


def _joined(lists: list[ByteStrings]) -> ByteStrings:
    lengths = np.concatenate([np.diff(own.starts) for own in lists])
    return ByteStrings(np.concatenate([own.data for own in lists]), np.append(0, lengths.cumsum()))
