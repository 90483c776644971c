"""The files of a bundle and what its metadata says.

Importing zarr takes longer than a small query, so its two kinds of document are spelled out here.
"""

import json
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from isal.isal_zlib import crc32

from wheelermap_cli.errors import DataError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.publish import StrPath

BundleKind = Literal["tags", "index"]
Json = dict[str, Any]

FORMAT_VERSION = 1
METADATA = sniff.BUNDLE_METADATA
CHUNK = "c/0"
KIND_NAMES = sniff.BUNDLE_KINDS


class ArrayEntry(NamedTuple):
    dtype: str
    length: int
    crc32: int

    @property
    def numpy_dtype(self) -> np.dtype[Any]:
        return np.dtype(self.dtype).newbyteorder("<")

    @property
    def size(self) -> int:
        return self.length * self.numpy_dtype.itemsize


class Manifest(NamedTuple):
    """What the root of a bundle records."""

    kind: BundleKind
    content: Json
    arrays: dict[str, ArrayEntry]


def is_bundle(path: StrPath) -> bool:
    """Whether this program wrote the directory, be it damaged or of another version."""
    return sniff.describe_bundle(Path(path)) is not None


def group_document(attributes: Json) -> Json:
    return {"zarr_format": 3, "node_type": "group", "attributes": attributes}


def array_document(entry: ArrayEntry) -> Json:
    chunk_shape = [max(entry.length, 1)]  # zarr forbids empty chunks
    return {
        "zarr_format": 3,
        "node_type": "array",
        "shape": [entry.length],
        "data_type": entry.dtype,
        "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": chunk_shape}},
        "chunk_key_encoding": {"name": "default", "configuration": {"separator": "/"}},
        "fill_value": entry.numpy_dtype.type(0).item(),
        "codecs": [{"name": "bytes", "configuration": {"endian": "little"}}],
    }


def node_documents(arrays: dict[str, ArrayEntry]) -> dict[str, Json]:
    """The metadata of every array and of every group but the root, by name."""
    groups = {str(group) for name in arrays for group in Path(name).parents[:-1]}
    documents = {group: group_document({}) for group in sorted(groups)}
    return documents | {name: array_document(entry) for name, entry in arrays.items()}


def root_document(manifest: Manifest) -> Json:
    attributes = {
        "format": "wheelermap",
        "format_version": FORMAT_VERSION,
        "kind": manifest.kind,
        # The round trip gives NumPy's numbers and integer keys the form that a reader will see.
        "content": json.loads(json.dumps(manifest.content, default=lambda value: value.tolist())),
        "arrays": {name: entry._asdict() for name, entry in sorted(manifest.arrays.items())},
    }
    return group_document(attributes | {"crc32": _checksum(attributes)})


def parse_root(text: bytes, path: Path) -> Manifest:
    if not sniff.BUNDLE_SIGNATURE.search(text):
        raise DataError(f"{path}: not a wheelermap bundle, or its {METADATA} is damaged")
    try:
        document = json.loads(text)
        attributes = dict(document["attributes"])
        _check_version(attributes["format_version"], path)
        whole = document == group_document(attributes)
        if whole and attributes.pop("crc32") == _checksum(attributes):
            arrays = {name: ArrayEntry(**entry) for name, entry in attributes["arrays"].items()}
            return Manifest(attributes["kind"], attributes["content"], arrays)
    except DataError:
        raise
    except (ValueError, KeyError, TypeError):
        pass
    raise damaged(path, f"{METADATA} does not match its checksum")


def damaged(path: Path, what: str) -> DataError:
    return DataError(f"{path}: damaged: {what}; copy the bundle again or make it anew")


def _check_version(version: int, path: Path) -> None:
    found = f"{path}: has format version {version}, and this wheelermap reads {FORMAT_VERSION}"
    if version < FORMAT_VERSION:
        raise DataError(f"{found}; it is too old: make it again from the graph")
    if version > FORMAT_VERSION:
        raise DataError(f"{found}; it is too new: upgrade wheelermap")


def _checksum(attributes: Json) -> int:
    return crc32(json.dumps(attributes, sort_keys=True, separators=(",", ":")).encode())
