"""The walk of MONI (Rossi et al., 2022): for each letter, a suffix with the longest match there.

The walk goes right to left by LF. Where the BWT does not offer the read's letter, it *jumps* to
the end of a run that does, up or down as the threshold says. It only notes where it went: ranks,
positions and lengths are worked out later, for the few letters that need them.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from wheelermap_cli.core._bits cimport prefetch, trailing_zeros
from wheelermap_cli.index.arrays._packed cimport at, prefetch_at
from wheelermap_cli.index.text._pattern cimport Pattern
from wheelermap_cli.index.text._rlbwt cimport (
    DOWN_SHIFT, Place, Rlbwt, length_of, letter_of, lf, nearest_row, prefetch_rank, prefetch_run,
    rank_of, run_of, settled,
)
from wheelermap_cli.query._regions cimport Piece

import numpy as np


cpdef enum:
    LANES = 16  # walks in lockstep, so that their cache misses overlap

cdef enum:
    GROUP = 32  # look-ups in flight


cdef struct Lane:
    int64_t letter
    int64_t stop
    Place place


@cython.final
cdef class Trail:
    """Step i is the place whose LF is the answer for letter i: row, offset, and "jumped up"."""

    def __init__(self, Rlbwt bwt not None, Pattern pattern not None, pieces):
        cdef int64_t word, later = pattern.size
        self.bwt, self.pattern = bwt, pattern
        self.steps = np.empty(pattern.size + 1, np.uint64)
        self.jumps = np.zeros(pattern.size // 64 + 1, np.uint64)
        self.later_jumps = np.empty(len(self.jumps), np.int64)
        continued = pieces[pieces["end"] < pieces["region_end"]]
        cdef const Piece[::1] all_pieces = pieces, seams = continued
        cdef uint64_t[::1] begun_from = np.empty(len(continued), np.uint64)
        with nogil:
            if all_pieces.shape[0]:
                self.walk(&all_pieces[0], all_pieces.shape[0], False)
            if seams.shape[0]:
                self.mend(seams, begun_from)
            for word in range(self.jumps.shape[0] - 1, -1, -1):
                self.later_jumps[word] = later
                if self.jumps[word]:
                    later = 64 * word + trailing_zeros(self.jumps[word])

    cdef void walk(self, const Piece* pieces, int64_t count, bint mending) noexcept nogil:
        """Walk each piece afresh; or, when mending, onwards from the piece after it."""
        cdef Lane[LANES] lanes
        cdef Lane* lane
        cdef const uint8_t* letters = self.pattern.letters
        cdef const uint64_t* rows = self.bwt.rows
        cdef uint64_t* steps = &self.steps[0]
        cdef uint64_t* jumps = &self.jumps[0]
        cdef const Piece* pieces_end = pieces + count
        cdef int64_t active = 0, turn, letter, code
        cdef uint64_t row, step, went_up
        cdef Place place
        while active or pieces < pieces_end:
            while active < LANES and pieces < pieces_end:
                letter, place = pieces.end - 1, Place(0, 0)
                if mending:
                    place = place_in(steps[pieces.end])
                    place = lf(self.bwt, rows[place.row], place.offset)
                else:
                    jumps[letter >> 6] |= 1ULL << (letter & 63)  # rank 0 starts a run
                lane = &lanes[active]
                lane.letter, lane.stop, lane.place = letter, pieces.start, place
                active, pieces = active + 1, pieces + 1
            for turn in range(active - 1, -1, -1):
                lane = &lanes[turn]
                letter = lane.letter
                code = letters[letter]
                place = settled(self.bwt, lane.place)
                row, went_up = rows[place.row], 0
                if letter_of(row) != code:
                    went_up = ~row >> DOWN_SHIFT + code & 1
                    place.row = nearest_row(self.bwt, place.row, code, not went_up)
                    row = rows[place.row]
                    place.offset = length_of(row) - 1 if went_up else 0
                    jumps[letter >> 6] |= 1ULL << (letter & 63)
                elif mending:
                    jumps[letter >> 6] &= ~(1ULL << (letter & 63))
                step = <uint64_t>place.row << 32 | <uint32_t>place.offset << 1 | went_up
                if mending and step >> 1 == steps[letter] >> 1:
                    lane.stop = letter
                steps[letter] = step
                lane.place = lf(self.bwt, row, place.offset)
                prefetch(rows + lane.place.row)
                prefetch(rows + lane.place.row + 2)
                lane.letter = letter - 1
                if letter == lane.stop:
                    active -= 1
                    lane[0] = lanes[active]

    cdef void mend(self, const Piece[::1] pieces, uint64_t[::1] begun_from) noexcept nogil:
        """Make the cut regions what one walk would have given.

        A piece is walked again, from where the next one ended, until it meets its old trail. If
        that never happens, the piece before it started from a wrong place and has to follow.
        """
        cdef int64_t number
        for number in range(pieces.shape[0]):
            begun_from[number] = self.steps[pieces[number].end]
        self.walk(&pieces[0], pieces.shape[0], True)
        for number in range(pieces.shape[0] - 1, -1, -1):
            if begun_from[number] >> 1 != self.steps[pieces[number].end] >> 1:
                self.walk(&pieces[number], 1, True)

    cdef void ranks(self, int64_t* letters, int64_t count) noexcept nogil:
        """Replace each walked letter by its rank."""
        cdef Place[GROUP] places
        cdef int64_t size, number
        while count > 0:
            size = min(count, GROUP)
            for number in range(size):
                places[number] = place_in(self.steps[letters[number]])
                prefetch(self.bwt.rows + places[number].row)
            for number in range(size):
                places[number] = lf(
                    self.bwt, self.bwt.rows[places[number].row], places[number].offset
                )
                prefetch_rank(self.bwt, places[number].row)
            for number in range(size):
                letters[number] = rank_of(self.bwt, places[number])
            letters, count = letters + size, count - size

    cdef void positions(self, int64_t* letters, int64_t count) noexcept nogil:
        """Replace each walked letter by its position in the text, from the last jump's sample."""
        cdef int64_t[GROUP] samples
        cdef int64_t size, number, jump
        while count > 0:
            size = min(count, GROUP)
            for number in range(size):
                jump = jump_from(self, letters[number])
                samples[number], letters[number] = self.steps[jump], letters[number] - jump - 1
                prefetch_run(self.bwt, row_in(samples[number]))
            for number in range(size):
                samples[number] = (
                    2 * run_of(self.bwt, row_in(samples[number])) + (samples[number] & 1)
                )
                prefetch_at(self.bwt.samples, samples[number])
            for number in range(size):
                letters[number] += at(self.bwt.samples, samples[number])
            letters, count = letters + size, count - size
