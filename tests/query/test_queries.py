"""Every query against the naive definition, for all (i, j) of small patterns."""

import random
from itertools import combinations
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from naive_map import Graph, lcp
from small_maps import Case, as_api, cases, patterns, text_of

from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.query import matching
from wheelermap_cli.query.options import ReportOptions, SeedOptions
from wheelermap_cli.query.search import tracing
from wheelermap_cli.query.seeding import resolve, seed_batch
from wheelermap_cli.reads.batch import ReadBatch


@given(cases(), st.data())
def test_all_six_tag_statistics(case, data):
    index, naive = case.both()
    pattern = data.draw(patterns(naive, longest=40))
    statistics = as_api(index).match(pattern).statistics
    assert len(statistics) == len(pattern)
    for i, (length, position, rank, run, up, down) in enumerate(statistics.tolist()):
        assert length == naive.longest_match(pattern, i)
        assert naive.suffix(position).startswith(pattern[i : i + length])
        assert rank == naive.ranks[position]
        assert run == naive.run_of.get(position, -1)
        ends = (naive.runs[run][0], naive.runs[run][-1]) if length else (position, position)
        assert [up, down] == [lcp(pattern[i:], naive.suffix(end)) for end in ends]


@settings(max_examples=2 * settings().max_examples)
@given(cases(), st.data())
def test_every_report_for_every_substring(case, data):
    index, naive = case.both()
    pattern = data.draw(patterns(naive, longest=7))
    match = as_api(index).match(pattern)
    for i, j in combinations(range(len(pattern) + 1), 2):
        counts = naive.tag_counts(pattern[i:j])
        assert sorted(match.tags(i, j)) == sorted(counts)
        assert match.count_tags(i, j) == len(counts)
        assert match.count(i, j) == counts.total()
        for k in (1, 2, 3, 1000):
            top = match.top_k(i, j, k)
            assert [count for _, count in top] == sorted(counts.values(), reverse=True)[:k]
            assert len(dict(top)) == len(top)
            assert all(counts[tag] == count for tag, count in top)
        for f in (2, 3, 4, 7):
            assert sorted(match.frequent(i, j, f)) == sorted(t for t in counts if counts[t] >= f)


def batch_of(reads):
    names = ByteStrings.of(b"%d" % number for number in range(len(reads)))
    return ReadBatch(names, ByteStrings.of(read.encode() for read in reads), 0)


def spans_of(batch, chunks):
    starts = batch.sequences.starts
    return [
        (read, start - starts[read], end - starts[read])
        for seeds in chunks
        for read, start, end in seeds[["read", "start", "end"]].tolist()
    ]


@settings(max_examples=2 * settings().max_examples)
@given(cases(), st.integers(1, 9), st.sampled_from([1, 1, 2, 3, 8]), st.data())
def test_mems_and_kmers_of_a_batch(case, length, min_occ, data):
    index, naive = case.both()
    reads = data.draw(st.lists(patterns(naive, longest=30) | st.just(""), min_size=1, max_size=5))
    batch = batch_of(reads)
    _, mems = seed_batch(index, batch, SeedOptions(length, min_occ), ReportOptions())
    assert spans_of(batch, mems) == [
        (number, *mem)
        for number, read in enumerate(reads)
        for mem in naive.mems(read, length, min_occ)
    ]
    _, kmers = seed_batch(index, batch, SeedOptions(kmer=length, min_occ=min_occ), ReportOptions())
    assert spans_of(batch, kmers) == [
        (number, start, start + length)
        for number, read in enumerate(reads)
        for start in range(len(read) - length + 1)
        if len(naive.occurrences(read[start : start + length])) >= min_occ
    ]


@pytest.mark.parametrize("min_length", [1, 16, 19, 31])
def test_mems_where_the_kmer_filter_cuts_reads(min_length):
    """The stretches around an absent k-mer overlap, and must not spoil each other's trail."""
    rng = random.Random(min_length)
    graph = Graph(["".join(rng.choices("ACGT", k=500))], [[(0, False)]])
    index, naive = Case(graph, "position", False, Tuning()).both()
    reads = [
        "".join(
            rng.choice("ACGT") if rng.random() < rate else letter for letter in graph.segments[0]
        )
        for rate in (0.01, 0.05, 0.3)
    ]
    batch = batch_of(reads)
    _, mems = seed_batch(index, batch, SeedOptions(min_length), ReportOptions())
    expected = [(n, *mem) for n, read in enumerate(reads) for mem in naive.mems(read, min_length)]
    assert spans_of(batch, mems) == expected


