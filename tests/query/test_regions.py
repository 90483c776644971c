"""The regions that the filter leaves of a read, against the naive MEMs."""

import random

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from naive_map import Graph
from small_maps import Case

from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.core.alphabet import LETTER_CODES
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.text._pattern import Pattern
from wheelermap_cli.query.matching import Matches
from wheelermap_cli.query.search._regions import find_regions

GENOME = "".join(random.Random(0).choices("ACGT", k=900))
# With k = 6, a third of all k-mers occur, so the filter often misleads.
BY_K = {
    k: Case(Graph([GENOME], [[(0, False)]]), "node", False, Tuning(least_filter_k=k)).both()
    for k in (6, 16)
}


def regions_of(index, read, min_length, is_for_search):
    pattern = Pattern(ByteStrings.of([read.encode()]), LETTER_CODES)
    return find_regions(pattern, index.kmers, min_length, is_for_search).tolist()


def with_errors_at(places, length=900):
    return "".join(
        "CGTA"["ACGT".index(own)] if at in places else own for at, own in enumerate(GENOME[:length])
    )


@given(
    st.sampled_from(list(BY_K)),
    st.sampled_from([16, 17, 19, 31, 50]),
    st.integers(0, 2**32),
    st.integers(0, 40),
    st.booleans(),
)
def test_each_mem_lies_in_a_region_and_is_found(k, min_length, seed, errors, is_for_search):
    rng, (index, naive) = random.Random(seed), BY_K[k]
    read = with_errors_at(set(rng.sample(range(400), errors)), rng.choice([150, 400]))
    regions, mems = regions_of(index, read, min_length, is_for_search), naive.mems(read, min_length)
    assert (np.diff(np.ravel(regions)) >= 0).all()
    assert all(
        any(first <= start and end <= last for first, last in regions) for start, end in mems
    )
    found = Matches(index, ByteStrings.of([read.encode()]), min_length).mems
    assert list(zip(*found, strict=True)) == list(mems)


def test_a_region_among_errors_is_little_more_than_its_mem():
    index, excess = BY_K[16][0], []
    for first in range(100, 600, 17):
        read = with_errors_at({*range(first - 1, 0, -11), *range(first + 40, 900, 11)})
        regions = regions_of(index, read, 31, True)
        excess += [end - start - 40 for start, end in regions if start <= first < end]
    assert len(excess) == 30
    assert np.median(excess) <= 5  # so small a filter often misleads
