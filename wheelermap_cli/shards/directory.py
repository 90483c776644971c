"""The directory that `split` fills: no shard appears in it before all are written."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from wheelermap_cli.bundle import is_bundle
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.publish import StrPath, blaming, staging_directory

_SHARD_NAME = re.compile(r"shard-\d+\.zarr")


def shard_name(number: int) -> str:
    return f"shard-{number:03}.zarr"


@contextmanager
def create_shard_directory(path: StrPath, force: bool) -> Iterator[Path]:
    """Check the path now, and yield a draft whose shards go there if the block succeeds."""
    final = Path(path)
    if str(final) == "-":
        raise OptionError("shards are directories and cannot go to standard output")
    _replaceable_shards(final, force)
    with staging_directory(final / "shards" if final.exists() else final) as staging:
        draft = staging / "new"
        with blaming(final, always=True):
            draft.mkdir()
        yield draft
        old_shards = _replaceable_shards(final, force)
        with blaming(final, always=True):
            if not final.exists():
                draft.rename(final.resolve())
                return
            # All the old ones go, or some would outlive a split into fewer shards.
            moves = [(shard, staging / shard.name) for shard in old_shards]
            _move_all(moves + [(shard, final / shard.name) for shard in sorted(draft.iterdir())])


def _replaceable_shards(directory: Path, force: bool) -> list[Path]:
    if not directory.exists():
        return []
    if not directory.is_dir() or is_bundle(directory):
        raise DataError(f"{directory}: exists and is no directory for shards; change -o")
    shards = sorted(entry for entry in directory.iterdir() if _SHARD_NAME.fullmatch(entry.name))
    for shard in shards:
        if not is_bundle(shard):
            raise DataError(f"{shard}: is not a bundle, so it is never replaced; change -o")
    if shards and not force:
        raise DataError(f"{directory}: holds shards already; replace them with --force")
    return shards


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Make every move or, on a failure, none."""
    started = []
    try:
        for origin, target in moves:
            started.append((origin, target))
            origin.rename(target)
    except BaseException:
        for origin, target in reversed(started):
            if not origin.exists():
                target.rename(origin)
        raise