@given(cases(), st.integers(1, 9), st.data())
def test_cutting_a_long_read_between_lanes_changes_nothing(case, piece, data):
    index, naive = case.both()
    pattern = data.draw(patterns(naive, longest=60))
    whole = as_api(index).match(pattern).statistics
    with patch.object(tracing, "LEAST_PIECE", piece):
        assert np.array_equal(as_api(index).match(pattern).statistics, whole)


reports = st.builds(
    ReportOptions,
    counts=st.booleans(),
    top_k=st.none() | st.integers(1, 3),
    min_freq=st.integers(1, 4),
    positions=st.just(True),
)
seedings = st.builds(
    SeedOptions, st.integers(1, 4), st.integers(1, 2), st.none() | st.integers(1, 6)
)


@given(cases(kinds=["position", "node"]), seedings, reports, st.data())
def test_gaf_walks_are_real_and_carry_their_tags(case, seeding, report, data):
    index, naive = case.both()
    read = data.draw(patterns(naive))
    batch = batch_of([read])
    real = [path for _, path in case.graph.directed_paths(case.forward_only)]
    matches, chunks = seed_batch(index, batch, seeding, report)
    for seeds in chunks:
        rows = list(matches.rows(seeds, report))
        tags = [index.tag_names.spell(tag).decode() for chunk in rows for tag in chunk["tag"]]
        text = text_of(index, batch, seeds, rows, report).decode()
        for tag, line in zip(tags, text.splitlines(), strict=True):
            fields = line.split("\t")
            start, end, length, first, last = map(int, fields[2:4] + fields[6:9])
            names = fields[5].replace(">s", " +").replace("<s", " -").split()
            walk = [(int(name[1:]), name[0] == "-") for name in names]
            assert any(path[i : i + len(walk)] == walk for path in real for i in range(len(path)))
            pieces = [case.graph.letters(*step) for step in walk]
            assert "".join(pieces)[first:last] == read[start:end]
            assert length == sum(map(len, pieces))
            assert first < len(pieces[0])
            assert length - last < len(pieces[-1])
            assert tag in (f"s{walk[0][0]}{names[0][0]}", f"s{walk[0][0]}{names[0][0]}:{first}")


@settings(max_examples=3 * settings().max_examples)
@given(cases(), st.integers(1, 6), st.sampled_from([1, 1, 2, 3, 8]), st.data())
def test_every_way_to_a_seed_gives_the_same_answers(case, length, min_occ, data):
    """By search; by the trail, at once or when the search gives up; counted by neighbours."""
    index, naive = case.both()
    reads = data.draw(st.lists(patterns(naive, longest=40), min_size=1, max_size=3))
    letters, batch, report = "".join(reads), batch_of(reads), ReportOptions(counts=True)
    mems = [(n, *mem) for n, read in enumerate(reads) for mem in naive.mems(read, length, min_occ)]
    for least, effort, allowance in [(1, 0, 4), (1, 1, 0), (99, 0, 1000), (99, 0, 0)]:
        with (
            patch.multiple(matching, LEAST_SEARCHED=least, SEARCH_EFFORT=effort, CHUNK=5),
            patch.multiple(tracing, SEARCH_ALLOWANCE=allowance, LETTERS_PER_NEIGHBOUR=1),
        ):
            matches, chunks = seed_batch(
                index, batch, SeedOptions(length, min_occ), report, None, True
            )
            chunks = list(chunks)
            assert spans_of(batch, chunks) == mems
            _, ends = matches.mems
            chunks.append(resolve(matches, (ends - length)[:3], ends[:3], report))
            for seeds in filter(len, chunks):
                listed = np.concatenate(list(matches.occurrences(seeds)))
                rows = np.concatenate(list(matches.rows(seeds, report)))
                for number, (start, end) in enumerate(seeds[["start", "end"]].tolist()):
                    positions = sorted(listed["position"][listed["seed"] == number])
                    assert positions == naive.occurrences(letters[start:end])
                    own = rows[rows["seed"] == number][["tag", "count"]].tolist()
                    counts = {index.tag_names.spell(tag).decode(): count for tag, count in own}
                    assert counts == naive.tag_counts(letters[start:end])
                    assert seeds["n_tags"][number] == len(own) == len(counts)
