"""Texts big enough for what tiny ones cannot reach: tall trees, long scans and large values."""

import random
from collections import Counter, defaultdict

import numpy as np
import pytest
from naive_map import Graph, reverse_complement
from small_maps import Case, as_api

from wheelermap_cli import WheelerMap
from wheelermap_cli.construct.build import build_index
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.arrays.checked import MemoryStore
from wheelermap_cli.index.structures import Index
from wheelermap_cli.tagging.pangenome import Pangenome


def random_letters(rng, count):
    return "".join(rng.choices("ACGT", k=count))


def population(rng):
    """Haplotypes through a chain of bubbles, with a repeat, a tandem array and a lopsided start."""
    repeat = random_letters(rng, 25)
    segments, choices = [], []
    for site in range(60):
        shared = "CA" * 30 if site == 7 else repeat if site % 4 else random_letters(rng, 30)
        choices += [[len(segments)], [len(segments) + 1] * 5 + [len(segments) + 2]]
        segments += [shared, random_letters(rng, 1), random_letters(rng, rng.randint(1, 9))]
    paths = [[(rng.choice(alleles), rng.random() < 0.01) for alleles in choices] for _ in range(14)]
    return Graph(segments, paths)


@pytest.mark.parametrize(
    ("kind", "tuning"),
    [
        ("position", Tuning()),
        ("position", Tuning(scan_block=4, few_runs=1)),
        ("node", Tuning(scan_block=16)),
        ("sample", Tuning()),
    ],
)
def test_reports_on_seeds_that_span_thousands_of_runs(kind, tuning):
    rng = random.Random(5)
    graph = population(rng)
    index = Index(Case(graph, kind, False, tuning, (20,)).store(), "graph")
    text, tags = graph.tagged_text(kind, False)
    pattern = text[200:300] + reverse_complement(text[3000:3040])
    match = as_api(index).match(pattern)
    for length in (1, 2, 3, 5, 8, 20):
        counts = defaultdict(Counter)
        for position, tag in enumerate(tags):
            counts[text[position : position + length]][tag] += 1
        for i in range(0, len(pattern) - length, 3):
            j, expected = i + length, counts[pattern[i : i + length]]
            assert sorted(match.tags(i, j)) == sorted(expected)
            assert match.count_tags(i, j) == len(expected)
            assert dict(match.top_k(i, j, 10**6)) == expected
            top = match.top_k(i, j, 3)
            assert [expected[tag] for tag, _ in top] == [n for _, n in expected.most_common(3)]
            assert all(expected[tag] == count for tag, count in top)
            for f in (13, 20):
                passing = sorted(tag for tag in expected if expected[tag] >= f)
                assert sorted(match.frequent(i, j, f)) == passing


def test_seeds_longer_than_the_highest_grade_of_l():
    rng, long = random.Random(1), 4 * Tuning().grade_lengths[-1]
    shared, tail = random_letters(rng, long + 500), random_letters(rng, 300)
    sequences = [shared + "A" + tail, shared + "C", shared[: long + 100], shared + "A" + tail]
    tags = [[number] * len(sequence) for number, sequence in enumerate(sequences)]
    match = WheelerMap.from_sequences(sequences, tags).match(sequences[0])
    for end in (long, long + 1, long + 100, long + 101, len(shared), len(shared) + 1):
        expected = [n for n, sequence in enumerate(sequences) if sequences[0][:end] in sequence]
        assert sorted(match.tags(0, end)) == expected
    assert match.mems() == [(0, len(sequences[0]))]


def test_a_long_run_that_maps_onto_many_rows():
    """Every suffix has A before it, and after that step the letters before them all differ."""
    rng = random.Random(2)
    sequences = [random_letters(rng, 1) + "AGG" + random_letters(rng, 9) for _ in range(900)]
    tags = [[number] * len(sequence) for number, sequence in enumerate(sequences)]
    index = WheelerMap.from_sequences(sequences, tags, forward_only=True)
    for sequence in sequences[::9]:
        expected = [number for number, other in enumerate(sequences) if other == sequence]
        match = index.match(sequence)
        assert (sorted(match.tags(0, 13)), match.count(0, 13)) == (expected, len(expected))


def test_a_letter_far_from_its_nearest_run():
    rng = random.Random(3)
    text = "".join(rng.choices("AC", k=3000)) + "G" + "".join(rng.choices("AC", k=3000))
    index = WheelerMap.from_sequences([text], [range(len(text))], forward_only=True)
    for start in range(0, 6000, 301):
        pattern = "G" + text[start : start + 20]
        expected = max(end for end in range(22) if pattern[:end] in text)
        assert index.match(pattern).statistics.len[0] == expected


@pytest.mark.parametrize("unit", ["A", "ACGGT"])
def test_the_slp_of_a_periodic_text_is_small_and_low(unit):
    text = unit * (50_000 // len(unit))
    index = WheelerMap.from_sequences([text], [[0] * len(text)])
    assert index.counts["g"] < 200
    assert index.counts["slp_height"] < 2 * len(text).bit_length()
    assert index.match(text[:1000]).count(0, 1000) == (len(text) - 1000) // len(unit) + 1


def test_positions_beyond_32_bits():
    """Gaps keep their offsets, so a path that loops through one is long and yet cheap."""
    gap, loops = 1 << 18, 8200
    letters = np.array([2, 0, 3, 3, 0, 1, 0], np.uint8)
    graph = Pangenome(
        bases=np.concatenate([letters, np.full(gap, 4, np.uint8)]),
        segment_starts=np.array([0, 7, 7 + gap]),
        segment_names=ByteStrings.of([b"word", b"gap"]),
        steps=np.array([0] + [2] * loops, np.uint32),
        walk_starts=np.array([0, loops + 1]),
        walk_paths=np.array([0]),
        path_names=ByteStrings.of([b"path"]),
        tag_kind="position",
        labels=ByteStrings.of([]),
        label_of=np.empty(0, np.int64),
    )
    store = MemoryStore()
    build_index(lambda: graph, store, name="graph")
    match = as_api(Index(store, "graph")).match("TGTAATCC")
    assert match.mems(3) == [(0, 7)]
    assert match.tags(1, 7) == ["word-:1"]
    assert match.statistics.pos[0] == 2 * gap * loops + 8 > 2**32
