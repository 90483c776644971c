"""Opens an index on disk, and decides when to check its checksums."""

from wheelermap_cli.bundle import open_bundle
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.index.structures import Index

_FREE_BYTES = 16 << 20  # checked in a few milliseconds
_BYTES_PER_BASE = 4  # checked in a small part of the time that a base takes


class IndexFile:
    """Reading all of a large index would dwarf a small query, so that waits for enough work."""

    def __init__(self, path: StrPath, in_memory: bool = False) -> None:
        self._bundle = open_bundle(path, "index", in_memory)
        self._credit = _FREE_BYTES - sum(self._bundle.sizes.values())
        self._checked = in_memory
        self.note_work(0)
        self.index = Index(self._bundle, str(path))

    def note_work(self, bases: int) -> None:
        self._credit += _BYTES_PER_BASE * bases
        if self._credit >= 0 and not self._checked:
            self._checked = True
            self._bundle.verify()
