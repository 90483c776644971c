"""What can be asked of any paths that are in memory, with or without tags."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.graphs._components import path_components
from wheelermap_cli.graphs._steps import gather, walk_lengths
from wheelermap_cli.graphs.graph import (
    Segments,
    Survey,
    can_match,
    renumber_visited,
    select_segments,
)


class Walks(NamedTuple):
    """The fields of these names in `Graph` and `Pangenome`."""

    segments: Segments
    steps: NDArray[np.uint32]
    walk_starts: NDArray[np.int64]
    walk_paths: NDArray[np.int64]
    walk_gaps: NDArray[np.int64] | None

    def path_starts(self) -> NDArray[np.int64]:
        """Into the steps, with the end appended."""
        first_walks = np.searchsorted(self.walk_paths, np.arange(self.walk_paths[-1] + 2))
        return self.walk_starts[first_walks]

    def survey(self) -> Survey:
        bases, segment_starts, _ = self.segments
        starts = self.path_starts()
        matching_before = np.append(0, np.cumsum(can_match(bases, segment_starts)))
        return Survey(
            path_components(self.steps, starts, len(segment_starts) - 1),
            walk_lengths(self.steps, starts, segment_starts),
            walk_lengths(self.steps, starts, matching_before) > 0,
        )

    def select(self, paths: NDArray[np.int64]) -> tuple["Walks", NDArray[np.int64]]:
        """Some paths, whose numbers ascend; and the old numbers of the segments that they keep."""
        walks = np.flatnonzero(np.isin(self.walk_paths, paths))
        steps, walk_starts = gather(self.steps, self.walk_starts, walks)
        visited = renumber_visited(steps, len(self.segments.starts) - 1)
        return Walks(
            select_segments(self.segments, visited),
            steps,
            walk_starts,
            np.searchsorted(paths, self.walk_paths[walks]),
            None if self.walk_gaps is None else self.walk_gaps[walks],
        ), visited
