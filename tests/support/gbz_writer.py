"""Writes GBZ files for tests, by the slow definition of a GBWT."""

import struct
import sys
from itertools import accumulate, groupby

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

GENERIC = "_gbwt_ref"
NO_PHASE = 2**32 - 1


def words(*values):
    return struct.pack(f"<{len(values)}Q", *values)


def header(tag, version, *counts_and_flags):
    return tag + struct.pack("<I", version) + words(*counts_and_flags)


def padded(data):
    return words(len(data)) + data + bytes(-len(data) % 8)


def optional(data):
    return words(len(data) // 8) + data


def bits(value, count):
    size = (count + 63) // 64
    return words(count, size) + value.to_bytes(8 * size, "little")


def packed(items, width):
    value = sum(item << place * width for place, item in enumerate(items))
    return words(len(items), width) + bits(value, len(items) * width)


def sorted_list(items, limit):
    width = max(1, (limit // len(items)).bit_length() - 1) if items else 64
    high = sum(1 << (item >> width) + place for place, item in enumerate(items))
    low = packed([item % 2**width for item in items], width)
    supports = optional(words(7, 7)) + 2 * optional(b"")
    return words(limit, len(items)) + bits(high, high.bit_length() + 1) + supports + low


def starts_of(pieces):
    return [0, *accumulate(map(len, pieces))][:-1]


def strings(texts, compressed=False):
    pieces = [text.encode() for text in texts]
    text, starts = b"".join(pieces), starts_of(pieces)
    if compressed:
        return sorted_list(starts, len(text)) + words(len(text)) + padded(zstd.compress(text))
    alphabet = bytes(sorted(set(text)))
    codes = packed([alphabet.index(letter) for letter in text], len(alphabet).bit_length() or 1)
    return sorted_list(starts, max(starts, default=-1) + 1) + padded(alphabet) + codes


def dictionary(names):
    return strings(names) + packed(sorted(range(len(names)), key=names.__getitem__), 32)


def varint(value):
    return bytes([value]) if value < 128 else bytes([value % 128 + 128]) + varint(value // 128)


def encode_record(edges, runs):
    """Edges are (target, rank) and runs (edge, length)."""
    data, previous = varint(len(edges)), 0
    for target, rank in edges:
        data += varint(target - previous) + varint(rank)
        previous = target
    for edge, length in runs:
        longest = 256 // len(edges)
        if len(edges) >= 255:
            data += varint(edge) + varint(length - 1)
        else:
            data += bytes([edge + len(edges) * (min(length, longest) - 1)])
            data += varint(length - longest) if length >= longest else b""
    return data


def make_records(walks):
    """Edges and runs by handle. A handle's visits are ordered by what came before, latest first."""
    visits = {}
    for number, walk in enumerate(walks):
        for at, handle in enumerate([0, *walk]):
            history = [*walk[:at][::-1], 0, number]
            visits.setdefault(handle, []).append((history, [*walk, 0][at]))
    records, arrivals = {}, {}
    for handle in sorted(visits):
        following = [target for _, target in sorted(visits[handle])]
        targets = sorted(set(following))
        edges = [(target, arrivals.get(target, 0)) for target in targets]
        runs = [(targets.index(target), len(list(run))) for target, run in groupby(following)]
        records[handle] = edges, runs
        for target in following:
            arrivals[target] = arrivals.get(target, 0) + 1
    return records


def metadata(names, flags):
    samples, contigs = (list(dict.fromkeys(name[at] for name in names)) for at in (0, 2))
    paths = [
        struct.pack("<4I", samples.index(sample), contigs.index(contig), phase, fragment)
        for sample, phase, contig, fragment in (names if flags & 1 else [])
    ]
    return b"".join(
        [
            header(b"\x7a\x5e\x37\x6b", 2, len(samples), len(samples), len(contigs), flags),
            words(len(paths)),
            *paths,
            dictionary(samples if flags & 2 else []),
            dictionary(contigs if flags & 4 else []),
        ]
    )


def write_gbz(nodes, paths, segments=None, version=1, references="", named=7, tamper=None):
    """`nodes` maps ids to sequences, and `segments` names to their first ids, from 1 up.

    A path is ((sample, phase, contig, fragment), [(id, reverse), ...]). `named` is the metadata's
    flags, or None to leave it out. `tamper` may change the result of `make_records`.
    """
    forward = [[2 * node + reverse for node, reverse in steps] for _, steps in paths]
    walks = [own for walk in forward for own in (walk, [handle ^ 1 for handle in walk[::-1]])]
    visited = {handle // 2 for walk in walks for handle in walk}
    ids = range(min(visited, default=1), max(visited, default=0) + 1)
    offset, limit = 2 * ids.start - 1, 2 * ids.stop
    by_handle = make_records(walks)
    if tamper:
        tamper(by_handle)
    records = [encode_record(*by_handle.get(h, ([], []))) for h in [0, *range(offset + 1, limit)]]
    data = b"".join(records)
    total = sum(map(len, walks)) + len(walks)
    flags = 5 if named is None else 7
    parts = [
        header(b"GBZ ", version, 0),
        strings(["source", "a test"]),
        header(b"\x37\x6b\x37\x6b", 5 + (version > 2), len(walks), total, offset, limit, flags),
        strings(["Reference_Samples", references] if references else []),
        sorted_list(starts_of(records), len(data)),
        padded(zstd.compress(data) if version > 2 else data),
        optional(words(1, 2, 3)),
        optional(b"" if named is None else metadata([name for name, _ in paths], named)),
        header(b"\xaf\x64\x37\x6b", 3 + (version > 1), len(visited), 3 if segments else 2),
        strings([nodes[node] if node in visited else "" for node in ids], version > 1),
        strings([name if first in visited else "" for name, first in (segments or {}).items()]),
        sorted_list(list(segments.values()), max(nodes) + 1) if segments else sorted_list([], 0),
    ]
    return b"".join(parts)
