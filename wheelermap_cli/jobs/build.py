"""From a graph or tags bundle to its index, or to what building that would take."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from wheelermap_cli.bundle import create_bundle
from wheelermap_cli.construct.build import build_index
from wheelermap_cli.construct.estimate import measure_parse
from wheelermap_cli.errors import OptionError
from wheelermap_cli.jobs.tags import log_counts
from wheelermap_cli.tagging.extract import input_name, read_pangenome
from wheelermap_cli.tagging.pangenome import Pangenome
from wheelermap_cli.tagging.store import load_tags


def build(
    tags: Sequence[str],
    output: str,
    *,
    force: bool,
    forward_only: bool,
    min_freq: Collection[int],
    threads: int,
    tmp_dir: str | None,
    **reading: Any,
) -> None:
    load = _loader(tags, reading)
    with create_bundle(output, "index", force) as writer:
        build_index(
            load,
            writer,
            name=input_name(tags),
            forward_only=forward_only,
            min_freq=min_freq,
            threads=threads,
            tmp_dir=tmp_dir,
        )
    log_counts(output, writer.attributes["counts"])


def estimate(
    tags: Sequence[str], *, forward_only: bool, min_freq: Collection[int], **reading: Any
) -> dict[str, int]:
    size = measure_parse(_loader(tags, reading)(), forward_only)
    needs = size.needs(len(set(min_freq) - {1}))
    return {
        "memory_bytes": needs.memory,
        "scratch_bytes": needs.scratch,
        "index_bytes": needs.index,
    }


def _loader(tags: Sequence[str], reading: dict[str, Any]) -> Callable[[], Pangenome]:
    if len(tags) > 1 or not Path(tags[0]).is_dir():
        return partial(read_pangenome, tags, **reading)
    if given := [name for name, value in reading.items() if value not in (None, False)]:
        option = given[0].replace("_", "-")
        raise OptionError(f"--{option} is for a graph; a bundle got its tags from extract-tags")
    return partial(load_tags, tags[0])
