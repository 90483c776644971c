"""From a graph or tags bundle to its index, to the indexes of its shards, or to an estimate."""

import shutil
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any

from wheelermap_cli.bundle import create_bundle, open_bundle
from wheelermap_cli.construct.build import build_index
from wheelermap_cli.construct.estimate import Needs, measure_parse
from wheelermap_cli.core.progress import log
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.publish import scratch_directory
from wheelermap_cli.jobs.tags import log_counts, log_shortfall, write_shard
from wheelermap_cli.output.summary import peak_memory
from wheelermap_cli.shards.budget import Budget, split_to_fit
from wheelermap_cli.shards.directory import IndexDirectory, index_directory, shard_name
from wheelermap_cli.shards.split import Split, split_evenly
from wheelermap_cli.tagging.extract import input_name, open_paths
from wheelermap_cli.tagging.pangenome import Pangenome, Shard
from wheelermap_cli.tagging.path_sets import LoadedPaths, PathSet
from wheelermap_cli.tagging.store import load_tags, rough_size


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

    def __post_init__(self) -> None:
        if self.shards and self.max_memory:
            raise OptionError("--max-memory chooses the number of shards, so leave out --shards")
        given = [name for name, value in self.reading.items() if value not in (None, False)]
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


def build(request: BuildRequest, output: str, force: bool) -> None:
    if not request.is_sharded:
        _build_one(request, lambda: _open(request).whole(), request.name, output, force)
        return
    with index_directory(output, force) as directory, scratch_directory(request.tmp_dir) as scratch:
        for shard in _park_missing_shards(request, directory, scratch):
            log.info(f"building shard {shard.number + 1} of {shard.count}")
            load = partial(_unpark, scratch / shard_name(shard.number, "tags"))
            name = f"shard {shard.number} of {request.name}"
            _build_one(request, load, name, directory.place_for(shard), force=True)


def estimate(request: BuildRequest) -> dict[str, int]:
    """What `build` would need at its peak, and what it would leave."""

    def needs_of(pangenome: Pangenome) -> tuple[Needs, int]:
        with _refusing_excess(f"{request.name}:", "more --shards, fewer paths (--include)"):
            size = measure_parse(pangenome, request.forward_only)
            size.check_limits()
        return size.needs(len(request.frequencies)), rough_size(pangenome)

    if request.is_sharded:
        split = _split(request)
        needs, parked = zip(*(needs_of(split.pangenome(s)) for s in split.shards), strict=True)
    else:
        needs, parked = (needs_of(_open(request).whole())[0],), ()
    return {
        # Reading and parsing, which have just been done, may take more than the later phases.
        "memory_bytes": max(peak_memory() * 11 // 10, *(own.memory for own in needs)),
        "scratch_bytes": max(own.scratch for own in needs) + sum(parked),
        "index_bytes": sum(own.index for own in needs),
    } | ({"shards": len(needs)} if request.is_sharded else {})


@contextmanager
def _refusing_excess(subject: str, remedies: str) -> Iterator[None]:
    try:
        yield
    except OverflowError as excess:
        raise DataError(
            f"{subject} has over {excess}, too many for one index; try {remedies} or --forward-only"
        ) from None


def _open(request: BuildRequest) -> PathSet:
    if not request.reads_bundle:
        return open_paths(request.files, **request.reading)
    pangenome = load_tags(request.files[0])
    if pangenome.shard and request.is_sharded:
        raise DataError(f"{request.name}: is a shard already; cut the whole graph into more shards")
    return LoadedPaths(pangenome)


def _split(request: BuildRequest) -> Split:
    paths = _open(request)
    if request.max_memory:
        budget = Budget(request.max_memory, request.forward_only, len(request.frequencies))
        with _refusing_excess(f"{request.name}: a component", "fewer paths (--include)"):
            return split_to_fit(paths, budget, request.name)
    assert request.shards
    split = split_evenly(paths, request.shards, indexable=True)
    log_shortfall(len(split.shards), request.shards)
    return split


def _park_missing_shards(
    request: BuildRequest, directory: IndexDirectory, scratch: Path
) -> list[Shard]:
    """Write them as tags bundles, so that the graph is out of memory when the builds start."""
    split = _split(request)
    missing = directory.plan(split.shards, partial(_is_built, request))
    if kept := len(split.shards) - len(missing):
        log.info(f"{directory.path}: keeping {kept} of {len(split.shards)} shards, built earlier")
    for shard in missing:
        write_shard(split, shard, scratch)
    if request.max_memory and peak_memory() > request.max_memory:
        log.warning(
            f"{request.name}: reading and cutting it took {peak_memory() / 2**30:.2f} GiB, "
            "more than --max-memory; a GBZ needs the least"
        )
    return missing


def _unpark(path: Path) -> Pangenome:
    pangenome = load_tags(path)
    shutil.rmtree(path)
    return pangenome


def _is_built(request: BuildRequest, path: Path, shard: Shard) -> bool:
    """Whether the path holds, undamaged, what building the shard would give."""
    with suppress(DataError):
        bundle = open_bundle(path, "index")
        found = bundle.attributes
        if (
            not bundle.needs_conversion
            and found["shard"] == asdict(shard)
            and found["forward_only"] == request.forward_only
            and found["parameters"]["min_freq"] == request.frequencies
        ):
            bundle.verify()
            return True
    return False


def _build_one(
    request: BuildRequest, load: Callable[[], Pangenome], name: str, output: str | Path, force: bool
) -> None:
    with create_bundle(output, "index", force) as writer:
        build_index(
            load,
            writer,
            name=name,
            forward_only=request.forward_only,
            min_freq=request.min_freq,
            threads=request.threads,
            tmp_dir=request.tmp_dir,
        )
    log_counts(output, writer.attributes["counts"])
