"""The `zarr.json` documents, by which zarr finds a bundle's arrays.

zarr writes them. Importing it takes longer than a small query, so reading does without it, and
judges a document by what it means: the spelling differs between versions of zarr.
"""

import json
from functools import lru_cache
from pathlib import Path
from typing import Any

from wheelermap_cli.bundle.layout import METADATA, ArrayEntry, Json


def group_names(arrays: dict[str, ArrayEntry]) -> list[str]:
    """Every group but the root."""
    return sorted({str(group) for name in arrays for group in Path(name).parents[:-1]})


def make_documents(arrays: dict[str, ArrayEntry], attributes: Json) -> dict[str, bytes]:
    """The documents of all groups and arrays, by file name.

    Each is made in a store of its own, since in one tree zarr revisits the parents of every array.
    """
    inner = dict.fromkeys(group_names(arrays), _group_document({}))
    for name, entry in arrays.items():
        inner[name] = _array_document(entry.numpy_dtype.str, entry.length, _chunk_length(entry))
    documents = {f"{name}/{METADATA}": document for name, document in inner.items()}
    return documents | {METADATA: _group_document(attributes)}


def _group_document(attributes: Json) -> bytes:
    import zarr

    files: dict[str, Any] = {}
    zarr.create_group(zarr.storage.MemoryStore(files), zarr_format=3, attributes=attributes)
    return bytes(files[METADATA].to_bytes())


@lru_cache(maxsize=1024)
def _array_document(dtype: str, length: int, chunk_length: int) -> bytes:
    import zarr
    from zarr.codecs import BytesCodec

    files: dict[str, Any] = {}
    zarr.create_array(
        zarr.storage.MemoryStore(files),
        zarr_format=3,
        shape=(length,),
        chunks=(chunk_length,),
        dtype=dtype,
        fill_value=0,
        serializer=BytesCodec(endian="little"),
        filters=None,
        compressors=None,
    )
    return bytes(files[METADATA].to_bytes())


def describes(text: bytes, entry: ArrayEntry | None) -> bool:
    """Whether zarr would find this array by the document or, without an entry, a group."""
    try:
        document = json.loads(text)
        if document["zarr_format"] != 3:
            return False
        if entry is None:
            return bool(document["node_type"] == "group")
        return document["node_type"] == "array" and _describes_array(document, entry)
    except (ValueError, KeyError, TypeError, AttributeError):
        return False


def _describes_array(document: Json, entry: ArrayEntry) -> bool:
    (codec,) = document["codecs"]
    endian = _setting(codec, "bytes", "endian")
    return (
        document["shape"] == [entry.length]
        and document["data_type"] == entry.dtype
        and document["fill_value"] == 0
        and _setting(document["chunk_grid"], "regular", "chunk_shape") == [_chunk_length(entry)]
        and _setting(document["chunk_key_encoding"], "default", "separator") in ("/", None)
        and (endian == "little" or (endian is None and entry.numpy_dtype.itemsize == 1))
        and not document.get("storage_transformers")
    )


def _setting(component: Json, name: str, key: str) -> object:
    """One setting, or None if left out, of a component that must have this name."""
    if component["name"] != name:
        raise ValueError(f"expected {name}, found {component['name']}")
    return component.get("configuration", {}).get(key)


def _chunk_length(entry: ArrayEntry) -> int:
    return max(entry.length, 1)  # zarr forbids empty chunks
