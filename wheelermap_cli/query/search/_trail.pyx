"""The search of MONI (Rossi et al., 2022): for each letter, a suffix with the longest match there.

A read is *traced* from right to left by LF. Where the BWT does not offer the read's letter, the
trace *jumps* to the end of a run that does, up or down as the row says. The *trail* only notes
where it went: ranks, positions and lengths are worked out later, for the few letters that need
them.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport prefetch, trailing_zeros
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.arrays._packed cimport prefetch_at
from wheelermap_cli.index.text._kmer_table cimport KmerTable, kmer_interval
from wheelermap_cli.index.text._pattern cimport Pattern, letters_from
from wheelermap_cli.index.text._rlbwt cimport (
    DOWN_SHIFT, Place, Rlbwt, last_place, length_of, letter_of, lf, nearest_row, numbered_place,
    place_number, prefetch_rank, prefetch_row, rank_of, settled,
)
from wheelermap_cli.index.text._samples cimport SAMPLE_LANES

import numpy as np


cpdef enum:
    LANES = 32  # traces in lockstep, so that their cache misses overlap

cdef enum:
    GROUP = 64  # look-ups in flight
    START_SCAN = 8  # rows of a k-mer in which to look for the start of a run


@cython.final
cdef class Trail:
    """Step i is the place whose LF is the answer for letter i.

    Only letters that can start a match of `min_length` are sure to have a step.
    """

    def __init__(self, index, Pattern pattern not None, int64_t min_length):
        self.bwt, self.samples, self.pattern = index.rlbwt, index.samples, pattern
        self.table, self.min_length = index.kmer_table, min_length
        self.steps = np.empty(pattern.size + 1, np.uint64)
        self.jumps = np.zeros(pattern.size // 64 + 1, np.uint64)
        self.later_jumps = np.empty(len(self.jumps), np.int64)

    def add(self, const Piece[::1] pieces):
        """Trace the pieces of further regions."""
        cdef Vector room = Vector(f"V{sizeof(Trace)}", len(pieces))
        cdef Trace* traces = <Trace*>extend(room, len(pieces))
        cdef int64_t word, later = self.pattern.size
        with nogil:
            self.start_traces(pieces, self.table, self.min_length > self.table.k > 0, traces)
            self.trace(traces, pieces.shape[0], False)
            self.repair_seams(pieces)
            for word in range(self.jumps.shape[0] - 1, -1, -1):
                self.later_jumps[word] = later
                if self.jumps[word]:
                    later = 64 * word + trailing_zeros(self.jumps[word])

    cdef void start_traces(
        self, const Piece[::1] pieces, KmerTable table, bint skips, Trace* traces
    ) noexcept nogil:
        """Each starts as a jump to the first suffix of a run, since that has a known position.

        Any suffix will do before the first letter. If `skips`, one that starts with the region's
        last k-mer is looked for, which spares k steps.
        """
        cdef uint64_t[GROUP] kmers
        cdef Place[GROUP] tops, bottoms
        cdef int64_t group, first, size, number, row, letter
        cdef const Piece* piece
        for group in range((pieces.shape[0] + GROUP - 1) // GROUP):
            first = GROUP * group
            size = min(GROUP, pieces.shape[0] - first)
            for number in range(size):
                letter = max(pieces[first + number].end - table.k, 0)
                kmers[number] = letters_from(self.pattern, letter) & ((1 << 2 * table.k) - 1)
                prefetch_at(table.tops, kmers[number])
            for number in range(size):
                piece = &pieces[first + number]
                if not (
                    skips and piece.start + table.k < piece.end == piece.region_end
                    and kmer_interval(table, kmers[number], &tops[number], &bottoms[number])
                ):
                    tops[number].row = bottoms[number].row = 0
                prefetch_row(self.bwt, tops[number].row)
            for number in range(size):
                piece = &pieces[first + number]
                row = run_start_within(self.bwt, tops[number].row, bottoms[number].row)
                letter = piece.end - 1 - (table.k if row else 0)
                traces[first + number] = Trace(letter, piece.start, row, 0)
                self.jumps[letter >> 6] |= 1ULL << (letter & 63)

    cdef void trace(self, const Trace* traces, int64_t count, bint again) noexcept nogil:
        """If the letters are traced `again`, a trace stops where it takes its old step."""
        cdef Trace[LANES] lanes
        cdef Trace* lane
        cdef Trace* lanes_end = &lanes[0]
        cdef const Trace* traces_end = traces + count
        cdef const uint8_t* letters = self.pattern.letters
        cdef const uint64_t* rows = self.bwt.rows
        cdef uint64_t* steps = &self.steps[0]
        cdef uint64_t* jumps = &self.jumps[0]
        cdef int64_t letter
        cdef uint64_t row
        cdef Place place
        while lanes_end > &lanes[0] or traces < traces_end:
            while lanes_end < &lanes[0] + LANES and traces < traces_end:
                lanes_end[0] = traces[0]
                prefetch(rows + traces.row)
                lanes_end, traces = lanes_end + 1, traces + 1
            lane = &lanes[0]
            while lane < lanes_end:
                letter, place = lane.letter, Place(lane.row, lane.offset)
                row = rows[place.row]
                if place.offset >= length_of(row):
                    place = settled(self.bwt, Place(place.row + 1, place.offset - length_of(row)))
                    row = rows[place.row]
                if letter_of(row) != letters[letter]:
                    place = jump(self.bwt, place.row, letters[letter])
                    row = rows[place.row]
                    jumps[letter >> 6] |= 1ULL << (letter & 63)
                elif again:
                    jumps[letter >> 6] &= ~(1ULL << (letter & 63))
                if again and steps[letter] == place_number(place):
                    lane.stop = letter
                steps[letter] = place_number(place)
                place = lf(self.bwt, row, place.offset)
                prefetch(rows + place.row)
                prefetch(rows + place.row + 2)
                if letter == lane.stop:
                    lanes_end -= 1
                    lane[0] = lanes_end[0]
                else:
                    lane.letter, lane.row, lane.offset = letter - 1, place.row, place.offset
                lane += 1

    cdef void repair_seams(self, const Piece[::1] pieces) noexcept nogil:
        """Make each piece what one trace of its whole region would have given.

        It is traced again, from where the next piece ended, until it meets its old trail. Several
        go in lockstep; one whose next piece has ended elsewhere meanwhile goes once more.
        """
        cdef Piece[LANES] group
        cdef uint64_t[LANES] began_from
        cdef int64_t left = pieces.shape[0], size, number
        while left:
            size = 0
            while left and size < LANES:
                left -= 1
                if pieces[left].end < pieces[left].region_end:
                    group[size], began_from[size] = pieces[left], self.steps[pieces[left].end]
                    size += 1
            self.retrace(group, size)
            for number in range(size):
                if began_from[number] != self.steps[group[number].end]:
                    self.retrace(&group[number], 1)

    cdef void retrace(self, const Piece* pieces, int64_t count) noexcept nogil:
        """Trace up to LANES pieces again, each from the step of the letter after it."""
        cdef Trace[LANES] traces
        cdef const Piece* piece
        cdef int64_t number
        cdef Place place
        for number in range(count):
            piece = &pieces[number]
            place = numbered_place(self.steps[piece.end])
            place = lf(self.bwt, self.bwt.rows[place.row], place.offset)
            traces[number] = Trace(piece.end - 1, piece.start, place.row, place.offset)
        self.trace(traces, count, True)

    cdef void ranks(self, int64_t* letters, int64_t count) noexcept nogil:
        """Replace each traced letter by its rank."""
        cdef Place[GROUP] places
        cdef int64_t size, number
        while count > 0:
            size = min(count, GROUP)
            for number in range(size):
                prefetch(&self.steps[letters[number]])
            for number in range(size):
                places[number] = numbered_place(self.steps[letters[number]])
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
        """Replace each traced letter by its position in the text, from that of the last jump."""
        cdef Place[SAMPLE_LANES] places
        cdef int64_t[SAMPLE_LANES] jumps, found, lanes
        cdef int64_t size, number, distinct, latest
        while count > 0:
            size, distinct = min(count, SAMPLE_LANES), 0
            for number in range(size):
                latest = jump_from(self, letters[number])
                if not distinct or jumps[distinct - 1] != latest:
                    jumps[distinct], distinct = latest, distinct + 1
                    prefetch(&self.steps[latest])
                lanes[number] = distinct - 1
            for number in range(distinct):
                places[number] = numbered_place(self.steps[jumps[number]])
                prefetch(self.bwt.rows + places[number].row)
            self.samples.at_places(places, found, distinct)
            for number in range(size):
                letters[number] += found[lanes[number]] - 1 - jumps[lanes[number]]
            letters, count = letters + size, count - size

    cdef Suffix suffix_at(self, int64_t letter) noexcept nogil:
        cdef Suffix suffix = Suffix(letter, letter)
        self.ranks(&suffix.rank, 1)
        self.positions(&suffix.position, 1)
        return suffix


cdef inline Place jump(Rlbwt bwt, int64_t row, int64_t letter) noexcept nogil:
    """The end of a run of the letter that shares the most with the row's suffixes."""
    if bwt.rows[row] >> DOWN_SHIFT + letter & 1:
        return Place(nearest_row(bwt, row, letter, True), 0)
    return last_place(bwt, nearest_row(bwt, row, letter, False))


cdef inline int64_t run_start_within(Rlbwt bwt, int64_t top, int64_t bottom) noexcept nogil:
    """One of the first rows after `top` and up to `bottom` that starts a run; else 0."""
    cdef int64_t row
    for row in range(top + 1, min(bottom, top + START_SCAN) + 1):
        if letter_of(bwt.rows[row]) != letter_of(bwt.rows[top]):
            return row
    return 0
