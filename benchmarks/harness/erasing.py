"""Copies of an index that lack a structure. Their queries still give the right answers, slowly."""

import numpy as np

from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.index.arrays.checked import Arrays, MemoryStore

_PACKED_HEADER = 2  # words


def without_maxima(store: MemoryStore) -> MemoryStore:
    """The tree of document listing says that any block may hold a new tag."""
    copy = _copy(store)
    copy.arrays["listing/maxima"] = maxima = store.arrays["listing/maxima"].copy()
    maxima[_PACKED_HEADER:] = 2**64 - 1
    return copy


def without_fingerprints(store: MemoryStore) -> MemoryStore:
    copy = _copy(store)
    for name in store.arrays:
        if "fingerprints" in name:
            copy.arrays[name] = np.zeros_like(store.arrays[name])
    return copy


def without_shortcuts(store: MemoryStore) -> MemoryStore:
    """From a node, every way up leads to its parent."""
    copy = _copy(store)
    copy.arrays["nodes/jumps"] = copy.arrays["nodes/more_tags"] = store.arrays["nodes/parents"]
    return copy


def without_nodes(store: MemoryStore, first_end: int, last_end: int) -> MemoryStore:
    """Good for the one seed that spans these ends of tag runs.

    All blocks belong to the root, which has no count and no pointers to offer. It is cut down to
    the seed's range, so that finding the range costs nothing.
    """
    copy, arrays = _copy(store), Arrays(store, "text")
    out = IndexWriter(copy, wide=False)
    for name, value in [("of_block", 0), ("firsts", first_end + 1), ("lasts", last_end)]:
        out.packed(f"nodes/{name}", np.full(len(arrays.packed(f"nodes/{name}")), value))
    return copy


def _copy(store: MemoryStore) -> MemoryStore:
    copy = MemoryStore()
    copy.attributes, copy.arrays = store.attributes, dict(store.arrays)
    return copy
