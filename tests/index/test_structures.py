"""Each stored structure against the naive definition."""

from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from naive_map import lcp
from small_maps import FREQUENCIES, cases, patterns

from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.alphabet import LETTER_CODES
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.arrays._partition import Partition
from wheelermap_cli.index.arrays.checked import Arrays, MemoryStore
from wheelermap_cli.index.text._pattern import Pattern
from wheelermap_cli.index.text._samples import MAX_SAMPLE_RATE


@given(st.lists(st.integers(0, 2**50), min_size=1, max_size=70), st.booleans(), st.data())
def test_packed_and_sorted_arrays_hold_values_beyond_32_bits(gaps, wide, data):
    values = np.cumsum([0, *gaps])
    store = MemoryStore()
    IndexWriter(store, wide).packed("packed", np.array(gaps))
    IndexWriter(store, wide).sorted("sorted", values)
    arrays = Arrays(store, "store")
    assert list(arrays.packed("packed")) == gaps
    stored = arrays.sorted("sorted")
    assert list(stored) == values.tolist()
    for value in [*values.tolist(), data.draw(st.integers(0, int(values[-1])))]:
        assert stored.predecessor(value) == np.searchsorted(values, value, "right") - 1


@given(st.lists(st.integers(1, 3) | st.integers(1, 2**45), min_size=1, max_size=100))
def test_a_partition_finds_starts_and_parts(lengths):
    store = MemoryStore()
    IndexWriter(store, False).partition("parts", np.array(lengths))
    parts = Partition(Arrays(store, "store"), "parts", len(lengths))
    starts = np.cumsum([0, *lengths]).tolist()
    assert list(map(parts.start, range(len(starts)))) == starts
    for part, (start, end) in enumerate(pairwise(starts)):
        assert parts.holding(start) == parts.holding(end - 1) == part


@given(cases())
def test_the_slp_spells_the_text(case):
    index, naive = case.both()
    for position in range(len(naive.text)):
        codes = index.slp.extract(position, len(naive.text))
        assert "".join("ACGT"[code] for code in codes) == naive.suffix(position)


@given(cases(), st.data())
def test_the_slp_finds_common_prefixes(case, data):
    index, naive = case.both()
    letters = data.draw(patterns(naive, longest=60)).replace("N", "")
    # One pattern serves all the comparisons, so the later ones use fingerprints.
    pattern = Pattern(ByteStrings.of([letters.encode()]), LETTER_CODES)
    for start in range(len(letters)):
        end = len(letters) - start % 3 * (len(letters) - start) // 3
        for position in range(len(naive.text)):
            expected = lcp(letters[start:end], naive.suffix(position))
            assert index.slp.common_prefix(pattern, start, end, position) == expected


@given(cases())
def test_bwt_lf_and_samples(case):
    index, naive = case.both()
    bwt = naive.bwt()
    assert index.counts["n"] == len(bwt)
    for rank, position in enumerate(naive.suffix_array):
        letter, lf = index.rlbwt.letter_and_lf(rank)
        assert "ACGT$"[letter] == bwt[rank]
        assert bwt[rank] == "$" or lf == naive.ranks[position - 1]
    runs = [list(run) for _, run in groupby(naive.suffix_array, lambda p: naive.text[p - 1])]
    assert index.counts["r"] == len(runs)
    ends = [end for run in runs for end in (run[0], run[-1])]
    assert [index.samples.position(naive.ranks[end]) for end in ends] == ends


@given(cases())
def test_each_suffix_leads_to_its_neighbours(case):
    index, naive = case.both()
    suffixes = list(enumerate(naive.suffix_array))
    assert [index.above.beside(*suffix) for suffix in suffixes] == [None, *naive.suffix_array[:-1]]
    assert [index.below.beside(*suffix) for suffix in suffixes] == [*naive.suffix_array[1:], None]


@pytest.mark.parametrize("rate", [*range(1, 18), 64, MAX_SAMPLE_RATE])
@settings(max_examples=max(3, settings().max_examples // 25))
@given(cases())
def test_every_sample_rate_gives_every_position(rate, case):
    index, naive = replace(case, tuning=replace(case.tuning, sample_rate=rate)).both()
    assert list(map(index.tag_runs.position, range(len(naive.ends)))) == naive.ends
    above = [index.above.beside(*suffix) for suffix in enumerate(naive.suffix_array)]
    assert above == [None, *naive.suffix_array[:-1]]


@given(cases())
def test_tag_runs_and_l(case):
    index, naive = case.both()
    runs = index.tag_runs
    tags = [index.tag_names.spell(runs.tag(run)).decode() for run in range(runs.count)]
    assert tags == [naive.tags[run[0]] for run in naive.runs]
    starts = [runs.parts.start(run) for run in range(runs.count + 1)]
    assert np.diff(starts).tolist() == list(map(len, naive.runs))
    assert list(map(runs.position, range(2 * runs.count))) == naive.ends
    graded = [max(g for g in case.tuning.grade_lengths if g <= entry) for entry in naive.array_l()]
    assert list(map(runs.least_common, range(2 * runs.count + 1))) == graded


@settings(max_examples=settings().max_examples // 2)
@given(cases(frequencies=[FREQUENCIES]))
def test_triple_lengths(case):
    index, naive = case.both()
    for frequency in FREQUENCIES:
        expected = [naive.triple_length(position, frequency) for position in naive.ends]
        assert list(index.triples[frequency].lengths) == expected


@settings(max_examples=settings().max_examples // 2)
@given(cases())
def test_a_build_does_not_depend_on_threads(case):
    first = case.store()
    second = replace(case, tuning=replace(case.tuning, stream_chunk=7)).store(threads=3)
    assert first.attributes == second.attributes
    assert first.arrays.keys() == second.arrays.keys()
    for name, array in first.arrays.items():
        assert np.array_equal(array, second.arrays[name]), name


@given(cases(kinds=["position", "node"], frequencies=[()]), st.randoms())
def test_cached_tags_are_those_that_are_worked_out(case, rng):
    runs = case.both()[0].tag_runs
    expected = list(map(runs.tag, range(runs.count)))
    runs.start_caching()  # with fewer slots than runs
    asked = [rng.randrange(runs.count) for _ in range(20)] * 2 + list(range(runs.count))
    assert list(map(runs.tag, asked)) == [expected[run] for run in asked]
