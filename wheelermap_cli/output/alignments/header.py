"""The header of SAM and BAM."""

import re
from collections.abc import Iterable

from wheelermap_cli import __version__
from wheelermap_cli.core.progress import log
from wheelermap_cli.core.wording import shown
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.query.reference.contigs import ReferenceContigs

_LONGEST_CONTIG = 2**31 - 1
_READ_GROUP = re.compile(r"@RG(\t[A-Za-z][A-Za-z0-9]:[^\x00-\x1f\ud800-\udfff]+)+")
_WRITABLE_NAME = re.compile(rb"(?![*=])[!-~]+")
_FORBIDDEN_IN_NAME = re.compile(rb"""[][\\,"'`(){}<>]""")


def read_group_line(option: str) -> bytes:
    """From what `-R` was given."""
    line = option.replace("\\t", "\t").strip()
    names = [field[:2] for field in line.split("\t")[1:]]
    if "ID" not in names or not _READ_GROUP.fullmatch(line):
        raise OptionError(
            "--read-group needs a header line with an ID: '@RG\\tID:lane1\\tSM:HG002'"
        )
    if repeated := [name for name in names if names.count(name) > 1]:
        raise OptionError(f"--read-group has two {repeated[0]} fields, and may have only one")
    return line.encode()


def sam_header(contigs: ReferenceContigs, group_lines: Iterable[bytes]) -> bytes:
    lines = [
        b"@HD\tVN:1.6\tSO:unsorted\tGO:query",
        *map(_contig_line, contigs.names, contigs.lengths.tolist()),
        *group_lines,
        b"@PG\tID:wheelermap\tPN:wheelermap\tVN:" + __version__.encode(),
    ]
    if forbidden := list(filter(_FORBIDDEN_IN_NAME.search, contigs.names)):
        others = f" (and {len(forbidden) - 1:,} more)" if forbidden[1:] else ""
        log.warning(
            f"SAM forbids commas, quotes and brackets in the contig {shown(forbidden[0])}{others}, "
            "so Picard and GATK will refuse the output; take other names with --dict"
        )
    return b"\n".join(lines) + b"\n"


def bam_header(text: bytes, contigs: ReferenceContigs) -> bytes:
    def number(value: int) -> bytes:
        return value.to_bytes(4, "little")

    parts = [b"BAM\1", number(len(text)), text, number(len(contigs.names))]
    for name, length in zip(contigs.names, contigs.lengths.tolist(), strict=True):
        parts += number(len(name) + 1), name, b"\0", number(length)
    return b"".join(parts)


def _contig_line(name: bytes, length: int) -> bytes:
    if not _WRITABLE_NAME.fullmatch(name) or length > _LONGEST_CONTIG:
        raise DataError(
            f"SAM cannot hold the contig {shown(name)} of {length:,} bases: a name is ASCII "
            "without blanks and starts with neither * nor =, and a length is below 2^31; take "
            "other names with --dict, or write GAF"
        )
    return b"@SQ\tSN:%b\tLN:%d" % (name, length)
