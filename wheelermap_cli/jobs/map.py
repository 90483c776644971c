"""From reads to alignments in a file."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing

from wheelermap_cli.core.progress import log, progress_bar
from wheelermap_cli.core.threads import ordered_chunks
from wheelermap_cli.errors import OptionError
from wheelermap_cli.files.packing import Text, packing_named_by
from wheelermap_cli.mapping.mapper import Mapper
from wheelermap_cli.output.alignments.formats import AlignmentFormat, Gaf, Sam
from wheelermap_cli.output.alignments.summary import MappingSummary
from wheelermap_cli.output.formats import check_gaf_names
from wheelermap_cli.output.results import open_results
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.reader import read_batches
from wheelermap_cli.shards.folder import open_indexes


def map_reads(
    index: str,
    reads: Sequence[str],
    output: str,
    *,
    format_name: str,
    paired: bool,
    onto: str | None,
    read_group: str | None,
    min_length: int,
    reference: str | None,
    in_memory: bool,
    stats: str | None,
    threads: int,
) -> None:
    is_gaf, is_bam = format_name == "gaf", format_name == "bam"
    if is_gaf and (onto is not None or read_group is not None):
        raise OptionError("--onto and --read-group are for SAM and BAM: add --format sam")
    if is_bam and packing_named_by(output):
        raise OptionError(f"{output}: BAM is compressed already; end the name with .bam")
    summary = MappingSummary()
    with open_results(output, stats, summary, always_compress=is_bam) as sink:
        if is_bam and sink.isatty():
            raise OptionError("BAM is binary and not for a terminal; name a file with -o")
        graph = open_indexes(index, in_memory, needs_path_names=True)
        if graph.is_lone_shard:
            log.warning(f"{index}: is one shard; for the whole graph, name the folder of all")
        mapper = Mapper(graph.indexes, min_length)
        for shard in graph.indexes if is_gaf else []:
            check_gaf_names(shard)
        layout: AlignmentFormat = Gaf(mapper) if is_gaf else Sam(mapper, onto, read_group)
        header, pack = sink.pack(layout.header), sink.pack
        if is_bam:
            from wheelermap_cli.output.alignments.bam import BamPacker  # pysam is slow to import

            packer = BamPacker(layout.header)
            header, pack = packer.header, packer.pack

        def counted(batches: Iterable[ReadBatch]) -> Iterator[ReadBatch]:
            for batch in batches:
                graph.note_work(len(batch.sequences.data))
                bar.update(len(batch))
                yield batch

        def pieces_of(batch: ReadBatch) -> Iterator[Text]:
            on_graph = mapper.map(batch.sequences, summary.fragments)
            text, shown = layout.render(batch, on_graph, summary.fragments)
            summary.add(batch, shown)
            yield pack(text)

        source = read_batches(
            reads, reference=reference, paired=paired, qualities=not is_gaf, threads=threads
        )
        with closing(source), progress_bar("mapping", unit="reads") as bar:
            batches = counted(source)
            if paired:
                summary.fragments, batches = mapper.learn_fragments(batches)
            with ordered_chunks(pieces_of, batches, threads, len) as pieces:
                first = next(pieces, b"")  # bad reads then leave not even a header in a pipe
                sink.write_packed(header)
                sink.write_packed(first)
                for piece in pieces:
                    sink.write_packed(piece)
