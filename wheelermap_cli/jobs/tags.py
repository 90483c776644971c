"""From a graph to tags bundles: one, or one per shard."""

from contextlib import nullcontext
from pathlib import Path
from typing import Any

import numpy as np

from wheelermap_cli.bundle import create_bundle
from wheelermap_cli.core.progress import log
from wheelermap_cli.files.publish import blaming, open_output
from wheelermap_cli.graphs.gfa.writer import write_gfa
from wheelermap_cli.graphs.graph import Graph, Segments, numerals
from wheelermap_cli.shards.directory import create_shard_directory, shard_name
from wheelermap_cli.shards.split import Split, split_evenly
from wheelermap_cli.tagging.extract import Files, open_paths, read_pangenome
from wheelermap_cli.tagging.pangenome import Pangenome, Shard
from wheelermap_cli.tagging.store import write_tags
from wheelermap_cli.tagging.table import write_table


def extract_tags(
    graph: Files, output: str, *, force: bool, tsv: str | None, **reading: Any
) -> None:
    with (
        nullcontext() if tsv is None else open_output(tsv) as table,
        create_bundle(output, "tags", force) as writer,
    ):
        pangenome = read_pangenome(graph, **reading)
        write_tags(writer, pangenome)
        if table is not None:
            write_table(table, pangenome)
            table.flush()  # so that a full disk shows before the bundle is published
    log_counts(output, writer.attributes["counts"])


def split_graph(graph: Files, output: str, *, shards: int, force: bool, **reading: Any) -> None:
    with create_shard_directory(output, force) as draft:
        split = split_evenly(open_paths(graph, **reading), shards)
        with blaming(output, always=True):
            counts = [write_shard(split, shard, draft) for shard in split.shards]
    for number, own in enumerate(counts):
        log_counts(Path(output, shard_name(number, "tags")), own)
    log_shortfall(len(counts), shards)


def write_shard(split: Split, shard: Shard, directory: Path) -> dict[str, int]:
    """Returns its counts. Its steps are in memory only during the call."""
    with create_bundle(directory / shard_name(shard.number, "tags"), "tags") as writer:
        write_tags(writer, split.pangenome(shard))
    return dict(writer.attributes["counts"])


def write_graph(pangenome: Pangenome, gfa: str) -> None:
    """For a tags bundle. Segments are numbered unless its tags are places, which name them."""
    names = pangenome.segment_names
    names = names if len(names) else numerals(np.arange(1, len(pangenome.segment_starts)))
    graph = Graph(
        Segments(pangenome.bases, pangenome.segment_starts, names),
        pangenome.steps,
        pangenome.walk_starts,
        pangenome.walk_paths,
        list(pangenome.path_names),
        list(pangenome.samples()),
        pangenome.walk_gaps,
    )
    references = [name.encode(errors="surrogateescape") for name in pangenome.reference_samples]
    with open_output(gfa) as file:
        write_gfa(file, [graph], references)


def log_shortfall(count: int, wanted: int) -> None:
    if count < wanted:
        log.info(f"{count} of {wanted} shards, as the graph has no more components")


def log_counts(bundle: str | Path, counts: dict[str, int]) -> None:
    log.info(f"{bundle}: " + ", ".join(f"{name} {count:,}" for name, count in counts.items()))
