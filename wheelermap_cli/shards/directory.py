"""The directories that `split` and `build --shards` fill with a bundle per shard."""

import os
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wheelermap_cli.bundle import BundleKind, is_bundle
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.publish import (
    StrPath,
    blaming,
    claiming,
    flush_to_disk,
    staging_directory,
)
from wheelermap_cli.tagging.pangenome import Shard

_SUFFIXES = {"tags": ".zarr", "index": ".wm.zarr"}


def shard_name(number: int, kind: BundleKind) -> str:
    return f"shard-{number:03}{_SUFFIXES[kind]}"


@contextmanager
def create_shard_directory(path: StrPath, force: bool) -> Iterator[Path]:
    """Check the path now, and yield a draft whose tags bundles go there if the block succeeds."""
    final = Path(path)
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
                flush_to_disk(final.resolve().parent)
                return
            # All the old ones go, or some would outlive a split into fewer shards.
            moves = [(shard, staging / shard.name) for shard in old_shards]
            _move_all(moves + [(shard, final / shard.name) for shard in sorted(draft.iterdir())])
            flush_to_disk(final)


class IndexDirectory:
    """Takes the shards' indexes one by one, so that a killed run can be taken up again.

    Where they replace those of another run, they wait in a hidden directory until all are whole.
    """

    def __init__(self, path: Path, force: bool) -> None:
        self.path, self._force = path, force
        self._waiting_room = path / ".replacements"
        self._outdated: list[Path] = []
        self._waiting: list[Path] = []

    def plan(self, shards: list[Shard], is_built: Callable[[Path, Shard], bool]) -> list[Shard]:
        """The shards that are still to be built."""
        by_name = {shard_name(shard.number, "index"): shard for shard in shards}
        due = {name: s for name, s in by_name.items() if not is_built(self.path / name, s)}
        present = _shards_in(self.path, "index")
        self._outdated = [old for old in present if old.name in due or old.name not in by_name]
        if self._outdated and not self._force:
            raise DataError(
                f"{self._outdated[0]}: is damaged, or is of another graph, split, options or "
                "format; replace such shards with --force"
            )
        ready = [name for name, shard in due.items() if is_built(self._waiting_room / name, shard)]
        self._waiting = [self._waiting_room / name for name in (due if self._outdated else ready)]
        return [shard for name, shard in due.items() if name not in ready]

    def place_for(self, shard: Shard) -> Path:
        if not self._outdated:
            return self.path / shard_name(shard.number, "index")
        self._waiting_room.mkdir(exist_ok=True)
        return self._waiting_room / shard_name(shard.number, "index")

    def _replace_outdated(self) -> None:
        with staging_directory(self.path / "shards") as retired, blaming(self.path, always=True):
            moves = [(old, retired / old.name) for old in self._outdated]
            _move_all(moves + [(new, self.path / new.name) for new in self._waiting])
            flush_to_disk(self.path)
        shutil.rmtree(self._waiting_room, ignore_errors=True)


@contextmanager
def index_directory(path: StrPath, force: bool) -> Iterator[IndexDirectory]:
    """Check the path now. The block calls `plan`, and builds the shards that it returns."""
    final = Path(path)
    _shards_in(final, "index")
    is_new = not final.exists()
    final.mkdir(exist_ok=True)
    try:
        if not os.access(final, os.W_OK):
            raise DataError(f"{final}: permission denied")
        with claiming(final / "indexes", final):
            directory = IndexDirectory(final, force)
            yield directory
            directory._replace_outdated()
    except BaseException:
        if is_new:
            with suppress(OSError):
                final.rmdir()  # unless it has a finished shard
        raise


def _replaceable_shards(directory: Path, force: bool) -> list[Path]:
    shards = _shards_in(directory, "tags")
    if shards and not force:
        raise DataError(f"{directory}: holds shards already; replace them with --force")
    return shards


def _shards_in(directory: Path, kind: BundleKind) -> list[Path]:
    if str(directory) == "-":
        raise OptionError("shards are directories and cannot go to standard output")
    if not directory.exists():
        return []
    if not directory.is_dir() or is_bundle(directory):
        raise DataError(f"{directory}: exists and is no directory for shards; change -o")
    pattern = re.compile(rf"shard-\d+{re.escape(_SUFFIXES[kind])}")
    shards = sorted(entry for entry in directory.iterdir() if pattern.fullmatch(entry.name))
    for shard in shards:
        if not is_bundle(shard):
            raise DataError(f"{shard}: is not a bundle, so it is never replaced; change -o")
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
