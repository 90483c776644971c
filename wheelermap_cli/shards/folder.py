"""Opens what a user names as an index: one bundle, or a folder with a bundle for each shard."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from wheelermap_cli.bundle import Bundle, BundleKind, is_bundle, open_bundle
from wheelermap_cli.core.progress import log
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.publish import StrPath, blaming
from wheelermap_cli.files.sniff import BUNDLE_METADATA
from wheelermap_cli.index.graph.paths import lacks_path_names
from wheelermap_cli.query.index_file import IndexFile
from wheelermap_cli.shards.membership import Member, check_same_split, shard_order
from wheelermap_cli.tagging.pangenome import Shard


class IndexSet:
    """One index, or those of all the shards of a graph, in order."""

    def __init__(self, name: str, files: Sequence[IndexFile]) -> None:
        self.name = name
        self.indexes = [file.index for file in files]
        self._files = files

    @property
    def is_lone_shard(self) -> bool:
        """Whether it lacks the rest of its graph, having been named without its folder."""
        shard = self.indexes[0].shard
        return shard is not None and shard.count > len(self.indexes)

    def note_work(self, bases: int) -> None:
        for file in self._files:
            file.note_work(bases)


def open_indexes(
    path: StrPath, in_memory: bool = False, needs_path_names: bool = False
) -> IndexSet:
    shards = _shards_in(Path(path), "index")
    if needs_path_names:  # checked first, as converting an older index would be in vain
        for bundle in shards or [open_bundle(path, "index")]:
            if not bundle.attributes.get("has_path_names"):
                raise lacks_path_names(str(bundle.path))
    if len(shards) > 2:
        log.info(
            f"{path}: every read is searched in each of {len(shards)} shards; "
            "`wheelermap join` makes one index of them, which is several times as fast"
        )
    paths: list[StrPath] = [bundle.path for bundle in shards] or [path]
    return IndexSet(str(path), [IndexFile(own, in_memory) for own in paths])


def open_bundles(path: StrPath) -> list[Bundle]:
    """Of any kind, and in the format that they have."""
    return _shards_in(Path(path), None) or [open_bundle(path)]


def open_shards(paths: Sequence[StrPath]) -> list[Bundle]:
    """The indexes of all the shards of one graph, in order, named by their folder or one by one."""
    bundles = [
        bundle
        for path in paths
        for bundle in _bundles_in(Path(path), "index") or [open_bundle(path, "index")]
    ]
    return _in_order(bundles, "only the shards of one graph can be joined")


def total_counts(of_shards: Iterable[dict[str, int]]) -> dict[str, int]:
    totals = Counter[str]()
    for counts in of_shards:
        for name, count in counts.items():
            totals[name] = (
                max(totals[name], count) if name == "slp_height" else totals[name] + count
            )
    return dict(totals)


def _shards_in(folder: Path, kind: BundleKind | None) -> list[Bundle]:
    bundles = _bundles_in(folder, kind)
    return bundles and _in_order(bundles, f"name it instead of {folder}, or move it out of there")


def _bundles_in(folder: Path, kind: BundleKind | None) -> list[Bundle]:
    """Its indexes or else its tags bundles, whatever their names. Empty if it is no such folder."""
    if str(folder) == "-" or not folder.is_dir() or (folder / BUNDLE_METADATA).exists():
        return []
    with blaming(folder, always=True):
        # A build keeps what is unfinished under names with a dot.
        entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    bundles = [open_bundle(entry) for entry in entries if is_bundle(entry)]
    indexes = [bundle for bundle in bundles if bundle.kind == "index"]
    if bundles and not indexes and kind == "index":
        raise DataError(
            f"{folder}: holds tags bundles but no index; make one of each with `wheelermap build`"
        )
    return indexes or bundles


def _in_order(bundles: list[Bundle], remedy_for_whole: str) -> list[Bundle]:
    members = [_member(bundle, remedy_for_whole) for bundle in bundles]
    check_same_split(members)
    plural = "indexes" if bundles[0].kind == "index" else "bundles"
    return [bundles[place] for place in shard_order(members, plural)]


def _member(bundle: Bundle, remedy_for_whole: str) -> Member:
    attributes = bundle.attributes
    if not attributes.get("shard"):
        raise DataError(f"{bundle.path}: is of a whole graph, not a shard; {remedy_for_whole}")
    shard, forward_only = Shard(**attributes["shard"]), attributes.get("forward_only", False)
    return Member(str(bundle.path), shard, attributes["tag_kind"], forward_only)
