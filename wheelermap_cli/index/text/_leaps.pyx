"""A second move table, in which one step, a *leap*, matches about nine letters.

A suffix is a *landing* if it starts with one of a chosen set of k-mers. A leap goes from a landing
to the next one to its left in the text, and so stands for as many steps of LF as there are letters
between them:

    text       G A T T A C A G G C T A          the leap from GGCTA… has the letters TTACA,
    landings       ^         ^                  and ends on TTACAGGCTA…

A row holds landings that are neighbours in sorted order and have the same letters, so that they
are still neighbours after the leap. Once a search has matched k letters, its suffixes are all
landings or none. So it can change tables wherever the read shows a landing, and its interval stays
exact. A row without letters has no landing within reach, and leaves the search to LF.

A row also has the position of its first suffix, which spares most seeds the way to a sample. And
it says whether its suffixes have one tag all along the leap. If so, a seed that ends within the
leap is known from the row alone: its start, its count, and a position that gives its only tag.
"""

cimport cython

from wheelermap_cli.index.text._rlbwt cimport Rlbwt

import numpy as np


@cython.final
cdef class Leaps:
    def __init__(self, arrays, Rlbwt bwt not None):
        self.k, self.move_rows = arrays.parameter("landing_k", 1, MAX_LANDING_K), bwt.row_count
        self.landings = arrays.plain("leaps/landings", np.uint8, (4 ** int(self.k) + 7) // 8)
        self.letters, self.moves, self.places, self.positions = arrays.table("leaps/table", 4)
        self.rows = LeapRows(
            self.letters.data, self.letters.stride, self.letters.count - 1, self.moves.first_bit,
            self.letters.mask, self.moves.mask,
        )
        self.directory = arrays.packed("leaps/directory", (bwt.row_count >> LEAP_BLOCK_BITS) + 2)
