"""Chooses the seeds of a batch, and finds out as much about them as the report needs."""

from collections.abc import Iterator

import numpy as np

from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.matching import CHUNK, Matches, Offsets
from wheelermap_cli.query.options import ReportOptions, SeedOptions
from wheelermap_cli.query.records import Records
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.intervals import Intervals


def seed_batch(
    index: Index,
    batch: ReadBatch,
    options: SeedOptions,
    report: ReportOptions,
    intervals: Intervals | None = None,
    skips_ranks: bool = False,
) -> tuple[Matches, Iterator[Records]]:
    """The batch's matches, and chunks of its seeds in order."""
    min_occ = options.min_occ
    if intervals is not None:
        reads, starts, ends = intervals.of_batch(batch)
        starts, ends = starts + batch.sequences.starts[reads], ends + batch.sequences.starts[reads]
        shortest = int((ends - starts).min(initial=len(batch.sequences.data) + 1))
        matches = Matches(index, batch.sequences, shortest)
        occurs = matches.reach(starts) >= ends
        spans = _chunks(starts[occurs], ends[occurs])
    elif options.kmer:
        matches = Matches(index, batch.sequences, options.kmer, every_start=True)
        spans = _kmers(matches, options.kmer)
    else:
        matches = Matches(index, batch.sequences, options.min_length, skips_ranks=skips_ranks)
        spans, min_occ = _chunks(*matches.frequent_mems(min_occ)), 1
    limits = min_occ, options.max_tags, options.max_occ
    return matches, (resolve(matches, starts, ends, report, *limits) for starts, ends in spans)


def resolve(
    matches: Matches,
    starts: Offsets,
    ends: Offsets,
    report: ReportOptions,
    min_occ: int = 1,
    max_tags: int | None = None,
    max_occ: int | None = None,
) -> Records:
    """Seeds, ready for `report`, for those of the occurring substrings that pass the filters."""
    by_triples = report.min_freq in matches.index.triples
    counted = (
        report.summary
        or report.shows_counts
        or min_occ > 1
        or max_occ is not None
        or (report.min_freq > 1 and not by_triples)
    )
    seeds = matches.locate(starts, ends, exact=counted or by_triples)
    if max_tags is not None:
        seeds = seeds[seeds["n_tags"] <= max_tags]
    if counted or by_triples:
        matches.count(seeds, only_within_runs=not counted)
    if max_occ is not None:
        seeds = seeds[seeds["high"] - seeds["low"] <= max_occ]
    return seeds[seeds["high"] - seeds["low"] >= min_occ] if min_occ > 1 else seeds


def _chunks(starts: Offsets, ends: Offsets) -> Iterator[tuple[Offsets, Offsets]]:
    for first in range(0, len(starts), CHUNK):
        yield starts[first : first + CHUNK], ends[first : first + CHUNK]


def _kmers(matches: Matches, k: int) -> Iterator[tuple[Offsets, Offsets]]:
    size = int(matches.read_starts[-1])
    for first in range(0, size, CHUNK):
        starts = np.arange(first, min(first + CHUNK, size))
        starts = starts[matches.reach(starts) - starts >= k]
        yield starts, starts + k
