"""A Bloom filter of the text's k-mers with one hash: it spares the walk over hopeless letters."""

import numpy as np


cdef class KmerFilter:
    def __init__(self, arrays):
        self.k = arrays.parameter("filter_k", 1, MAX_FILTER_K)
        self.bits = arrays.plain("filter/bits", np.uint8)
        arrays.require(len(self.bits) > 0, "filter/bits")
