"""Opens an index on disk, converts one of an older format, and decides when to check checksums."""

from wheelermap_cli.bundle import Bundle, open_bundle
from wheelermap_cli.core.progress import log, phases_unlogged
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.index.arrays.checked import MemoryStore
from wheelermap_cli.index.structures import Index

_FREE_BYTES = 16 << 20  # checked in a few milliseconds
_BYTES_PER_BASE = 4  # checked in a small part of the time that a base takes


class IndexFile:
    """Reading all of a large index would dwarf a small query, so that waits for enough work."""

    def __init__(self, path: StrPath, in_memory: bool = False) -> None:
        self._bundle = bundle = open_bundle(path, "index", in_memory)
        bundle.hold_all()
        self._credit = _FREE_BYTES - sum(bundle.sizes.values())
        self._checked = in_memory or bundle.needs_conversion
        self.note_work(0)
        self.index = Index(_converted(bundle) if bundle.needs_conversion else bundle, str(path))

    def note_work(self, bases: int) -> None:
        self._credit += _BYTES_PER_BASE * bases
        if self._credit >= 0 and not self._checked:
            self._checked = True
            self._bundle.verify()


def _converted(bundle: Bundle) -> MemoryStore:
    from wheelermap_cli.construct.older.format_1 import convert_index

    log.warning(
        f"{bundle.path}: has format {bundle.version}, so each run first converts it, which is "
        "as slow as a build; do that once with `wheelermap upgrade`"
    )
    store = MemoryStore()
    with phases_unlogged():
        convert_index(bundle, store)
    return store
