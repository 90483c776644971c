"""From a graph or tags bundle to its index, or to the indexes of its shards."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

from wheelermap_cli.bundle import BundleWriter, create_bundle, open_bundle
from wheelermap_cli.construct.build import TooLargeError, build_index
from wheelermap_cli.core.allowance import allowed_memory
from wheelermap_cli.core.progress import log
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.publish import scratch_directory
from wheelermap_cli.jobs.build_request import (
    BuildRequest,
    is_clearly_too_large,
    open_graph,
    split_graph,
)
from wheelermap_cli.jobs.join import join_into
from wheelermap_cli.jobs.tags import log_counts, write_shard
from wheelermap_cli.output.summary import peak_memory
from wheelermap_cli.shards.directory import IndexDirectory, index_directory, shard_name
from wheelermap_cli.shards.split import Split
from wheelermap_cli.tagging.pangenome import Pangenome, Shard
from wheelermap_cli.tagging.path_sets import PathSet
from wheelermap_cli.tagging.store import load_tags


def build(request: BuildRequest, output: str, force: bool) -> None:
    if request.is_sharded and not request.join:
        with index_directory(output, force) as directory:
            _build_shards(request, lambda: open_graph(request), directory)
    elif request.is_sharded:
        _build_and_join(request, lambda: open_graph(request), output, force)
    elif too_large := _build_in_one_pass(request, output, force):
        log.info(f"{request.name}: is too large for one pass, so it is built in shards")
        _build_and_join(request, too_large.pop, output, force)


def _build_in_one_pass(request: BuildRequest, output: str, force: bool) -> list[PathSet]:
    """If the graph is too large for that, returns it: in a list, so that it can be let go of."""
    memory = allowed_memory()

    def load() -> Pangenome:
        if is_clearly_too_large(request, paths := open_graph(request), memory):
            raise TooLargeError(f"{request.name}: is too large for one pass", paths)
        return paths.whole()

    try:
        with _new_index(output, force) as writer:
            _build_one(request, load, request.name, writer, memory)
    except TooLargeError as error:
        return [error.paths]
    return []


def _build_and_join(
    request: BuildRequest, load_paths: Callable[[], PathSet], output: str, force: bool
) -> None:
    """The shards wait beside the output under a fixed name, so that a second run finds them."""
    target = Path(output).resolve()
    folder = target.with_name(f".{target.name}.shards")
    with _new_index(output, force) as writer:
        with index_directory(folder, force=True) as directory:
            is_sharded = _build_shards(request, load_paths, directory, writer)
        if is_sharded:
            memory = request.max_memory or allowed_memory()
            join_into(writer, [folder], request.threads, request.tmp_dir, memory)
    shutil.rmtree(folder, ignore_errors=True)


def _build_shards(
    request: BuildRequest,
    load_paths: Callable[[], PathSet],
    directory: IndexDirectory,
    whole: BundleWriter | None = None,
) -> bool:
    """False if the graph has one shard only, and so has gone straight to `whole`."""
    with scratch_directory(request.tmp_dir) as scratch:
        split = split_graph(request, load_paths())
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
