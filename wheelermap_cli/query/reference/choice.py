"""Which paths `--onto` means."""

from collections.abc import Sequence
from typing import NamedTuple

from wheelermap_cli.core.path_names import Piece, without_range
from wheelermap_cli.errors import OptionError, printable
from wheelermap_cli.graphs.graph import sample_in
from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.reference.dictionary import Dictionary
from wheelermap_cli.query.source.matches import paths_of

AS_HAPLOTYPE = b"#0#0"  # what vg appends to a plain name when it makes a haplotype of the path
_SAMPLES_SHOWN = 5


class GraphPath(NamedTuple):
    shard: int
    number: int
    sample: bytes
    piece: Piece


def all_paths(indexes: Sequence[Index]) -> list[GraphPath]:
    return [
        GraphPath(shard, number, sample, piece)
        for shard, own in enumerate(map(paths_of, indexes))
        for number, (sample, piece) in enumerate(zip(own.samples, own.pieces, strict=True))
    ]


def chosen_paths(
    indexes: Sequence[Index], onto: Sequence[str], dictionary: Dictionary | None
) -> list[GraphPath]:
    """In the order of the text."""
    paths = all_paths(indexes)
    if onto:
        chosen = sorted({path for name in onto for path in _called(name, paths)})
    else:
        chosen = _by_default(indexes, paths, dictionary)
    copies = {(path.piece.path + AS_HAPLOTYPE, path.piece.length) for path in chosen}
    return [path for path in chosen if (path.piece.path, path.piece.length) not in copies]


def _called(name: str, paths: list[GraphPath]) -> list[GraphPath]:
    """A sample, haplotype, contig or path: `HG002`, `HG002#1` or `HG002#1#chr6`."""
    wanted = name.encode(errors="surrogateescape")
    found = [
        path
        for path in paths
        if wanted in (path.sample, path.piece.path)
        or (without_range(path.piece.path) + b"#").startswith(wanted + b"#")
    ] or [path for path in paths if path.piece.path.startswith(wanted + b".")]
    if not found:
        raise OptionError(f"--onto {name}: no path is of that sample; {_choices(paths)}")
    return found


def _by_default(
    indexes: Sequence[Index], paths: list[GraphPath], dictionary: Dictionary | None
) -> list[GraphPath]:
    samples = sorted({sample for index in indexes for sample in paths_of(index).reference_samples})
    if len(samples) == 1:
        return _called(samples[0], paths)
    if not samples and all(map(_is_linear, indexes)):
        return paths
    listed = {} if samples or dictionary is None else dictionary.lengths
    if found := [path for path in paths if path.piece.contig in listed]:
        return found
    named = f"the graph's references are {', '.join(samples)}" if samples else _choices(paths)
    raise OptionError(f"a reference is needed: choose its sample with --onto; {named}")


def _is_linear(index: Index) -> bool:
    """Whether it is of a FASTA file: each path is the segment of its own name."""
    return index.tag_names.are(paths_of(index).names)


def _choices(paths: list[GraphPath]) -> str:
    samples = list(dict.fromkeys(sample_in(path.piece.contig) for path in paths))
    shown = printable(b", ".join(samples[:_SAMPLES_SHOWN]).decode(errors="replace"))
    rest = len(samples) - _SAMPLES_SHOWN
    return f"the graph has {shown}" + (f" and {rest:,} more" if rest > 0 else "")
