"""From a graph or tags bundle to its index, to the indexes of its shards, or to an estimate."""

import shutil
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from wheelermap_cli.bundle import BundleWriter, create_bundle, open_bundle
from wheelermap_cli.construct.build import TooLargeError, build_index
from wheelermap_cli.construct.estimate import Needs, ParseSize, measure_parse
from wheelermap_cli.construct.join.estimate import joined_needs
from wheelermap_cli.construct.parse.parsing import MAX_ENTRIES
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.core.allowance import allowed_memory
from wheelermap_cli.core.progress import log
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.publish import scratch_directory
from wheelermap_cli.jobs.join import join_into
from wheelermap_cli.jobs.tags import log_counts, log_shortfall, write_graph, write_shard
from wheelermap_cli.output.summary import peak_memory
from wheelermap_cli.shards.budget import Budget, split_to_fit
from wheelermap_cli.shards.directory import IndexDirectory, index_directory, shard_name
from wheelermap_cli.shards.split import Split, split_evenly
from wheelermap_cli.tagging.extract import input_name, open_paths
from wheelermap_cli.tagging.pangenome import Pangenome, Shard
from wheelermap_cli.tagging.path_sets import EncodedPaths, LoadedPaths, PathSet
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


def build(request: BuildRequest, output: str, force: bool) -> None:
    if request.is_sharded and not request.join:
        with index_directory(output, force) as directory:
            _build_shards(request, lambda: _open(request), directory)
    elif request.is_sharded:
        _build_and_join(request, lambda: _open(request), output, force)
    elif too_large := _build_in_one_pass(request, output, force):
        log.info(f"{request.name}: is too large for one pass, so it is built in shards")
        _build_and_join(request, too_large.pop, output, force)


def estimate(request: BuildRequest) -> dict[str, int]:
    """What `build` would need at its peak, and what it would leave."""
    paths, frequencies = _open(request), len(request.frequencies)
    if not request.is_sharded and not _is_clearly_too_large(request, paths, None):
        with suppress(OverflowError):
            size = measure_parse(paths.whole(), request.forward_only)
            size.check_limits()
            return _as_json(size.needs(frequencies))

    def needs_of(pangenome: Pangenome) -> tuple[Needs, int]:
        with _refusing_excess(f"{request.name}:", "more --shards, fewer paths (--include)"):
            size = measure_parse(pangenome, request.forward_only)
            size.check_limits()
        return size.needs(frequencies), rough_size(pangenome)

    split = _split(request, paths)
    needs, parked = zip(*(needs_of(split.pangenome(s)) for s in split.shards), strict=True)
    memory, scratch, _ = map(max, zip(*needs, strict=True))
    total = Needs(memory, scratch + sum(parked), sum(own.index for own in needs))
    if len(needs) > 1 and (request.join or not request.is_sharded):
        joining = joined_needs(needs, request.threads)
        total = Needs(
            max(memory, joining.memory), max(total.scratch, joining.scratch), joining.index
        )
    return _as_json(total) | {"shards": len(needs)}


