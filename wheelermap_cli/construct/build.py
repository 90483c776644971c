"""The phases of a build, in order. None holds an integer per letter of the text."""

from collections.abc import Callable, Iterable
from dataclasses import asdict

from wheelermap_cli.construct.estimate import ParseSize
from wheelermap_cli.construct.grammar.slp import write_slp
from wheelermap_cli.construct.grammar.walks import write_graph
from wheelermap_cli.construct.parse.parsing import Parse, parse_text
from wheelermap_cli.construct.parse.text import Text
from wheelermap_cli.construct.runs.blocks import Blocks
from wheelermap_cli.construct.runs.collecting import Runs, collect_runs
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.structures import write_structures
from wheelermap_cli.construct.suffixes import sorting
from wheelermap_cli.construct.writer import IndexWriter, Sink
from wheelermap_cli.core.memory import release_freed_memory
from wheelermap_cli.core.progress import log, progress_bar
from wheelermap_cli.core.threads import ordered_chunks
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.publish import StrPath, scratch_directory, warn_if_short_of_room
from wheelermap_cli.tagging.pangenome import Pangenome
from wheelermap_cli.tagging.path_sets import LoadedPaths, PathSet

_PARSE_SHARE = 4  # a build needs over this many times the bytes of its parse


class TooLargeError(DataError):
    """For one pass. It hands back the graph, which may have come through a pipe, to be cut up."""

    def __init__(self, message: str, paths: PathSet) -> None:
        super().__init__(message)
        self.paths = paths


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
    memory: int | None = None,
) -> None:
    """Index the pangenome that `load` returns, and free it once parsed. Errors call it `name`.

    What would pass a limit, or need more than `memory` bytes, is refused before the long phases.
    """
    tuning = tuning or Tuning()
    frequencies = sorted(set(min_freq) - {1})  # every tag passes 1
    with scratch_directory(tmp_dir) as directory:
        scratch = Scratch(directory, tuning.scratch_chunk)
        out, text = IndexWriter(sink, tuning.wide, scratch), Text(load(), forward_only)
        _describe(text, out, tuning)
        if text.pangenome.shard:
            memory = None  # whoever cut it chose its size
        try:
            parse, size = _parse_within(text, memory, len(frequencies), tuning)
        except OverflowError as excess:
            if text.pangenome.shard:  # cut again, it would lose its place among the others
                raise DataError(_too_large(name, excess)) from None
            raise TooLargeError(_too_large(name, excess), LoadedPaths(text.pangenome)) from None
        del text
        if not len(parse.entries):
            raise DataError(f"{name}: has no A, C, G or T on any path, so nothing could match")
        log.info(f"estimate: {(needs := size.needs(len(frequencies)))}")
        warn_if_short_of_room(directory, needs.scratch)
        text_length = parse.text_length
        runs = _find_runs(parse, size, out, frequencies, scratch, threads, tuning)
        del parse
        release_freed_memory()
        log.info("5/5 writing the move table and the tag structures")
        try:
            write_structures(out, runs, text_length, frequencies, scratch, threads, tuning)
        except OverflowError as excess:
            raise DataError(_too_large(name, excess)) from None


def _too_large(name: str, excess: OverflowError) -> str:
    advice = "build it with --shards, or with fewer paths (--include) or --forward-only"
    return f"{name}: has over {excess}, too many for one pass; {advice}"


def _parse_within(
    text: Text, memory: int | None, frequencies: int, tuning: Tuning
) -> tuple[Parse, ParseSize]:
    log.info(f"1/5 parsing {text.length:,} letters")
    parse = parse_text(text, tuning, memory and memory // _PARSE_SHARE)
    size = ParseSize.of(parse)
    size.check_limits()
    if memory and size.without_mapped_files().needs(frequencies).memory > memory:
        raise OverflowError(f"{memory:,} bytes to hold")
    return parse, size


def _describe(text: Text, out: IndexWriter, tuning: Tuning) -> None:
    graph = text.pangenome
    out.attributes |= {
        "tag_kind": graph.tag_kind,
        "forward_only": text.strands == 1,
        "shard": graph.shard and asdict(graph.shard),
        "node_ids": graph.node_ids,
        "hides_node_ids": graph.hides_node_ids,
        "has_path_names": True,
        "reference_samples": list(graph.reference_samples),
    }
    out.counts |= dict.fromkeys(["n", "r", "t", "g", "slp_height"], 0)  # fixes their order
    out.counts["paths"] = len(graph.path_names)
    write_graph(out, text, tuning)


def _find_runs(
    parse: Parse,
    size: ParseSize,
    out: IndexWriter,
    frequencies: list[int],
    scratch: Scratch,
    threads: int,
    tuning: Tuning,
) -> Runs:
    log.info("2/5 building the grammar")
    write_slp(out, parse, scratch, tuning)
    release_freed_memory()

    log.info("3/5 sorting the dictionary and the parse")
    sorted_dictionary = sorting.sort_dictionary(parse, scratch, threads, tuning.wide)
    sorted_parse = sorting.sort_parse(parse, threads, tuning.wide)

    log.info("4/5 finding runs")
    stream = sorting.suffix_stream(parse, sorted_parse, bool(frequencies))
    release_freed_memory()
    blocks = parse.text_length if frequencies else size.runs
    chunk_starts = range(0, len(parse.dictionary), _chunk_size(parse, blocks, tuning))

    def blocks_from(start: int) -> list[Blocks]:
        return [stream.blocks(sorted_dictionary.mapped(), start, start + chunk_starts.step)]

    with (
        progress_bar("finding runs", parse.text_length, "suffixes") as bar,
        ordered_chunks(blocks_from, chunk_starts, threads) as chunks,
    ):
        runs = collect_runs(chunks, sorted_parse.fragment_ends, frequencies, scratch, bar)
    sorted_dictionary.discard()
    return runs


def _chunk_size(parse: Parse, blocks: int, tuning: Tuning) -> int:
    """Fewer suffixes of the dictionary where each stands for many blocks."""
    return max(1, tuning.stream_chunk // (1 + blocks // len(parse.dictionary)))
