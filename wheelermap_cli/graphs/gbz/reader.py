"""Reads a GBZ, whose paths stay encoded until some of them are asked for."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.progress import log, progress_bar
from wheelermap_cli.core.wording import counted
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.source import Source
from wheelermap_cli.graphs.gbz._lockstep import Lockstep, StepWriter, Surveyor
from wheelermap_cli.graphs.gbz._records import Records
from wheelermap_cli.graphs.gbz.layout import Gbwt, GbzContent, PathName, blaming_part, parse_gbz
from wheelermap_cli.graphs.graph import (
    MAX_SEGMENTS,
    NOT_A_LETTER,
    SEQUENCE_CODES,
    Graph,
    PathList,
    Segments,
    Survey,
    can_match,
    numerals,
    renumber_visited,
    select_names,
    select_segments,
)

LONG_RECORD = 512  # bytes; among a thousand haplotypes, little but a repeat has so many runs
_MOVES_AT_ONCE = 1 << 24  # between two looks at signals and the progress bar
_LETTERS_AT_ONCE = 1 << 16


class GbzGraph:
    """The paths that pass the filters, numbered as in `paths`.

    Segments are those of the GFA that the file was made from or, with `node_ids`, its own nodes.
    """

    def __init__(self, source: Source, paths: PathList, node_ids: bool) -> None:
        self._file, self._paths = source.name, paths
        content = parse_gbz(source)
        if node_ids:
            content = content._replace(translation=None)
        if len(content.sequences) > MAX_SEGMENTS:
            raise DataError(f"{self._file}: has more than {MAX_SEGMENTS:,} nodes, the limit")
        if not content.gbwt.walk_count:
            paths.close()
        self._gbwt = content.gbwt
        with blaming_part(self._file, "graph"):
            self._segments, segment_of = _make_segments(content)
        with blaming_part(self._file, "GBWT"):
            self._records = _open_records(content.gbwt, segment_of)
            is_empty = self._records.empty_paths()
        self._check_visited(content, segment_of)
        self.hides_node_ids = self._hides_node_ids(segment_of)
        self._numbers = _offer_paths(content, is_empty, paths)
        self._step_counts, self.survey = self._survey()
        log.info(f"{self._file}: {counted(len(is_empty), 'path')}{_naming(content, node_ids)}")

    def decode(self, chosen: NDArray[np.int64]) -> Graph:
        """The graph of some paths, whose numbers ascend."""
        starts = np.append(0, np.cumsum(self._step_counts[chosen]))
        steps = np.empty(starts[-1], np.uint32)
        self._follow(StepWriter(self._records, self._numbers[chosen], starts, steps), "decoding")
        visited = renumber_visited(steps, len(self._segments.starts) - 1)
        segments = select_segments(self._segments, visited)
        if not len(segments.names):
            segments = segments._replace(names=numerals(visited + self._gbwt.first_node))
        names, samples = self._paths.names, self._paths.samples
        return Graph(
            segments,
            steps,
            starts,
            np.arange(len(chosen)),
            [names[path] for path in chosen.tolist()],
            [samples[path] for path in chosen.tolist()],
        )

    def content(self) -> list[NDArray[Any] | ByteStrings]:
        """All that the steps and segments follow from."""
        return [self._gbwt.records, np.array([self._gbwt.offset]), self._numbers, *self._segments]

    def _check_visited(self, content: GbzContent, segment_of: NDArray[np.uint32]) -> None:
        if (step := self._records.split_crossing) >= 0:
            raise DataError(
                f"{self._file}: a path enters or leaves a segment midway, at node "
                f"{content.gbwt.first_node + step // 2}; read the file with --node-ids"
            )
        is_visited = self._records.visits[::2] > 0
        with blaming_part(self._file, "graph"):
            if (is_visited & _is_empty(content.sequences)).any():
                raise ValueError("a node on a path has no sequence")
            if content.translation:
                names = content.translation.names
                is_unnamed = _is_empty(names)[segment_of[is_visited]].any()
                if is_unnamed or np.isin(names.data, list(b"\t\r\n")).any():
                    raise ValueError("a segment's name is empty, or holds a tab or a line end")

    def _hides_node_ids(self, segment_of: NDArray[np.uint32]) -> bool:
        """Whether some visited node lies in a segment that is not named by the node's id."""
        if not len(self._segments.names):
            return False
        nodes = np.flatnonzero(self._records.visits[::2])
        names = select_names(self._segments.names, segment_of[nodes].astype(np.int64))
        ids = numerals(nodes + self._gbwt.first_node)
        same_lengths = np.array_equal(names.starts, ids.starts)
        return not (same_lengths and np.array_equal(names.data, ids.data))

    def _survey(self) -> tuple[NDArray[np.int64], Survey]:
        bases, starts, _ = self._segments
        surveyor = Surveyor(self._records, self._numbers, starts, can_match(bases, starts))
        moves = self._follow(surveyor, "measuring")
        # Visits that only follow each other in a circle pass the records' checks.
        steps_of_one_direction = (self._gbwt.visit_count - self._gbwt.walk_count) // 2
        with blaming_part(self._file, "GBWT"):
            if not self._paths.filtered_out and moves != steps_of_one_direction:
                raise ValueError("the paths are not as long as the header says")
        step_counts, roots, lengths, matching = surveyor.results()
        return step_counts, Survey(roots, lengths, matching)

    def _follow(self, lockstep: Lockstep, action: str) -> int:
        """To the ends of its paths; returns the number of nodes on them."""
        total = 0
        with blaming_part(self._file, "GBWT"), progress_bar(f"{action} paths", unit="steps") as bar:
            while moves := lockstep.advance(_MOVES_AT_ONCE):
                bar.update(moves)
                total += moves
        return total


