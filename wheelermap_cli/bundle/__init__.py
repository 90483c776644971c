"""Named arrays in a zarr directory that can be mapped into memory: see docs/bundle-format.md."""

from wheelermap_cli.bundle.layout import FORMAT_VERSION, BundleKind, is_bundle
from wheelermap_cli.bundle.reader import Bundle, open_bundle
from wheelermap_cli.bundle.writer import BundleWriter, create_bundle

__all__ = [
    "FORMAT_VERSION",
    "Bundle",
    "BundleKind",
    "BundleWriter",
    "create_bundle",
    "is_bundle",
    "open_bundle",
]
