"""From reads to alignments in a file."""

from collections.abc import Iterator, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass
from itertools import compress

from wheelermap_cli.core.progress import log
from wheelermap_cli.errors import OptionError
from wheelermap_cli.files.packing import Text, packing_named_by
from wheelermap_cli.files.publish import open_output
from wheelermap_cli.files.source import check_one_standard_input
from wheelermap_cli.mapping.mapper import Mapper
from wheelermap_cli.mapping.pairs.fragments import FragmentModel
from wheelermap_cli.output.alignments.formats import AlignmentFormat, Gaf, Sam
from wheelermap_cli.output.alignments.header import read_group_line
from wheelermap_cli.output.alignments.summary import MappingSummary
from wheelermap_cli.output.alignments.ties import TieWatch
from wheelermap_cli.output.results import open_results
from wheelermap_cli.output.streaming import stream
from wheelermap_cli.query.reference.contigs import reference_contigs
from wheelermap_cli.query.reference.dictionary import read_dictionary
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.headers import header_fields
from wheelermap_cli.reads.reader import Carried, ReadFiles
from wheelermap_cli.shards.folder import open_indexes

MAPPED_BASES = 1 << 21  # at a time: a batch takes some thousand calls from Python, under the GIL


@dataclass(frozen=True)
class OutputOptions:
    format_name: str
    onto: Sequence[str]
    dictionary: str | None
    read_group: str | None
    copy_tags: bool
    soft_clip: bool
    secondary: int
    unmapped: bool
    for_vg: bool

    def __post_init__(self) -> None:
        if self.is_gaf and (self.onto or self.dictionary or self.read_group or self.soft_clip):
            raise OptionError(
                "--onto, --dict, --read-group and --soft-clip are for SAM and BAM: add --format sam"
            )
        if self.for_vg and not self.is_gaf:
            raise OptionError(f"--for-vg is a form of GAF, not of {self.format_name.upper()}")
        if self.for_vg and self.secondary:
            raise OptionError("--for-vg writes one record for each read, so drop --secondary")
        if self.read_group is not None:
            read_group_line(self.read_group)

    @property
    def is_gaf(self) -> bool:
        return self.format_name == "gaf"

    @property
    def carried(self) -> Carried:
        return Carried(self.copy_tags if self.is_gaf else not self.read_group, self.copy_tags)


def map_reads(
    index: str,
    reads: Sequence[str],
    output: str,
    options: OutputOptions,
    *,
    paired: bool,
    fragments: FragmentModel | None,
    min_length: int,
    reference: str | None,
    in_memory: bool,
    explain: str | None,
    stats: str | None,
    threads: int,
) -> None:
    is_bam = options.format_name == "bam"
    if is_bam and packing_named_by(output):
        raise OptionError(f"{output}: BAM is compressed already; end the name with .bam")
    if fragments and not paired:
        raise OptionError("--fragment-length is for pairs: add --paired")
    check_one_standard_input([*reads, options.dictionary or ""])
    summary = MappingSummary()
    with (
        nullcontext() if explain is None else open_output(explain) as explanations,
        open_results(output, stats, summary, always_compress=is_bam) as sink,
    ):
        if is_bam and sink.isatty():
            raise OptionError("BAM is binary and not for a terminal; name a file with -o")
        graph = open_indexes(index, in_memory, needs_path_names=True)
        if graph.is_lone_shard:
            log.warning(f"{index}: is one shard; for the whole graph, name the folder of all")
        mapper = Mapper(graph.indexes, min_length, options.secondary, not options.is_gaf)
        files = ReadFiles(
            reads,
            reference=reference,
            batch_bases=MAPPED_BASES,
            paired=paired,
            stand_ins=True,
            qualities=True,
            tags=options.carried,
            threads=threads,
        )
        layout, ties = _format(options, mapper, files), TieWatch(mapper)

        def records_of(batch: ReadBatch) -> Iterator[Text]:
            if explanations is None:
                on_graph = mapper.map(batch.sequences, summary.fragments, batch.qualities)
            else:
                on_graph, lines = mapper.explain(batch, summary.fragments)
                explanations.write(b"".join(compress(lines.splitlines(True), batch.is_read)))
            records, shown = layout.render(batch, on_graph, on_graph.fragments)
            summary.add(batch, shown)
            ties.add(batch, on_graph)
            yield records

        with closing(files.batches()) as source:
            batches: Iterator[ReadBatch] = source
            summary.fragments = fragments
            if paired and not fragments:
                summary.fragments, batches = mapper.learn_fragments(source)
            workers = threads if explanations is None else 1  # which keeps their lines in order
            stream(graph.note_work, batches, records_of, layout.header, sink, workers, "mapping")
        ties.warn(index)


def _format(options: OutputOptions, mapper: Mapper, files: ReadFiles) -> AlignmentFormat:
    if options.is_gaf:
        return Gaf(mapper, options.unmapped, options.for_vg)
    dictionary = None if options.dictionary is None else read_dictionary(options.dictionary)
    contigs = reference_contigs(mapper.source.indexes, options.onto, dictionary)
    if options.read_group is None:
        groups, only_group = files.read_groups(), None
    else:
        line = read_group_line(options.read_group)
        groups = {(only_group := header_fields(line)[b"ID"]): line}
    return Sam(mapper, contigs, groups, only_group, options.soft_clip, options.format_name == "bam")
