"""A Bloom filter of the text's k-mers: it spares the search over hopeless letters.

A k-mer and its reverse complement share four bits of one word, so a test is one cache miss, and
in a pangenome one absent k-mer in 50 passes. In format 2 each has one bit, and one in five passes.
"""

import numpy as np


cdef class KmerFilter:
    def __init__(self, arrays):
        self.k = arrays.parameter("filter_k", 1, MAX_FILTER_K)
        self.bits = arrays.plain("filter/bits", np.uint8)
        self.has_one_hash = has_older_filter(arrays.attributes)
        arrays.require(len(self.bits) >= 8, "filter/bits")
        if not self.has_one_hash:
            arrays.parameter("filter_hashes", FILTER_HASHES, FILTER_HASHES)


def has_older_filter(attributes):
    return "filter_hashes" not in attributes["parameters"]
