"""Finds the rows of `index/text/_leaps` by following the landings leftwards in the move table.

Neighbouring landings travel as one *flock*, which splits wherever their letters differ. All the
flocks of a call take each step together, so that their cache misses overlap.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.arrays._partition cimport Partition, part_length
from wheelermap_cli.index.text._leaps cimport LETTERS_SHIFT, ONE_TAG, is_landing, letter_count
from wheelermap_cli.index.text._rlbwt cimport (
    OFFSET_BITS, Place, Rlbwt, length_of, letter_of, lf, numbered_place, place_number,
    prefetch_rank, prefetch_row, rank_of, settled,
)
from wheelermap_cli.index.text._samples cimport SAMPLE_LANES, Samples

import numpy as np

LEAP = np.dtype([(field, "i8") for field in ("place", "length", "letters", "target")])

cdef int64_t AHEAD = 16


cdef enum:
    GROUP = 256  # leaps that are followed in lockstep


cdef struct Leap:
    int64_t place  # in the move table, as a number
    int64_t length
    int64_t letters
    int64_t target  # the same


cdef struct Flock:
    int64_t source  # the number of the place that its first suffix started from
    int64_t length
    Place place
    uint64_t text  # the letters passed and then those of the landing, the leftmost lowest
    uint64_t letters  # only those passed


@cython.final
cdef class LeapFinder:
    cdef Rlbwt bwt
    cdef const uint8_t[::1] landings
    cdef const int64_t[::1] kmers, tops, bottoms
    cdef int64_t k, longest, done
    cdef Vector flocks, moved, leaps

    def __init__(self, Rlbwt bwt not None, int k, landings, int longest, kmers, tops, bottoms):
        """`kmers` are those of the landings that occur, in sorted order, with their intervals."""
        self.bwt, self.k, self.landings, self.longest = bwt, k, landings, longest
        self.kmers, self.tops, self.bottoms = kmers, tops, bottoms
        self.flocks, self.moved = Vector(f"V{sizeof(Flock)}"), Vector(f"V{sizeof(Flock)}")

    def leaps_from(self, int64_t first_row, int64_t stop_row):
        """Those that start in these rows of the move table, in no order. Ask for rising rows."""
        cdef int64_t steps
        self.leaps = Vector(LEAP)
        self.gather(first_row, stop_row)
        for steps in range(self.longest + 1):
            self.flocks, self.moved = self.moved, self.flocks
            self.moved.size = 0
            with nogil:
                self.step_all(steps)
        return self.leaps.array()

    cdef int gather(self, int64_t first_row, int64_t stop_row) except -1 nogil:
        """Start a flock for each k-mer and row."""
        cdef Place top, bottom, start
        cdef int64_t row, end
        while self.done < self.kmers.shape[0]:
            top = numbered_place(self.tops[self.done])
            bottom = numbered_place(self.bottoms[self.done])
            for row in range(max(top.row, first_row), min(bottom.row + 1, stop_row)):
                start = Place(row, top.offset if row == top.row else 0)
                end = bottom.offset + 1 if row == bottom.row else length_of(self.bwt.rows[row])
                (<Flock*>extend(self.moved, 1))[0] = Flock(
                    place_number(start), end - start.offset, start, self.kmers[self.done], 0
                )
            if bottom.row >= stop_row:
                break
            self.done += 1
        return 0

    cdef int step_all(self, int64_t steps) except -1 nogil:
        """`steps` have been taken so far."""
        cdef Flock* flocks = <Flock*>self.flocks.data
        cdef Flock* flock
        cdef uint64_t kmer_mask = (1ULL << 2 * self.k) - 1
        cdef int64_t number
        for number in range(self.flocks.size):
            prefetch_row(self.bwt, flocks[min(number + AHEAD, self.flocks.size - 1)].place.row)
            flock = &flocks[number]
            flock.place = settled(self.bwt, flock.place)
            if steps and is_landing(&self.landings[0], flock.text & kmer_mask):
                (<Leap*>extend(self.leaps, 1))[0] = Leap(
                    flock.source, flock.length, flock.letters << LETTERS_SHIFT | steps,
                    place_number(flock.place),
                )
            elif steps == self.longest:
                self.strand(flock.source, flock.length)
            else:
                self.step(flock)
        return 0

    cdef inline int step(self, const Flock* flock) except -1 nogil:
        """Move on each stretch of the flock that has one letter before it."""
        cdef const uint64_t* rows = self.bwt.rows
        cdef int64_t row = flock.place.row, offset = flock.place.offset, done = 0, size, letter
        cdef Place target
        while done < flock.length:
            letter, target = letter_of(rows[row]), lf(self.bwt, rows[row], offset)
            size, row, offset = length_of(rows[row]) - offset, row + 1, 0
            while done + size < flock.length and letter_of(rows[row]) == letter:
                size, row = size + length_of(rows[row]), row + 1
            size = min(size, flock.length - done)
            if letter >= OTHER:
                self.strand(flock.source + done, size)
            else:
                (<Flock*>extend(self.moved, 1))[0] = Flock(
                    flock.source + done, size, target, flock.text << 2 | letter,
                    flock.letters << 2 | letter,
                )
            done += size
        return 0

    cdef inline int strand(self, int64_t source, int64_t length) except -1 nogil:
        """These get a row without letters."""
        (<Leap*>extend(self.leaps, 1))[0] = Leap(source, length, 0, 0)
        return 0


def flag_single_tags(Rlbwt bwt not None, Partition tag_runs not None, Leap[::1] leaps):
    """Set ONE_TAG where a leap's suffixes lie in one tag run before each of its steps."""
    cdef Leap* followed[GROUP]
    cdef Place[GROUP] places
    cdef int64_t[GROUP] ranks, runs, starts
    cdef int64_t done = 0, untagged = bwt.size - tag_runs.total, active, still, steps, lane
    cdef Leap* leap
    with nogil:
        while done < leaps.shape[0]:
            active = steps = 0
            while done < leaps.shape[0] and active < GROUP:
                leap, done = &leaps[done], done + 1
                if leap.letters and leap.length == 1:
                    leap.letters |= ONE_TAG
                elif leap.letters:
                    followed[active], places[active] = leap, numbered_place(leap.place)
                    active += 1
            while active:
                for lane in range(active):
                    prefetch_rank(bwt, places[min(lane + AHEAD, active - 1)].row)
                    places[lane] = settled(bwt, places[lane])
                    ranks[lane] = runs[lane] = rank_of(bwt, places[lane]) - untagged
                tag_runs.parts_holding(runs, starts, active)
                still, steps = 0, steps + 1
                for lane in range(active):
                    leap = followed[lane]
                    if ranks[lane] + leap.length > starts[lane] + part_length(tag_runs, runs[lane]):
                        continue
                    if steps == letter_count(leap.letters):
                        leap.letters |= ONE_TAG
                        continue
                    places[still] = lf(bwt, bwt.rows[places[lane].row], places[lane].offset)
                    followed[still], still = leap, still + 1
                active = still


def positions_at(Samples samples not None, const int64_t[::1] numbers):
    """The positions of these places; 0 where no sample is within reach."""
    cdef int64_t[::1] positions = np.empty(len(numbers), np.int64)
    cdef Place[SAMPLE_LANES] places
    cdef int64_t done = 0, size, lane
    with nogil:
        while done < numbers.shape[0]:
            size = min(SAMPLE_LANES, numbers.shape[0] - done)
            for lane in range(size):
                places[lane] = numbered_place(numbers[done + lane])
            samples.at_places(places, &positions[done], size)
            done += size
    return np.asarray(positions)


def moves_of(lengths, targets, offsets):
    return lengths | offsets << OFFSET_BITS | targets << 2 * OFFSET_BITS


def first_places(rows):
    """Of rows of the move table, as numbers."""
    return rows << OFFSET_BITS