def _as_json(needs: Needs) -> dict[str, int]:
    return {
        # Reading and parsing, which have just been done, may take more than the later phases.
        "memory_bytes": max(peak_memory() * 11 // 10, needs.memory),
        "scratch_bytes": needs.scratch,
        "index_bytes": needs.index,
    }


def _build_in_one_pass(request: BuildRequest, output: str, force: bool) -> list[PathSet]:
    """If the graph is too large for that, returns it: in a list, so that it can be let go of."""
    memory, too_large = allowed_memory(), []

    def load() -> Pangenome:
        if _is_clearly_too_large(request, paths := _open(request), memory):
            too_large.append(paths)
            raise OverflowError
        return paths.whole()

    try:
        with _new_index(output, force) as writer:
            _build_one(request, load, request.name, writer, memory)
    except TooLargeError as error:
        if error.pangenome.shard:  # its place among the others would be lost
            raise
        too_large.append(LoadedPaths(error.pangenome))
    except OverflowError:
        if not too_large:
            raise
    return too_large


def _is_clearly_too_large(request: BuildRequest, paths: PathSet, memory: int | None) -> bool:
    """For a GBZ, by its length alone: decoding all of its steps might already be too much."""
    if not isinstance(paths, EncodedPaths):
        return False
    letters = int(paths.survey().lengths.sum()) * (1 if request.forward_only else 2)
    size = ParseSize(entries=letters // Tuning().spacing)
    return size.entries > MAX_ENTRIES or bool(memory and size.needs().memory > memory)


def _build_and_join(
    request: BuildRequest, open_graph: Callable[[], PathSet], output: str, force: bool
) -> None:
    """The shards wait beside the output under a fixed name, so that a second run finds them."""
    target = Path(output).resolve()
    folder = target.with_name(f".{target.name}.shards")
    with _new_index(output, force) as writer:
        with index_directory(folder, force=True) as directory:
            is_sharded = _build_shards(request, open_graph, directory, writer)
        if is_sharded:
            memory = request.max_memory or allowed_memory()
            join_into(writer, [folder], request.threads, request.tmp_dir, memory)
    shutil.rmtree(folder, ignore_errors=True)


def _build_shards(
    request: BuildRequest,
    open_graph: Callable[[], PathSet],
    directory: IndexDirectory,
    whole: BundleWriter | None = None,
) -> bool:
    """False if the graph has one shard only, and so has gone straight to `whole`."""
    with scratch_directory(request.tmp_dir) as scratch:
        split = _split(request, open_graph())
        if whole and len(split.shards) == 1:
            graph = [replace(split.pangenome(split.shards[0]), shard=None)]
            del split
            _build_one(request, graph.pop, request.name, whole)
            return False
        missing = _park_missing_shards(request, split, directory, scratch)
        del split
        for shard in missing:
            log.info(f"building shard {shard.number + 1} of {shard.count}")
            load = partial(_unpark, scratch / shard_name(shard.number, "tags"))
            with _new_index(directory.place_for(shard), force=True) as writer:
                _build_one(request, load, f"shard {shard.number} of {request.name}", writer)
    return True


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
        return open_paths(request.files, tmp_dir=request.tmp_dir, **request.reading)
    pangenome = load_tags(request.files[0])
    if pangenome.shard and request.is_sharded:
        raise DataError(f"{request.name}: is a shard already; cut the whole graph into more shards")
    if gfa := request.reading.get("gfa"):
        write_graph(pangenome, gfa)
    return LoadedPaths(pangenome)


def _split(request: BuildRequest, paths: PathSet) -> Split:
    if not request.shards:
        memory = request.max_memory or allowed_memory()
        is_firm = bool(request.max_memory)
        budget = Budget(memory, request.forward_only, len(request.frequencies), is_firm)
        with _refusing_excess(f"{request.name}: a component", "fewer paths (--include)"):
            return split_to_fit(paths, budget, request.name)
    split = split_evenly(paths, request.shards, indexable=True)
    log_shortfall(len(split.shards), request.shards)
    return split


def _park_missing_shards(
    request: BuildRequest, split: Split, directory: IndexDirectory, scratch: Path
) -> list[Shard]:
    """Write them as tags bundles, so that the graph is out of memory when the builds start."""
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


@contextmanager
def _new_index(output: str | Path, force: bool) -> Iterator[BundleWriter]:
    with create_bundle(output, "index", force) as writer:
        yield writer
    log_counts(output, writer.attributes["counts"])


def _build_one(
    request: BuildRequest,
    load: Callable[[], Pangenome],
    name: str,
    writer: BundleWriter,
    memory: int | None = None,
) -> None:
    build_index(
        load,
        writer,
        name=name,
        forward_only=request.forward_only,
        min_freq=request.min_freq,
        threads=request.threads,
        tmp_dir=request.tmp_dir,
        memory=memory,
    )
