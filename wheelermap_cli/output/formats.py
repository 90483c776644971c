"""The formats in which a query or a merge writes its seeds."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.packing import format_suffix
from wheelermap_cli.index.structures import Index
from wheelermap_cli.output._gaf import GafLines, WalkColumns, name_with_arrow
from wheelermap_cli.output._lines import ReadColumns, StoredColumns, TagColumns
from wheelermap_cli.output._paf import PafLines
from wheelermap_cli.output._tsv import NameColumn, SummaryLines, TagLines
from wheelermap_cli.query.options import ReportOptions
from wheelermap_cli.query.records import Records

Text = bytes | memoryview

_LINES = {"tsv": TagLines, "gaf": GafLines, "paf": PafLines}


def format_named_by(output: str) -> str | None:
    name = format_suffix(output).removeprefix(".")
    return name if name in _LINES else None


@dataclass(frozen=True)
class ResultFormat:
    report: ReportOptions
    mapq: int

    @property
    def header(self) -> bytes:
        if self.report.format_name != "tsv":
            return b""
        tail = b"tag\tcount\toccurrences" if self.report.shows_counts else b"tag"
        return b"read\tstart\tend\tn_tags\t%b\n" % (b"occurrences" if self.report.summary else tail)

    def lines(
        self, reads: ReadColumns, seeds: Records, rows: Iterable[Records], tags: TagColumns
    ) -> Iterator[Text]:
        """Pieces of text for some seeds. Their rows are worked out only if they are read."""
        if self.report.summary:
            yield from SummaryLines(reads, seeds)
            return
        lines = _LINES[self.report.format_name]
        for chunk in rows:
            yield from lines(reads, seeds, chunk, tags, self.mapq, self.report.shows_counts)


def tag_columns(index: Index, is_gaf: bool) -> TagColumns:
    if not is_gaf:
        return NameColumn(index.tag_names)
    if index.walks is None:
        raise needs_graph_tags("GAF", index)
    check_gaf_names(index)
    return WalkColumns(index.tag_names, index.walks)


def place_columns(names: ByteStrings, lengths: Iterable[int] | None) -> TagColumns:
    """For rows whose tags number samples or paths, or contigs, which PAF gives with a length."""
    if lengths is not None:
        names = ByteStrings.of(b"%b\t%d" % pair for pair in zip(names, lengths, strict=True))
    return StoredColumns(names)


def needs_graph_tags(what: str, index: Index) -> OptionError:
    return OptionError(
        f"{what} needs position or node tags, and {index.name} has {index.tag_kind} tags"
    )


def check_gaf_names(index: Index) -> None:
    """GAF joins a walk's names with `<` and `>`, so it cannot spell a name that holds one."""
    if (name := name_with_arrow(index.tag_names)) is not None:
        from wheelermap_cli.core.wording import shown

        raise DataError(
            f"{index.name}: GAF cannot spell the segment {shown(name)}, whose name holds "
            "< or >; choose another format, or rename the segment and build again"
        )
