"""Indexes in a work folder, each with a record of what it cost, so that it can be reused."""

import hashlib
import json
import shutil
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

from harness.measure import Command, Usage, measure


@dataclass(frozen=True)
class Index:
    path: Path
    usage: Usage
    reused: bool

    @property
    def size(self) -> int:
        """The bytes of its whole folder, since bwa takes the path as a prefix of several files."""
        return disk_bytes(self.path.parent)


def disk_bytes(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def digest_of(files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in files:
        with path.open("rb") as source:
            digest.update(hashlib.file_digest(source, "sha256").digest())
    return digest.hexdigest()


def obtain_index(
    folder: Path, source: Path, build: Callable[[Path], Command], reuse: bool, version: str = ""
) -> Index:
    """Build an index in a folder of its own, or reuse one of this source and version."""
    path, record_path = folder / "index", folder.with_name(f"{folder.name}.json")
    origin = [digest_of([source]), version]
    if reuse and folder.exists() and record_path.exists():
        record = json.loads(record_path.read_text())
        if record.get("origin") == origin:
            return Index(path, Usage(**record["usage"]), reused=True)

    # The record goes first and comes back last, so that an interrupted build is never reused.
    record_path.unlink(missing_ok=True)
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    usage = measure(build(path))
    record_path.write_text(json.dumps({"origin": origin, "usage": asdict(usage)}))
    return Index(path, usage, reused=False)
