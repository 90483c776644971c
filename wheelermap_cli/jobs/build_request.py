"""What `build` is asked for, and how its graph is opened and cut: for a build or an estimate."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wheelermap_cli.construct.estimate import ParseSize
from wheelermap_cli.construct.parse.parsing import MAX_ENTRIES
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.core.allowance import allowed_memory
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.jobs.tags import log_shortfall, write_graph
from wheelermap_cli.shards.budget import Budget, split_to_fit
from wheelermap_cli.shards.split import Split, split_evenly
from wheelermap_cli.tagging.extract import input_name, open_paths
from wheelermap_cli.tagging.path_sets import EncodedPaths, LoadedPaths, PathSet
from wheelermap_cli.tagging.store import load_tags


@dataclass(frozen=True)
class BuildRequest:
    files: Sequence[str]  # a tags bundle, a graph or FASTA files
    reading: dict[str, Any]  # the keywords of `open_paths`
    forward_only: bool = False
    min_freq: Collection[int] = ()
    shards: int | None = None
    max_memory: int | None = None  # bytes
    threads: int = 1
    tmp_dir: str | None = None
    join: bool = False

    def __post_init__(self) -> None:
        if self.shards and self.max_memory:
            raise OptionError("--max-memory chooses the number of shards, so leave out --shards")
        given = [name for name, value in self.reading.items() if value and name != "gfa"]
        if self.reads_bundle and given:
            option = given[0].replace("_", "-")
            raise OptionError(f"--{option} is for a graph; a bundle got its tags from extract-tags")

    @property
    def name(self) -> str:
        return input_name(self.files)

    @property
    def reads_bundle(self) -> bool:
        return len(self.files) == 1 and Path(self.files[0]).is_dir()

    @property
    def is_sharded(self) -> bool:
        return bool(self.shards or self.max_memory)

    @property
    def frequencies(self) -> list[int]:
        """Those that get a Triple array: every tag passes 1."""
        return sorted(set(self.min_freq) - {1})


def open_graph(request: BuildRequest) -> PathSet:
    if not request.reads_bundle:
        return open_paths(request.files, tmp_dir=request.tmp_dir, **request.reading)
    pangenome = load_tags(request.files[0])
    if pangenome.shard and request.is_sharded:
        raise DataError(f"{request.name}: is a shard already; cut the whole graph into more shards")
    if gfa := request.reading.get("gfa"):
        write_graph(pangenome, gfa)
    return LoadedPaths(pangenome)


def split_graph(request: BuildRequest, paths: PathSet) -> Split:
    if not request.shards:
        memory = request.max_memory or allowed_memory()
        is_firm = bool(request.max_memory)
        budget = Budget(memory, request.forward_only, len(request.frequencies), is_firm)
        with refusing_excess(f"{request.name}: a component", "fewer paths (--include)"):
            return split_to_fit(paths, budget, request.name)
    split = split_evenly(paths, request.shards, indexable=True)
    log_shortfall(len(split.shards), request.shards)
    return split


def is_clearly_too_large(request: BuildRequest, paths: PathSet, memory: int | None) -> bool:
    """For a GBZ, by its length alone: decoding all of its steps might already be too much."""
    if not isinstance(paths, EncodedPaths):
        return False
    letters = int(paths.survey().lengths.sum()) * (1 if request.forward_only else 2)
    size = ParseSize(entries=letters // Tuning().spacing)
    return size.entries > MAX_ENTRIES or bool(memory and size.needs().memory > memory)


@contextmanager
def refusing_excess(subject: str, remedies: str) -> Iterator[None]:
    try:
        yield
    except OverflowError as excess:
        raise DataError(
            f"{subject} has over {excess}, too many for one index; try {remedies} or --forward-only"
        ) from None
