"""The formats in which a query or a merge writes its seeds."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from wheelermap_cli.errors import OptionError
from wheelermap_cli.index.structures import Index
from wheelermap_cli.output._gaf import WalkColumns, gaf_lines
from wheelermap_cli.output._lines import ReadColumns, TagColumns
from wheelermap_cli.output._tsv import NameColumn, summary_lines, tag_lines
from wheelermap_cli.query.options import ReportOptions
from wheelermap_cli.query.records import Records

Text = bytes | memoryview


@dataclass(frozen=True)
class ResultFormat:
    """GAF if the report has positions, and otherwise TSV."""

    report: ReportOptions
    mapq: int

    @property
    def header(self) -> bytes:
        if self.report.positions:
            return b""
        tail = b"tag\tcount\toccurrences" if self.report.shows_counts else b"tag"
        return b"read\tstart\tend\tn_tags\t%b\n" % (b"occurrences" if self.report.summary else tail)

    def lines(
        self, reads: ReadColumns, seeds: Records, rows: Iterable[Records], tags: TagColumns
    ) -> Iterator[Text]:
        """Pieces of text for some seeds. Their rows are worked out only if they are read."""
        if self.report.summary:
            yield summary_lines(reads, seeds).data
            return
        counts = self.report.shows_counts
        for chunk in rows:
            if self.report.positions:
                yield gaf_lines(reads, seeds, chunk, tags, self.mapq, counts).data
            else:
                yield tag_lines(reads, seeds, chunk, tags, counts).data


def tag_columns(index: Index, is_gaf: bool) -> TagColumns:
    if not is_gaf:
        return NameColumn(index.tag_names)
    if index.walks is None:
        raise OptionError(
            f"GAF needs position or node tags, and {index.name} has {index.tag_kind} tags"
        )
    return WalkColumns(index.tag_names, index.walks)
