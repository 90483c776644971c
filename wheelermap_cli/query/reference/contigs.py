"""Names the contigs of a reference, and says where each of its walks lies on them."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.path_names import Piece
from wheelermap_cli.core.wording import shown, warn
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.reference.choice import AS_HAPLOTYPE, GraphPath, all_paths, chosen_paths
from wheelermap_cli.query.reference.dictionary import Dictionary, read_dictionary
from wheelermap_cli.query.reference.pieces import refuse_overlaps, warn_of_doubts
from wheelermap_cli.query.source.matches import paths_of


class ReferenceWalks(NamedTuple):
    """A column each, in the order of the text. No two walks overlap on a contig."""

    shards: Integers
    starts: Integers  # in the shard's text
    sizes: Integers
    contigs: Integers
    offsets: Integers  # on the contig


class ReferenceContigs(NamedTuple):
    names: ByteStrings  # in the dictionary's order or in natural order, however it was sharded
    lengths: Integers
    walks: ReferenceWalks


def reference_contigs(
    indexes: Sequence[Index], onto: Sequence[str] = (), dictionary: Dictionary | None = None
) -> ReferenceContigs:
    """For one index or all the shards of a graph, as `--onto` and `--dict` ask."""
    graph, paths = indexes[0].name, chosen_paths(indexes, onto, dictionary)
    if dictionary is None:
        ends = {path.piece.contig: path.piece.end for path in sorted(paths, key=lambda p: p.piece)}
        lengths = {name: ends[name] for name in sorted(ends, key=_natural_key)}
    else:
        paths, lengths = _renamed(paths, onto, dictionary), dictionary.lengths
    refuse_overlaps(graph, (path.piece for path in paths))
    stored = [(paths_of(indexes[path.shard]), path.number) for path in paths]
    jumps = (own.has_unknown_jump[number] for own, number in stored)
    warn_of_doubts(graph, [own.pieces[number] for own, number in stored], jumps)
    numbers = {name: number for number, name in enumerate(lengths)}
    walks = [walk for path in paths for walk in _walks(indexes, path, numbers[path.piece.contig])]
    return ReferenceContigs(
        ByteStrings.of(lengths),
        np.array(list(lengths.values()), np.int64),
        ReferenceWalks(*np.array(walks, np.int64).T.copy()),
    )


def named_contigs(
    indexes: Sequence[Index], onto: Sequence[str], dictionary_file: str | None
) -> ReferenceContigs:
    dictionary = None if dictionary_file is None else read_dictionary(dictionary_file)
    return reference_contigs(indexes, onto, dictionary)


def walks_by_name(
    indexes: Sequence[Index], names: Container[bytes], onto: Sequence[str]
) -> dict[bytes, list[tuple[int, ...]]]:
    """Rows of `ReferenceWalks` for those of an annotation's names that stand for one contig.

    A name without its sample is the reference's, or if the graph names none, whoever's has it.
    """
    everywhere = reference = all_paths(indexes)
    try:
        reference = chosen_paths(indexes, onto, None)
    except OptionError:
        if onto:
            raise
    samples = {name.encode(errors="surrogateescape") for name in onto}
    walks: dict[bytes, list[tuple[int, ...]]] = {}
    for paths, may_be_bare in ((everywhere, False), (reference, True)):
        found = defaultdict[bytes, list[GraphPath]](list)
        contigs = defaultdict[bytes, set[bytes]](set)
        for path in paths:
            readings = list(_readings(path.piece, samples))[: None if may_be_bare else 2]
            for name, piece in {own.contig: own for own in reversed(readings)}.items():
                if name in names and name not in walks:
                    found[name].append(path._replace(piece=piece))
                    contigs[name].add(path.piece.contig)
        for name, pieces in found.items():
            if len(contigs[name]) == 1:
                refuse_overlaps(indexes[0].name, (own.piece for own in pieces), True)
                walks[name] = [walk for own in pieces for walk in _walks(indexes, own, 0)]
    return walks


def _walks(indexes: Sequence[Index], path: GraphPath, contig: int) -> Iterator[tuple[int, ...]]:
    paths = paths_of(indexes[path.shard])
    for walk in range(*np.searchsorted(paths.walk_paths, [path.number, path.number + 1])):
        offset = path.piece.start + paths.offsets_in_path[walk]
        yield path.shard, paths.walk_starts[walk], paths.walk_sizes[walk], contig, offset


def _renamed(
    paths: list[GraphPath], onto: Sequence[str], dictionary: Dictionary
) -> list[GraphPath]:
    """The paths that the dictionary has a contig for, as pieces of that."""
    file, lengths = dictionary
    samples = {name.encode(errors="surrogateescape") for name in onto}
    kept, lacking = [], []
    sources: dict[bytes, bytes] = {}
    for path in paths:
        own = path.piece
        piece = next((p for p in _readings(own, samples) if p.contig in lengths), None)
        if piece is None:
            lacking.append(own.contig)
            continue
        if (other := sources.setdefault(piece.contig, own.contig)) != own.contig:
            raise DataError(
                f"{file}: its {shown(piece.contig)} stands for both {shown(other)} and "
                f"{shown(own.contig)}; choose one haplotype with --onto"
            )
        if piece.end > lengths[piece.contig]:
            raise DataError(
                f"{file}: its {shown(piece.contig)} has {lengths[piece.contig]:,} bases, but the "
                f"path {shown(own.path)} reaches {piece.end:,}; is it the graph's reference?"
            )
        kept.append(path._replace(piece=piece))
    if not kept:
        raise DataError(
            f"{file}: has none of the reference's contigs: it starts with "
            f"{shown(next(iter(lengths)))}, and the graph with {shown(lacking[0])}"
        )
    if lacking:
        first = f"lacks the contig {shown(lacking[0])}, which is left out of the reference"
        warn(file, first, len(set(lacking)))
    return kept


def _readings(piece: Piece, samples: set[bytes]) -> Iterator[Piece]:
    """What the piece may be in a dictionary, the likeliest first.

    A FASTA file that was cut out of a genome has the range in its names, and counts from there.
    """
    as_whole = Piece(piece.path, 0, piece.length, piece.path)
    readings = [piece, as_whole] if piece.path.endswith(b"]") else [as_whole, piece]
    yield from readings
    for reading in readings:
        yield from (reading._replace(contig=name) for name in _bare(reading.contig, samples))


def _bare(name: bytes, samples: set[bytes]) -> Iterator[bytes]:
    """Without sample and haplotype, as in `HG002#1#chr6`, `HG002#chr6` or `HG002.1.chr6`."""
    parts = name.removesuffix(AS_HAPLOTYPE).split(b"#")
    if len(parts) > 1:
        yield b"#".join(parts[2:]) or parts[1]
        yield from parts[2:3]  # vg once added a fourth part
        return
    yield (dotted := parts[0])
    for dot in re.finditer(rb"\.", dotted):
        sample, rest = dotted[: dot.start()], dotted[dot.end() :]
        if sample in samples or not rest.isdigit():  # NC_000001.11 is not chromosome 11
            yield rest
    if dotted != name:
        yield b"0"


def _natural_key(name: bytes) -> tuple[list[bytes], bytes]:
    """chr2 comes before chr10."""
    return [
        part.rjust(20, b"0") if part.isdigit() else part for part in re.split(rb"(\d+)", name)
    ], name
