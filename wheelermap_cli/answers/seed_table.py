"""What `query` gives for a batch: as lines, or for Python as columns."""

from collections.abc import Iterable, Iterator

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.tag_kinds import is_place
from wheelermap_cli.files.packing import Text
from wheelermap_cli.index.graph._haplotypes import SHARD_SHIFT
from wheelermap_cli.output._lines import ReadColumns, TagColumns
from wheelermap_cli.output.formats import ResultFormat, needs_graph_tags
from wheelermap_cli.output.summary import RunSummary
from wheelermap_cli.output.tables import Column, Table, Texts, header_of, lines_of, with_columns
from wheelermap_cli.query.options import AnswerOptions, SeedOptions
from wheelermap_cli.query.records import ROW, Records
from wheelermap_cli.query.source.matches import paths_of
from wheelermap_cli.query.source.source import Source
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.intervals import Intervals
from wheelermap_cli.shards.seed_query import BatchSeeds, SeedQuery

_STRANDS = Texts.of(ByteStrings.of([b"+", b"-", b"."]))


class Onto:
    """Where rows lie on a reference."""

    titles = ("contig", "position", "strand")

    def __init__(self, source: Source, options: AnswerOptions) -> None:
        from wheelermap_cli.query.reference.contigs import named_contigs
        from wheelermap_cli.query.reference.layout import ReferenceLayout

        if not is_place(source.indexes[0].tag_kind):
            raise needs_graph_tags("--onto", source.indexes[0])
        contigs = named_contigs(source.indexes, options.onto, options.dictionary)
        self._layout = ReferenceLayout(source, contigs)
        self._names = Texts.of(ByteStrings.of([*contigs.names, b"."]))
        sizes = np.array([2 * paths_of(index).walk_starts[-1] for index in source.indexes])
        self._lasts = (np.arange(len(sizes)) << SHARD_SHIFT) + sizes - 1

    def columns(self, rows: Records) -> list[Column]:
        # Even a damaged index gives the layout only positions of its own.
        shards = (rows["position"] >> SHARD_SHIFT).clip(0, len(self._lasts) - 1)
        positions = rows["position"].clip(shards << SHARD_SHIFT, self._lasts[shards])
        contigs, positions, is_reverse = self._layout.places(positions)
        strands = _STRANDS.take(np.where(contigs < 0, -1, is_reverse))
        return [self._names.take(contigs), np.where(contigs < 0, -1, positions), strands]


class SeedTable:
    """Threads may share it. Its tables have a `read` column of numbers within the batch."""

    def __init__(
        self, source: Source, query: SeedQuery, result_format: ResultFormat, options: AnswerOptions
    ) -> None:
        self._query, self._format, self._report = query, result_format, result_format.report
        self._onto = Onto(source, options) if options.has_reference else None
        self._added: tuple[str, ...] = Onto.titles if self._onto else ()
        self._features = None
        if options.annotate is not None:
            from wheelermap_cli.answers.features import Features

            self._features = Features(source, options.annotate, options.feature_type, options.onto)
            self._added += ("features",)
        self.header = result_format.header
        if self._added:
            self.header = self.header.replace(b"\n", b"\t" + header_of(self._added))

    def text(self, batch: ReadBatch) -> Iterator[Text]:
        reads, found = ReadColumns(batch.names, batch.sequences.starts), self._query.ask(batch)
        for seeds, chunks, tags in found.portions:
            if not self._added:
                yield from self._format.lines(reads, seeds, chunks, tags)
                continue
            for rows, added in self._with_added(found, seeds, chunks):
                yield from with_columns(self._format.lines(reads, seeds, [rows], tags), added)

    def tables(self, batch: ReadBatch, spells_tags: bool) -> Iterator[Table]:
        found = self._query.ask(batch)
        for seeds, chunks, tags in found.portions:
            for rows, added in self._with_added(found, seeds, chunks):
                own = seeds.take(rows["seed"])
                first, occurrences = batch.sequences.starts[own["read"]], own["high"] - own["low"]
                table: Table = {
                    "read": own["read"].copy(),
                    "start": own["start"] - first,
                    "end": own["end"] - first,
                    "n_tags": own["n_tags"].copy(),
                }
                if not self._report.summary:
                    numbers = rows["tag"].copy()
                    table["tag"] = _spelled(tags, seeds, rows) if spells_tags else numbers
                if self._report.shows_counts:
                    table["count"] = rows["count"].copy()
                if self._report.shows_counts or self._report.summary:
                    table["occurrences"] = occurrences
                yield table | dict(zip(self._added, added, strict=True))

    def _with_added(
        self, found: BatchSeeds, seeds: Records, chunks: Iterable[Records]
    ) -> Iterator[tuple[Records, list[Column]]]:
        """Chunks of a row for each line, and their further columns."""
        if self._report.summary:
            chunks = [rows := np.zeros(len(seeds), ROW)]
            rows["seed"] = np.arange(len(seeds))
        features, of_seeds = self._features, None
        if features and not self._report.lists_own_tags:
            of_seeds = features.of_seeds(found, seeds)
        for rows in filter(len, chunks):
            added = self._onto.columns(rows) if self._onto else []
            if of_seeds:
                added.append(of_seeds.take(rows["seed"]))
            elif features:
                added.append(features.of_rows(found, seeds, rows))
            yield rows, added


class GapTable:
    """The stretches of at least so many bases that no seed covers, each with its read's length."""

    header = b""

    def __init__(self, query: SeedQuery, least: int) -> None:
        self._query, self._least = query, least

    def text(self, batch: ReadBatch) -> Iterator[Text]:
        reads, *columns = self._gaps(batch)
        yield lines_of([Texts.of(batch.names).take(reads), *columns])

    def tables(self, batch: ReadBatch, spells_tags: bool) -> Iterator[Table]:
        yield dict(zip(("read", "start", "end", "length"), self._gaps(batch), strict=True))

    def _gaps(self, batch: ReadBatch) -> list[Integers]:
        """Each bound between reads is taken for a seed of no bases, so that it ends a gap."""
        bounds, portions = batch.sequences.starts, self._query.ask(batch).portions
        spans = ((seeds["start"].copy(), seeds["end"].copy()) for seeds, *_ in portions)
        starts, ends = map(np.concatenate, zip((bounds, bounds), *spans, strict=True))
        order = np.argsort(starts, kind="stable")
        starts, ends = np.maximum.accumulate(ends[order])[:-1], starts[order][1:]
        is_long = ends - starts >= self._least
        starts, ends = starts[is_long], ends[is_long]
        reads = np.searchsorted(bounds, starts, "right") - 1
        return [reads, starts - bounds[reads], ends - bounds[reads], np.diff(bounds)[reads]]


def table_of(
    name: str,
    source: Source,
    seeding: SeedOptions,
    intervals: Intervals | None,
    result_format: ResultFormat,
    options: AnswerOptions,
    summary: RunSummary,
) -> SeedTable | GapTable:
    report = None if options.gaps else result_format.report
    with_positions = options.adds_columns and result_format.report.lists_own_tags
    query = SeedQuery(name, source.indexes, seeding, intervals, report, summary, with_positions)
    if options.gaps:
        return GapTable(query, options.gaps)
    return SeedTable(source, query, result_format, options)


def _spelled(tags: TagColumns, seeds: Records, rows: Records) -> Texts:
    rows = rows.copy()
    rows["seed"] = 0  # a name does not depend on it, and one seed is never cut
    return Texts.of(ByteStrings(*tags.spell(seeds, rows, True)))
