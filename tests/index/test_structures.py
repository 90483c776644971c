"""Each stored structure against the naive definition."""

from dataclasses import replace
from itertools import groupby

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from naive_map import lcp
from small_maps import FREQUENCIES, cases, patterns

from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.alphabet import LETTER_CODES
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.arrays.checked import Arrays, MemoryStore
from wheelermap_cli.index.text._pattern import Pattern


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
    assert list(index.rlbwt.samples) == [end for run in runs for end in (run[0], run[-1])]


@given(cases())
def test_tag_runs_and_l(case):
    index, naive = case.both()
    runs = index.tag_runs
    tags = [index.tag_names.spell(tag).decode() for tag in runs.tags]
    assert tags == [naive.tags[run[0]] for run in naive.runs]
    assert np.diff(list(runs.starts)).tolist() == list(map(len, naive.runs))
    assert list(runs.samples) == naive.ends
    assert [runs.common(entry) for entry in range(2 * runs.count + 1)] == naive.array_l()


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
