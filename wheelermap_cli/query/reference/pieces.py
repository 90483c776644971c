"""Checks that the paths of a contig give each base one position."""

from collections.abc import Iterable, Sequence
from itertools import compress, pairwise

from wheelermap_cli.core.path_names import Piece, range_in
from wheelermap_cli.core.wording import shown, warn
from wheelermap_cli.errors import DataError


def refuse_overlaps(graph: str, pieces: Iterable[Piece], allows_namesakes: bool = False) -> None:
    """Whole contigs of one name have true offsets each, which may be enough."""
    for first, second in pairwise(sorted(pieces)):
        if first.contig != second.contig or first.end <= second.start:
            continue
        if allows_namesakes and first.path == second.path == first.contig:
            continue
        raise DataError(
            f"{graph}: the paths {shown(first.path)} and {shown(second.path)} overlap on "
            f"{shown(first.contig)}, at {first.start:,}-{first.end:,} and {second.start:,}-"
            f"{second.end:,}, so positions on it would be wrong; give each piece its true start, "
            "not a counter, or a name of its own, or build with --exclude"
        )


def warn_of_doubts(graph: str, pieces: Sequence[Piece], has_unknown_jump: Iterable[bool]) -> None:
    if misfits := [
        piece for piece in pieces if piece.contig == piece.path and range_in(piece.path)
    ]:
        first = (
            f"path {shown(misfits[0].path)} has {misfits[0].length:,} bases, which is not the "
            "range in its name; it counts as a contig of its own"
        )
        warn(graph, first, len(misfits))
    if jumping := list(compress(pieces, has_unknown_jump)):
        first = (
            f"path {shown(jumping[0].path)} has a jump of unknown length, which counts as no "
            "bases; positions after it may be too low"
        )
        warn(graph, first, len(jumping))
