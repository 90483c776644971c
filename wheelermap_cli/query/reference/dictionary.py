"""The names and lengths of a reference's contigs, from the file that `--dict` names."""

from collections.abc import Iterator
from typing import NamedTuple

from wheelermap_cli.core.wording import shown
from wheelermap_cli.errors import DataError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.line_blocks import line_blocks
from wheelermap_cli.files.source import Source, open_source
from wheelermap_cli.reads.headers import header_fields, header_lines

_LONGEST_LINE = 1 << 20
_MAX_DIGITS = 18
_FORMATS = "a .dict, .fai, FASTA, SAM, BAM or CRAM file"


class Dictionary(NamedTuple):
    name: str  # of the file
    lengths: dict[bytes, int]  # in its order


def read_dictionary(path: str) -> Dictionary:
    lengths: dict[bytes, int] = {}
    with open_source(path) as source:
        for name, length in _contigs(source):
            if not name or not length:
                raise DataError(f"{source.name}: contig {len(lengths) + 1} has no name or no bases")
            if name in lengths:
                raise DataError(f"{source.name}: names the contig {shown(name)} twice")
            lengths[name] = length
    if not lengths:
        raise DataError(f"{source.name}: lists no contig; --dict takes {_FORMATS} that does")
    return Dictionary(source.name, lengths)


def _contigs(source: Source) -> Iterator[tuple[bytes, int]]:
    kind = sniff.describe(source.head)
    if kind == sniff.FASTA:
        return _of_fasta(source)
    if kind in (sniff.SAM, sniff.BAM, sniff.CRAM):
        return _of_header(source, kind)
    if kind in (sniff.BED, None):  # the first columns of a .fai file look like BED's
        return _of_table(source)
    raise DataError(f"{source.name}: seems to be {kind}; --dict takes {_FORMATS}")


def _of_header(source: Source, kind: str) -> Iterator[tuple[bytes, int]]:
    for line in header_lines(source, kind, b"@SQ"):
        fields = header_fields(line)
        if not _is_number(length := fields.get(b"LN", b"")):
            raise DataError(f"{source.name}: the line {shown(line)} has no length")
        yield fields.get(b"SN", b""), int(length)


def _of_table(source: Source) -> Iterator[tuple[bytes, int]]:
    """A .fai file, or only its first two columns."""
    for number, line in source.lines(_LONGEST_LINE):
        name, *numbers = line.split()
        if len(numbers) not in (1, 4, 5) or not all(map(_is_number, numbers)):
            raise DataError(
                f"{source.name}: line {number}: expected a contig's name and length, found "
                f"{shown(line)}; --dict takes {_FORMATS}"
            )
        yield name, int(numbers[0])


def _of_fasta(source: Source) -> Iterator[tuple[bytes, int]]:
    name, length = None, 0
    for block in line_blocks(source):
        for number, text in enumerate((b"\n" + block).split(b"\n>")):
            if number:
                if name is not None:
                    yield name, length
                header, _, text = text.partition(b"\n")
                name, length = b"".join(header.split()[:1]), 0
            length += len(text.translate(None, b" \t\r\n"))
    if name is not None:
        yield name, length


def _is_number(text: bytes) -> bool:
    return text.isdigit() and len(text) <= _MAX_DIGITS
