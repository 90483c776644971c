"""The phases of a join, in order. The result is what a build of the paths in shard order gives."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise, product

from wheelermap_cli.construct.grammar._fingerprints import Fingerprints
from wheelermap_cli.construct.join._comparer import Comparer
from wheelermap_cli.construct.join._merger import Merger
from wheelermap_cli.construct.join._shard_reader import ShardReader
from wheelermap_cli.construct.join.grammars import join_slps
from wheelermap_cli.construct.join.graph import join_paths, join_walks
from wheelermap_cli.construct.join.placing import PlacedShard, place_shards
from wheelermap_cli.construct.runs.blocks import Blocks
from wheelermap_cli.construct.runs.collecting import Runs, collect_runs
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.structures import write_structures
from wheelermap_cli.construct.writer import IndexWriter, Sink
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.progress import log, progress_bar
from wheelermap_cli.core.tag_kinds import is_place
from wheelermap_cli.core.threads import ordered_chunks
from wheelermap_cli.files.publish import StrPath, scratch_directory
from wheelermap_cli.index.arrays.checked import Arrays, Source
from wheelermap_cli.index.graph._walks import Walks
from wheelermap_cli.index.text._slp import Slp

_CHUNKS_PER_RANGE = 8
MAX_MERGING_THREADS = 12  # more would only wait for the one that takes their blocks


def join_indexes(
    open_shards: Callable[[], Sequence[tuple[Source, str]]],
    sink: Sink,
    *,
    threads: int = 1,
    tmp_dir: StrPath | None = None,
    tuning: Tuning | None = None,
) -> None:
    """`open_shards` gives the arrays and names of all the shards of one graph, in order.

    They are let go once they are merged. Raises OverflowError if no index can hold them.
    """
    tuning = tuning or Tuning()
    with scratch_directory(tmp_dir) as directory:
        scratch = Scratch(directory, tuning.scratch_chunk)
        shards, labels = place_shards(open_shards(), scratch)
        frequencies = common_frequencies([shard.arrays for shard in shards])
        out = IndexWriter(sink, tuning.wide, scratch)
        log.info("1/3 joining the paths and the grammars")
        _describe(out, shards)
        join_paths(out, shards)
        if is_place(out.attributes["tag_kind"]):
            join_walks(out, shards, scratch)
        else:
            out.names("graph/names", labels)
        fingerprints = join_slps(out, shards, scratch)

        log.info("2/3 merging the runs")
        runs = _merged_runs(out, shards, fingerprints, frequencies, scratch, threads, tuning)
        strands = 1 if out.attributes["forward_only"] else 2
        text_length = strands * sum(shard.strand for shard in shards)
        del shards, fingerprints

        log.info("3/3 writing the move table and the tag structures")
        write_structures(out, runs, text_length, frequencies, scratch, threads, tuning)


def common_frequencies(shards: Sequence[Source | Arrays]) -> list[int]:
    """The values of --min-freq that every shard was built with."""
    of_shards = (set(shard.attributes["parameters"]["min_freq"]) for shard in shards)
    return sorted(set.intersection(*of_shards))


def _describe(out: IndexWriter, shards: Sequence[PlacedShard]) -> None:
    described = [shard.arrays.attributes for shard in shards]
    out.attributes |= {
        key: value for key, value in described[0].items() if key not in ("counts", "parameters")
    }
    out.attributes["shard"] = None
    out.attributes["has_path_names"] = all(own["has_path_names"] for own in described)
    references = (sample for own in described for sample in own["reference_samples"])
    out.attributes["reference_samples"] = list(dict.fromkeys(references))
    out.counts |= dict.fromkeys(described[0]["counts"], 0)  # fixes their order
    out.counts["paths"] = sum(own["counts"]["paths"] for own in described)
    out.parameters["offset_bits"] = max(own["parameters"]["offset_bits"] for own in described)


def _merged_runs(
    out: IndexWriter,
    shards: Sequence[PlacedShard],
    fingerprints: Fingerprints,
    frequencies: Sequence[int],
    scratch: Scratch,
    threads: int,
    tuning: Tuning,
) -> Runs:
    slp, fragment_ends = Slp(out.written), _fragment_ends(out, scratch)
    walks = Walks(out.written) if is_place(out.attributes["tag_kind"]) else None

    ahead = _CHUNKS_PER_RANGE * tuning.stream_chunk // len(shards)

    def blocks_between(bounds: tuple[bytes, bytes | None]) -> Iterator[Blocks]:
        text = Comparer(slp, fingerprints, fragment_ends, tuning.direct_steps)
        readers = (ShardReader(shard, text, walks, *bounds, ahead) for shard in shards)
        merger = Merger(readers, text, max(frequencies, default=1) - 1)
        while len(blocks := merger.next_blocks(tuning.stream_chunk)):
            yield blocks

    blocks = sum(shard.index.counts["r"] + shard.index.counts["t"] for shard in shards)
    ranges = _ranges(blocks // (_CHUNKS_PER_RANGE * tuning.stream_chunk))
    with (
        progress_bar("merging", sum(own.index.counts["n"] for own in shards), "suffixes") as bar,
        ordered_chunks(blocks_between, ranges, min(threads, MAX_MERGING_THREADS)) as chunks,
    ):
        return collect_runs(chunks, fragment_ends, frequencies, scratch, bar)


def _ranges(least: int) -> Iterator[tuple[bytes, bytes | None]]:
    """The separators' suffixes, and then those from each k-mer to the next."""
    kmers = map(bytes, product(range(4), repeat=(least.bit_length() + 1) // 2))
    next(kmers)  # a suffix such as A$ precedes it
    bounds = chain([b"", b"\0"], kmers, [None])
    return ((start or b"", end) for start, end in pairwise(bounds))


def _fragment_ends(out: IndexWriter, scratch: Scratch) -> Integers:
    """Each is a gap of the grammar's top rule."""
    symbols, starts = out.written.packed("slp/top"), out.written.sorted("slp/top_starts")
    gaps = (starts.read(part)[symbols.read(part) == 0] for part in scratch.slices(len(symbols), 1))
    return scratch.unpacked(scratch.column(gaps))
