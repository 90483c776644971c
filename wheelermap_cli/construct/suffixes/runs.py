"""Passes once over the sorted suffixes, and leaves the runs of the BWT and of the tags on disk."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.structures._triples import Staircases
from wheelermap_cli.construct.suffixes._runs import BwtRuns, TagRuns
from wheelermap_cli.construct.suffixes._stream import SuffixStream
from wheelermap_cli.core.progress import progress_bar
from wheelermap_cli.core.threads import ordered_chunks


def collect_runs(
    stream: SuffixStream,
    chunk_starts: range,
    fragment_ends: NDArray[np.int64],
    frequencies: Sequence[int],
    scratch: Scratch,
    threads: int,
) -> None:
    bwt, tags = BwtRuns(), TagRuns(fragment_ends)
    consumers: list[BwtRuns | TagRuns | Staircases] = [bwt, tags]
    columns = {
        "bwt_starts": bwt.starts,
        "bwt_letters": bwt.letters,
        "bwt_thresholds": bwt.thresholds,
        "bwt_samples": bwt.samples,
        "tag_starts": tags.starts,
        "tags": tags.tags,
        "tag_samples": tags.samples,
        "common": tags.common,
    }
    if frequencies:
        staircases = Staircases(max(frequencies))
        consumers.append(staircases)
        columns |= {"steps": staircases.steps, "step_starts": staircases.starts}

    def drain() -> None:
        for name, vector in columns.items():
            scratch.drain(name, vector)

    def blocks_from(start: int) -> list[NDArray[np.void]]:
        return [stream.blocks(start, start + chunk_starts.step)]

    with (
        progress_bar("finding runs", len(chunk_starts) * chunk_starts.step, "suffixes") as bar,
        ordered_chunks(blocks_from, chunk_starts, threads) as chunks,
    ):
        for blocks in chunks:
            for consumer in consumers:
                consumer.consume(blocks)
            drain()
            bar.update(chunk_starts.step)
    for consumer in consumers:
        consumer.finish()
    drain()
