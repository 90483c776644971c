"""Writes the fingerprints of the text's grammar, which has been written before."""

import hashlib
from collections.abc import Iterable

from wheelermap_cli.construct.grammar._fingerprints import Fingerprints
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.index.text._slp import MODULUS


def write_fingerprints(
    out: IndexWriter, content: Iterable[memoryview | bytes], scratch: Scratch
) -> Fingerprints:
    """The base is drawn from `content`, so that builds repeat and yet no text can suit the base."""
    digest = hashlib.blake2b(digest_size=16)
    for part in content:
        digest.update(part)
    base = out.parameters["fingerprint_base"] = 6 + int.from_bytes(digest.digest()) % (MODULUS - 7)
    fingerprints = Fingerprints(out.written, base, scratch.zeros)
    for symbols in scratch.slices(len(fingerprints.top_prefixes) - 1):
        fingerprints.pass_top(symbols.start, symbols.stop)
    for layer, of_children in enumerate(fingerprints.of_children, 1):
        out.plain(f"slp/fingerprints_{layer}", of_children)
    out.plain("slp/top_fingerprints", fingerprints.top_prefixes)
    return fingerprints
