"""The phases of a build, in order. None holds an integer per letter of the text."""

from collections.abc import Callable, Iterable
from dataclasses import asdict

from wheelermap_cli.construct.bwt.rlbwt import write_rlbwt
from wheelermap_cli.construct.estimate import ParseSize
from wheelermap_cli.construct.grammar._kmers import kmer_bits
from wheelermap_cli.construct.grammar.slp import write_slp
from wheelermap_cli.construct.grammar.walks import write_graph
from wheelermap_cli.construct.parse.parsing import Parse, parse_text
from wheelermap_cli.construct.parse.text import Text
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.suffixes import sorting
from wheelermap_cli.construct.suffixes.runs import Runs, collect_runs
from wheelermap_cli.construct.tags.structures import write_tag_structures
from wheelermap_cli.construct.writer import IndexWriter, Sink
from wheelermap_cli.core.progress import log
from wheelermap_cli.core.tag_kinds import is_place
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.publish import StrPath, scratch_directory
from wheelermap_cli.tagging.pangenome import Pangenome

_MAX_FILTER_K = 16
_LETTERS_PER_FILTER_BYTE = 5  # a pangenome's dictionary holds each k-mer two or three times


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
            scratch = Scratch(directory, tuning.scratch_chunk)
            parse = _parse(Text(load(), forward_only), sink, out, tuning)
            if not len(parse.entries):
                raise DataError(f"{name}: has no A, C, G or T on any path, so nothing could match")
            size = ParseSize.of(parse)
            size.check_limits()
            log.info(f"estimate: {size.needs(len(frequencies))}")
            text_length = parse.text_length
            runs = _find_runs(parse, out, frequencies, scratch, threads, tuning)
            del parse
            log.info("5/6 writing the move table")
            write_rlbwt(out, runs, text_length, scratch, tuning)
            log.info("6/6 writing the tag structures")
            stores_tags = not is_place(sink.attributes["tag_kind"])
            write_tag_structures(out, runs, stores_tags, frequencies, scratch, tuning)
    except OverflowError as error:
        advice = "build it with --shards, or with fewer paths (--include) or --forward-only"
        raise DataError(f"{name}: has over {error}, too many for one index; {advice}") from None


def _parse(text: Text, sink: Sink, out: IndexWriter, tuning: Tuning) -> Parse:
    graph = text.pangenome
    sink.attributes |= {
        "tag_kind": graph.tag_kind,
        "forward_only": text.strands == 1,
        "shard": graph.shard and asdict(graph.shard),
        "node_ids": graph.node_ids,
        "has_path_names": True,
        "reference_samples": list(graph.reference_samples),
    }
    out.counts |= dict.fromkeys(["n", "r", "t", "g", "slp_height"], 0)  # fixes their order
    out.counts["paths"] = len(graph.path_names)
    write_graph(out, text, tuning)
    log.info(f"1/6 parsing {text.length:,} letters")
    return parse_text(text, tuning)


def _find_runs(
    parse: Parse,
    out: IndexWriter,
    frequencies: list[int],
    scratch: Scratch,
    threads: int,
    tuning: Tuning,
) -> Runs:
    log.info("2/6 building the grammar")
    write_slp(out, parse, tuning)
    out.parameters["filter_k"] = k = min(tuning.window + 1, _MAX_FILTER_K)
    filter_bytes = len(parse.dictionary) // _LETTERS_PER_FILTER_BYTE + 1
    out.plain("filter/bits", kmer_bits(parse.dictionary, k, filter_bytes))

    log.info("3/6 sorting the dictionary and the parse")
    sorted_dictionary = sorting.sort_dictionary(parse, scratch, threads, tuning.wide)
    sorted_parse = sorting.sort_parse(parse, threads, tuning.wide)

    log.info("4/6 finding runs")
    stream = sorting.suffix_stream(parse, sorted_parse, bool(frequencies))
    chunk_starts = range(0, len(parse.dictionary), _chunk_size(parse, bool(frequencies), tuning))
    return collect_runs(
        stream,
        sorted_dictionary,
        chunk_starts,
        sorted_parse.fragment_ends,
        frequencies,
        scratch,
        threads,
    )


def _chunk_size(parse: Parse, one_by_one: bool, tuning: Tuning) -> int:
    """Fewer suffixes of the dictionary where each stands for many blocks."""
    blocks = parse.text_length if one_by_one else ParseSize.of(parse).runs
    return max(1, tuning.stream_chunk // (1 + blocks // len(parse.dictionary)))
