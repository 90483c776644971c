"""The files of a bundle, and the manifest in its root attributes."""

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

FORMAT_VERSION = 3  # what is written
OLDEST_DIRECT_VERSION = 2  # an older index is converted before it is used
OLDEST_VERSION = 1  # what is still opened
METADATA = sniff.BUNDLE_METADATA
CHUNK = "c/0"
HUGE_PAGE = 2 << 20  # random reads are about a third faster where the memory has such pages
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
    version: int = FORMAT_VERSION


def is_bundle(path: StrPath) -> bool:
    """Whether this program wrote the directory, be it damaged or of another version."""
    return sniff.describe_bundle(Path(path)) is not None


def root_attributes(manifest: Manifest) -> Json:
    attributes = {
        "format": "wheelermap",
        "format_version": manifest.version,
        "kind": manifest.kind,
        # The round trip gives NumPy's numbers and integer keys the form that a reader will see.
        "content": json.loads(json.dumps(manifest.content, default=lambda value: value.tolist())),
        "arrays": {name: entry._asdict() for name, entry in sorted(manifest.arrays.items())},
    }
    return attributes | {"crc32": _checksum(attributes)}


def parse_root(text: bytes, path: Path) -> Manifest:
    if not sniff.BUNDLE_SIGNATURE.search(text):
        raise DataError(f"{path}: not a wheelermap bundle, or its {METADATA} is damaged")
    try:
        document = json.loads(text)
        attributes = dict(document["attributes"])
        version = attributes["format_version"]
        _check_version(version, path)
        is_group = (document["zarr_format"], document["node_type"]) == (3, "group")
        if is_group and attributes.pop("crc32") == _checksum(attributes):
            arrays = {name: ArrayEntry(**entry) for name, entry in attributes["arrays"].items()}
            return Manifest(attributes["kind"], attributes["content"], arrays, version)
    except DataError:
        raise
    except (ValueError, KeyError, TypeError):
        pass
    raise damaged(path, f"{METADATA} does not match its checksum")


def damaged(path: Path, what: str) -> DataError:
    return DataError(f"{path}: damaged: {what}; copy the bundle again or make it anew")


def _check_version(version: int, path: Path) -> None:
    found = f"{path}: has format version {version}, and this wheelermap reads {FORMAT_VERSION}"
    if version < OLDEST_VERSION:
        raise DataError(f"{found}; it is too old: make it again from the graph")
    if version > FORMAT_VERSION:
        raise DataError(f"{found}; it is too new: upgrade wheelermap")


def _checksum(attributes: Json) -> int:
    return crc32(json.dumps(attributes, sort_keys=True, separators=(",", ":")).encode())
