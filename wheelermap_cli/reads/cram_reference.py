"""Makes a FASTA file usable as a CRAM file's reference, or says why it is not the right one.

htslib needs plain or bgzipped text, an index beside it, and the CRAM file's own names. Whatever is
missing is made in a scratch directory.
"""

import hashlib
import os
import re
import shutil
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pysam

from wheelermap_cli.errors import DataError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.files.source import open_source

_PLAIN = re.compile(rb">")
_BGZF = re.compile(rb"\x1f\x8b\x08\x04.{8}BC", re.DOTALL)
_BLOCK = 1 << 22


class Contig(NamedTuple):
    name: str
    length: int
    md5: str  # empty if the header has none


class Reference:
    """`usable` is the file to give to htslib."""

    def __init__(self, path: StrPath, contigs: Sequence[Contig], scratch: Path) -> None:
        self._name, self._contigs = os.fspath(path), contigs
        self.usable = scratch / "reference"
        self._index = Path(f"{self.usable}.fai")
        self._place(Path(path))
        try:
            with pysam.FastaFile(str(self.usable)) as fasta:  # writes the index if there is none
                self._add_aliases(fasta)
        except (OSError, ValueError):
            raise DataError(
                f"{path}: cannot be indexed as a reference: the lines of a sequence must be of one "
                "length, and a .fai file beside it must be its own"
            ) from None

    def mismatch(self) -> str | None:
        """Why this is not the reference that the header describes, if it is not."""
        with pysam.FastaFile(str(self.usable)) as fasta:
            held = set(fasta.references)
            for name, length, md5 in (contig for contig in self._contigs if contig.name in held):
                if (own := fasta.get_reference_length(name)) != length:
                    cause = f"whose {name} has {own:,} bases, not {length:,}"
                elif md5 and md5 != _md5(fasta, name):
                    cause = f"whose {name} has other bases (the M5 checksum differs)"
                else:
                    continue
                return f"was not written against {self._name}, {cause}"
        if absent := next(
            (contig.name for contig in self._contigs if contig.name not in held), None
        ):
            return f"needs the sequence {absent}, which {self._name} has under no name"
        return None

    def _place(self, path: Path) -> None:
        """A link, with copies of the indexes if there are any, or else the unpacked text."""
        with open_source(path) as source:
            if (kind := sniff.describe(source.head)) != sniff.FASTA:
                raise DataError(f"{path}: seems to be {kind or 'text'}, not a FASTA reference")
            start = b""
            if path.is_file():
                with path.open("rb") as file:
                    start = file.read(16)
            if not (_PLAIN.match(start) or _BGZF.match(start)):
                with self.usable.open("wb") as text:
                    shutil.copyfileobj(source, text, _BLOCK)
                return
        self.usable.symlink_to(path.resolve())
        suffixes = [".fai", ".gzi"] if _BGZF.match(start) else [".fai"]
        if all(os.access(f"{path}{suffix}", os.R_OK) for suffix in suffixes):
            for suffix in suffixes:
                shutil.copyfile(f"{path}{suffix}", f"{self.usable}{suffix}")

    def _add_aliases(self, fasta: pysam.FastaFile) -> None:
        """Index a sequence under the CRAM file's name too, as with `1` for `chr1`."""
        text = self._index.read_text(errors="surrogateescape")
        places = dict(line.split("\t", 1) for line in text.splitlines() if line)
        by_length = defaultdict(list)
        for name, length in zip(fasta.references, fasta.lengths, strict=True):
            by_length[length].append(name)
        aliases = {
            name: places[other]
            for name, length, md5 in self._contigs
            if md5 and name not in places
            for other in by_length[length]
            if _md5(fasta, other) == md5
        }
        lines = (f"{name}\t{place}\n" for name, place in (places | aliases).items())
        self._index.write_text("".join(lines), errors="surrogateescape")


def _md5(fasta: pysam.FastaFile, name: str) -> str:
    digest = hashlib.md5(usedforsecurity=False)
    for start in range(0, fasta.get_reference_length(name), _BLOCK):
        digest.update(fasta.fetch(name, start, start + _BLOCK).upper().encode())
    return digest.hexdigest()
