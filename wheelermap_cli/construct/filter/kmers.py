"""Sizes and writes the filter of the text's k-mers."""

import numpy as np

from wheelermap_cli.construct.filter._kmers import KmerSetter
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.index.text._kmer_filter import FILTER_HASHES, MAX_FILTER_K
from wheelermap_cli.index.text._slp import Slp

# A pangenome's leaves hold each k-mer two or three times. So at most about one random k-mer in 20
# truly occurs.
_KMERS_PER_LETTER = 8


def filter_k(letters: int, least: int) -> int:
    """For a grammar with so many letters in its leaves: 16 to 0.5 G, 19 for a human pangenome."""
    needed = ((_KMERS_PER_LETTER * letters - 1).bit_length() + 1) // 2
    return min(max(least, needed), MAX_FILTER_K)


def write_filter(out: IndexWriter, scratch: Scratch, tuning: Tuning) -> None:
    """Of the grammar that has been written. It takes two bits per letter, as the leaves do."""
    size = len(out.written.plain("slp/leaves", np.uint8))
    k = out.parameters["filter_k"] = filter_k(4 * size, tuning.least_filter_k)
    out.parameters["filter_hashes"] = FILTER_HASHES
    bits = scratch.zeros(np.uint8, size)
    setter = KmerSetter(Slp(out.written), k, bits, scratch.zeros)
    for part in scratch.slices(setter.top_size):
        setter.read_top(part.start, part.stop)
    out.plain("filter/bits", bits)