def _make_segments(content: GbzContent) -> tuple[Segments, NDArray[np.uint32]]:
    """The segments, unnamed if they are the nodes; and each node's segment."""
    bases, node_starts = content.sequences.data, content.sequences.starts
    for first in range(0, len(bases), _LETTERS_AT_ONCE):  # in place, as this may be gigabytes
        letters = bases[first : first + _LETTERS_AT_ONCE]
        letters[:] = SEQUENCE_CODES.take(letters)
    if bases.max(initial=0) == NOT_A_LETTER:
        raise ValueError("a sequence holds something other than letters")
    node_count = len(content.sequences)
    if not content.translation:
        nodes = Segments(bases, node_starts, ByteStrings.of([]))
        return nodes, np.arange(node_count, dtype=np.uint32)
    # Segments that no path visits may lie before the first node or after the last.
    stated = content.translation.first_nodes - content.gbwt.first_node
    bounds = stated.clip(0, node_count)
    counts = np.diff(bounds)
    is_whole = (counts == 0) | (counts == np.diff(stated))
    covers = (bounds[0], bounds[-1]) == (0, node_count)
    if not covers or counts.min() < 0 or not is_whole.all() or len(counts) > MAX_SEGMENTS:
        raise ValueError("the segments do not cover the nodes")
    segments = Segments(bases, node_starts[bounds], content.translation.names)
    return segments, np.repeat(np.arange(len(counts), dtype=np.uint32), counts)


def _open_records(gbwt: Gbwt, segment_of: NDArray[np.uint32]) -> Records:
    records = Records(gbwt.records, gbwt.offset, segment_of, LONG_RECORD)
    visit_count = records.walk_count + int(records.visits.sum(dtype=np.uint64))
    if (records.walk_count, visit_count) != (gbwt.walk_count, gbwt.visit_count):
        raise ValueError("the paths are not as many, or as long, as the header says")
    return records


def _offer_paths(
    content: GbzContent, is_empty: NDArray[np.bool_], paths: PathList
) -> NDArray[np.int64]:
    """The numbers in the file of the paths that are kept."""
    numerals = (b"%d" % number for number in range(len(is_empty)))
    names = content.path_names or [PathName(numeral, numeral) for numeral in numerals]
    offered = zip(names, is_empty.tolist(), strict=True)
    kept = np.flatnonzero([paths.offer(path.name, empty, path.sample) for path, empty in offered])
    paths.reference_samples += content.gbwt.reference_samples
    paths.close()
    return kept


def _naming(content: GbzContent, node_ids: bool) -> str:
    if content.translation:
        return "; segments have their GFA's names, not the node ids that vg's tools expect"
    return "; segments are the GBZ's own nodes" if node_ids else ""


def _is_empty(strings: ByteStrings) -> NDArray[np.bool_]:
    return np.equal(strings.starts[1:], strings.starts[:-1])
