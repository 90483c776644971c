"""From the indexes of a graph's shards to one index, or to an estimate."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from wheelermap_cli.bundle import Bundle, BundleWriter, create_bundle, open_bundle
from wheelermap_cli.construct.estimate import MAX_ROWS
from wheelermap_cli.construct.join.estimate import join_needs
from wheelermap_cli.construct.join.join import common_frequencies, join_indexes
from wheelermap_cli.construct.older.format_1 import convert_index
from wheelermap_cli.core.allowance import allowed_memory
from wheelermap_cli.core.progress import log, phases_unlogged
from wheelermap_cli.core.threads import Workers
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.publish import StrPath, scratch_directory, warn_if_short_of_room
from wheelermap_cli.index.structures import Index
from wheelermap_cli.jobs.tags import log_counts
from wheelermap_cli.shards.folder import open_shards
from wheelermap_cli.shards.overlap import shared_share

_RELATED = 0.3  # chromosomes share a far smaller part of their sequence


def join(
    paths: Sequence[str], output: str, *, force: bool, threads: int, tmp_dir: str | None
) -> None:
    target = Path(output).resolve()
    for path in (Path(own).resolve() for own in paths):
        if target.is_relative_to(path) or path.is_relative_to(target):
            raise OptionError(f"-o {output} would write into or over {path}; choose another name")
    with create_bundle(output, "index", force) as writer:
        join_into(writer, paths, threads, tmp_dir, allowed_memory())
    log_counts(output, writer.attributes["counts"])


def estimate(paths: Sequence[str], threads: int) -> dict[str, int]:
    shards = open_shards(paths)
    needs = join_needs(shards, threads)
    _warn_of_surprises(shards)
    return {
        "memory_bytes": needs.held + needs.mapped,
        "held_bytes": needs.held,
        "mapped_bytes": needs.mapped,
        "scratch_bytes": needs.scratch,
        "index_bytes": needs.index,
        "shards": len(shards),
    }


def join_into(
    writer: BundleWriter, paths: Sequence[StrPath], threads: int, tmp_dir: str | None, memory: int
) -> None:
    with scratch_directory(tmp_dir) as scratch:

        def checked_shards() -> list[tuple[Bundle, str]]:
            shards = open_shards(paths)
            needs = join_needs(shards, threads)
            log.info(f"estimate: {needs}")
            warn_if_short_of_room(scratch, needs.scratch)
            if needs.held + needs.mapped > memory:
                log.warning(
                    f"the files that the join reads at random ({needs.mapped / 2**30:.2f} GiB) do "
                    f"not fit in {memory / 2**30:.2f} GiB beside it, so it may wait for the disk"
                )
            with closing(Workers(threads)) as workers:
                list(workers.map(Bundle.verify, shards))
            _warn_of_surprises(shards)
            return [(_usable(own, scratch, threads), str(own.path)) for own in shards]

        try:
            join_indexes(checked_shards, writer, threads=threads, tmp_dir=tmp_dir)
        except OverflowError as excess:
            raise DataError(
                f"{paths[0]}: joined, it has over {excess}, too many for one index; "
                "query the shards as a folder"
            ) from None


def _usable(shard: Bundle, scratch: Path, threads: int) -> Bundle:
    if shard.needs_conversion:
        log.info(f"{shard.path}: converting it from format {shard.version}")
        path = scratch / str(shard.attributes["shard"]["number"])
        with create_bundle(path, "index") as writer, phases_unlogged():
            convert_index(shard, writer, threads=threads, tmp_dir=scratch)
        shard = open_bundle(path)
    shard.hold_all()
    return shard


def _warn_of_surprises(shards: Sequence[Bundle]) -> None:
    kept = common_frequencies(shards)
    if lost := {f for own in shards for f in own.attributes["parameters"]["min_freq"]} - set(kept):
        log.warning(
            f"only some shards have --min-freq {', '.join(map(str, sorted(lost)))}, so the joined "
            "index answers that without a Triple array"
        )
    if (runs := sum(own.attributes["counts"]["r"] for own in shards)) >= MAX_ROWS:
        log.warning(
            f"the shards have {runs:,} runs of the BWT, and an index holds under {MAX_ROWS:,}; "
            "unless they share much of their sequence, the join will fail"
        )
    indexes = [Index(own, str(own.path)) for own in shards if not own.needs_conversion]
    if (share := shared_share(indexes)) > _RELATED:
        log.warning(
            f"about {share:.0%} of each shard's sequence is in another too, so the join's time "
            "grows with the haplotypes' total length"
        )
