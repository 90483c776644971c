"""The text position of a *boundary*: the first or last suffix of a run of the BWT or of the tags.

Boundaries lie side by side in the text, so only the first in each window of s positions is stored
(the sr-index: Cobas, Gagie and Navarro, 2021). From any other, fewer than s steps of LF lead to a
stored one, and each step moves one letter to the left. If 3 steps reach the sample 96, the answer
is 99. A row's flags say whether it is worth looking for a sample in it.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.index.arrays._packed cimport at, prefetch_at, prefetch_value, value_at
from wheelermap_cli.index.text._rlbwt cimport SAMPLED_SHIFT, lf, prefetch_row, settled


@cython.final
cdef class Samples:
    def __init__(self, arrays, Rlbwt bwt not None, int64_t more_steps=0):
        """With `more_steps`, it also serves suffixes that are so many steps from a boundary."""
        self.bwt = bwt
        self.block_starts = arrays.sorted("samples/block_starts", len(bwt.block_ranks) + 1)
        self.keys, self.positions = arrays.table("samples/table", 2, self.block_starts.last)
        # A neighbour that φ does not give is within one window of a boundary.
        self.longest_trace = 2 * arrays.parameter("sample_rate", 1, MAX_SAMPLE_RATE) + more_steps

    def position(self, int64_t rank):
        """The position of a boundary."""
        self.at_ranks(&rank, 1)
        return rank

    cdef void at_ranks(self, int64_t* ranks, int64_t count) noexcept nogil:
        """Replace each boundary's rank by its position."""
        cdef Place[SAMPLE_LANES] places
        cdef int64_t size
        while count > 0:
            size = min(count, SAMPLE_LANES)
            self.bwt.places_of(ranks, places, size)
            self.at_places(places, ranks, size)
            ranks, count = ranks + size, count - size

    cdef void at_places(self, Place* places, int64_t* positions, int64_t count) noexcept nogil:
        """For at most SAMPLE_LANES boundaries, in lockstep. The places are used up."""
        cdef int[SAMPLE_LANES] tracing, flagged
        cdef int64_t[SAMPLE_LANES] starts, ends
        cdef int64_t steps, number, lane, active = count, still, asking, sample
        cdef uint64_t row
        cdef bint has_sample
        for lane in range(count):
            tracing[lane], positions[lane] = lane, 0
        for steps in range(self.longest_trace):
            still = asking = 0
            for number in range(active):
                prefetch_row(self.bwt, places[tracing[number]].row)
            for number in range(active):
                lane = tracing[number]
                places[lane] = settled(self.bwt, places[lane])
                row = self.bwt.rows[places[lane].row]
                has_sample = row >> SAMPLED_SHIFT + (places[lane].offset > 0) & 1
                flagged[asking] = tracing[still] = lane
                asking, still = asking + has_sample, still + 1 - has_sample
            for number in range(asking):
                prefetch_value(self.block_starts, places[flagged[number]].row >> ROW_BLOCK_BITS)
            for number in range(still):
                step_left(self.bwt, &places[tracing[number]])
            for number in range(asking):
                sample = places[flagged[number]].row >> ROW_BLOCK_BITS
                starts[number] = value_at(self.block_starts, sample)
                ends[number] = value_at(self.block_starts, sample + 1)
            for number in range(asking):
                prefetch_at(self.keys, starts[number])
                prefetch_at(self.keys, ends[number])
            for number in range(asking):
                lane = flagged[number]
                sample = find_key(self.keys, starts[number], ends[number], sample_key(places[lane]))
                if sample >= 0:
                    positions[lane] = at(self.positions, sample) + steps
                else:
                    step_left(self.bwt, &places[lane])
                    tracing[still], still = lane, still + 1
            active = still
            if not active:
                return


cdef inline void step_left(Rlbwt bwt, Place* place) noexcept nogil:
    place[0] = lf(bwt, bwt.rows[place.row], place.offset)


cdef inline int64_t find_key(Packed keys, int64_t start, int64_t end, int64_t key) noexcept nogil:
    """Where the key is among the sorted keys start:end, or -1."""
    cdef int64_t half, size = end - start
    while size > 1:
        half = size >> 1
        start += half & -<int64_t>(at(keys, start + half) <= key)
        size -= half
    return start if at(keys, start) == key else -1
