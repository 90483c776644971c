"""The phases of a build, in order. None holds an integer per letter of the text."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict

from wheelermap_cli.construct import sorting
from wheelermap_cli.construct._kmers import kmer_bits
from wheelermap_cli.construct.grammar import write_slp
from wheelermap_cli.construct.parsing import Parse, parse_text
from wheelermap_cli.construct.rlbwt import write_rlbwt
from wheelermap_cli.construct.runs import collect_runs
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.tag_structures import write_tag_structures
from wheelermap_cli.construct.text import Text
from wheelermap_cli.construct.writer import IndexWriter, Sink
from wheelermap_cli.errors import DataError
from wheelermap_cli.pangenome import Pangenome
from wheelermap_cli.progress import log
from wheelermap_cli.publish import StrPath, scratch_directory


def build_index(
    load: Callable[[], Pangenome],
    sink: Sink,
    *,
    name: str,
    forward_only: bool = False,
    min_freq: Iterable[int] = (),
    threads: int = 1,
    tmp_dir: StrPath | None = None,
    tuning: Tuning | None = None,
) -> None:
    """Index the pangenome that `load` returns, and free it once parsed. Errors call it `name`."""
    tuning = tuning or Tuning()
    frequencies = sorted(set(min_freq) - {1})  # every tag passes 1
    out = IndexWriter(sink, tuning.wide)
    try:
        with scratch_directory(tmp_dir) as directory:
            scratch = Scratch(directory)
            text = Text(load(), forward_only)
            graph = text.pangenome
            sink.attributes |= {
                "tag_kind": graph.tag_kind,
                "forward_only": forward_only,
                "shard": graph.shard and asdict(graph.shard),
            }
            out.counts["paths"] = len(graph.path_names)
            text.write_graph(out)
            log.info("parsing %s letters", f"{text.length:,}")
            parse, tag_slope, length = parse_text(text, tuning), text.tag_slope, text.length
            del text, graph
            if not len(parse.entries):
                raise DataError(f"{name}: has no A, C, G or T on any path, so nothing could match")
            _sort_and_stream(out, parse, tag_slope, length, frequencies, scratch, threads, tuning)
            del parse
            log.info("writing the move table")
            write_rlbwt(out, scratch, tuning)
            log.info("writing the tag structures")
            write_tag_structures(out, scratch, frequencies, tuning)
    except OverflowError as error:
        raise DataError(
            f"{name}: has over 2^31 {error}, too many for one index; use `wheelermap split`"
        ) from None


def _sort_and_stream(
    out: IndexWriter,
    parse: Parse,
    tag_slope: int,
    length: int,
    frequencies: list[int],
    scratch: Scratch,
    threads: int,
    tuning: Tuning,
) -> None:
    log.info("building the grammar")
    write_slp(out, parse, tuning)
    out.parameters["filter_k"] = k = min(tuning.window + 1, 16)
    out.plain("filter/bits", kmer_bits(parse.dictionary, k, len(parse.dictionary) // 5 + 1))
    log.info("sorting the parse")
    sorted_parse = sorting.sort_parse(parse, threads, tuning.wide)
    log.info("sorting the dictionary")
    sorted_dictionary = sorting.sort_dictionary(parse, threads, tuning.wide)
    log.info("finding runs")
    stream = sorting.suffix_stream(
        parse, sorted_parse, sorted_dictionary, tag_slope, bool(frequencies)
    )
    chunk = max(
        1, min(tuning.stream_chunk, 16 * tuning.stream_chunk * len(parse.dictionary) // length)
    )
    starts = range(0, len(parse.dictionary), chunk)
    collect_runs(stream, starts, sorted_parse.fragment_ends, frequencies, scratch, threads)
