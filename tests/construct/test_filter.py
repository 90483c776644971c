"""The filter of k-mers against the text's k-mers, hashed as docs/index-bundle.md says."""

import numpy as np
import pytest
from hypothesis import given
from naive_map import reverse_complement
from small_maps import cases

from wheelermap_cli.construct.filter.kmers import filter_k


def bits_of(kmer, words):
    number = min(
        sum("ACGT".index(letter) << 2 * place for place, letter in enumerate(strand))
        for strand in (kmer, reverse_complement(kmer))
    )
    high, low = divmod((number ^ 0x2D358DCCAA6C78A5) * 0x9E3779B97F4A7C15, 2**64)
    hashed = high ^ low
    return {64 * (hashed * words >> 64) + (hashed >> shift) % 64 for shift in (0, 6, 12, 18)}


@given(cases(kinds=["node"], frequencies=[()]))
def test_exactly_the_texts_kmers_are_set(case):
    store, (text, _) = case.store(), case.graph.tagged_text("node", case.forward_only)
    k, bits = store.attributes["parameters"]["filter_k"], store.arrays["filter/bits"]
    kmers = {text[start : start + k] for start in range(len(text) - k + 1)}
    kmers = {kmer for kmer in kmers if set(kmer) <= set("ACGT")}
    expected = {bit for kmer in kmers for bit in bits_of(kmer, len(bits) // 8)}
    assert set(np.flatnonzero(np.unpackbits(bits, bitorder="little")).tolist()) == expected


@pytest.mark.parametrize(("letters", "k"), [(10, 16), (2**29, 16), (2**29 + 1, 17), (19e9, 19)])
def test_k_grows_with_the_text(letters, k):
    assert filter_k(int(letters), 16) == k
