"""The phases that a build and a join share: from the runs and the grammar to all the rest."""

from collections.abc import Sequence

from wheelermap_cli.construct.bwt.rlbwt import write_rlbwt
from wheelermap_cli.construct.bwt.samples import write_neighbours
from wheelermap_cli.construct.filter.kmers import write_filter
from wheelermap_cli.construct.runs.collecting import Runs
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.tags.structures import write_tag_structures
from wheelermap_cli.construct.writer import IndexWriter


def write_structures(
    out: IndexWriter,
    runs: Runs,
    text_length: int,
    frequencies: Sequence[int],
    scratch: Scratch,
    threads: int,
    tuning: Tuning,
) -> None:
    """No array in memory grows with the text. Each structure can have a thread."""
    out.counts["t"] = len(runs.tags.lengths)
    out.partition("tag_runs/starts", runs.tags.lengths)  # first, as the leaps read it
    scratch.side_by_side(
        [
            lambda: write_rlbwt(out, runs, text_length, scratch, tuning),
            lambda: write_tag_structures(out, runs, frequencies, scratch, tuning),
            lambda: write_neighbours(out, runs.bwt, text_length, tuning.sample_rate, scratch),
            lambda: write_filter(out, scratch, tuning),
        ],
        threads,
    )
    out.sort_parameters()
