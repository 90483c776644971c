"""The text position of a *boundary*: the first or last suffix of a run of the BWT or of the tags.

Boundaries lie side by side in the text, so only the first in each window of s positions is stored
(the sr-index: Cobas, Gagie and Navarro, 2021). From any other, fewer than s steps of LF lead to a
stored one, and each step moves one letter to the left. If 3 steps reach the sample 96, the answer
is 99. A row's flags say whether it is worth looking for a sample in it.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.index.arrays._packed cimport at, prefetch_at, prefetch_value, value_at
from wheelermap_cli.index.text._rlbwt cimport SAMPLED_SHIFT, length_of, lf, prefetch_row, settled


cdef enum:
    LEAST_RANGE = 8  # fewer consecutive ranks are quicker in lockstep with others
    UNKNOWN = -1


cdef struct Range:
    # Suffixes with consecutive ranks, and where their positions go.
    Place place
    int64_t* positions
    int64_t count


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
        cdef int64_t[SAMPLE_LANES] asked, numbers
        cdef int64_t done = 0, size, lane, length
        while done < count:
            size = 0
            while done < count and size < SAMPLE_LANES:
                length = 1
                while (
                    done + length < count and length < SAMPLE_LANES
                    and ranks[done + length] == ranks[done] + length
                ):
                    length += 1
                if length >= LEAST_RANGE:
                    trace_range(self, ranks + done, length)
                    done += length
                else:
                    asked[size], numbers[size] = ranks[done], done
                    size, done = size + 1, done + 1
            self.bwt.places_of(asked, places, size)
            self.at_places(places, asked, size)
            for lane in range(size):
                ranks[numbers[lane]] = asked[lane]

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
                prefetch_at(self.keys, starts[number])
                prefetch_at(self.keys, ends[number])
            for number in range(asking):
                lane = flagged[number]
                sample = last_key(self.keys, starts[number], ends[number], sample_key(places[lane]))
                if at(self.keys, sample) == sample_key(places[lane]):
                    positions[lane] = at(self.positions, sample) + steps
                else:
                    step_left(self.bwt, &places[lane])
                    tracing[still], still = lane, still + 1
            active = still
            if not active:
                return


cdef void trace_range(Samples self, int64_t* ranks, int64_t count) noexcept nogil:
    """`at_ranks` for at most SAMPLE_LANES consecutive ranks, as where each haplotype has a tag.

    They take each step together while they share a row, and pass their samples in order.
    """
    cdef Range[2][SAMPLE_LANES] ranges
    cdef Range* now = ranges[0]
    cdef Range* later = ranges[1]
    cdef Range rest, piece
    cdef int64_t steps, number, active = 1, still
    now[0] = Range(self.bwt.place_of(ranks[0]), ranks, count)
    for number in range(count):
        ranks[number] = UNKNOWN
    for steps in range(self.longest_trace):
        still = 0
        for number in range(active):
            rest = now[number]
            while rest.count:
                rest.place = settled(self.bwt, rest.place)
                piece = rest
                piece.count = length_of(self.bwt.rows[piece.place.row]) - piece.place.offset
                piece.count = max(1, min(rest.count, piece.count))
                drop_first(&rest, piece.count)
                take_samples(self, &piece, steps)
                if piece.count:
                    step_left(self.bwt, &piece.place)
                    prefetch_value(self.block_starts, piece.place.row >> ROW_BLOCK_BITS)
                    later[still], still = piece, still + 1
        now, later, active = later, now, still
        if not active:
            return


cdef inline void take_samples(Samples self, Range* piece, int64_t steps) noexcept nogil:
    """Note the positions that a range within one row has samples of, and drop its known ends."""
    cdef int64_t block = piece.place.row >> ROW_BLOCK_BITS, key = sample_key(piece.place), offset
    cdef int64_t end = min(value_at(self.block_starts, block + 1), self.keys.count)
    cdef int64_t sample = last_key(self.keys, value_at(self.block_starts, block), end, key)
    end = min(end, sample + piece.count + 1)
    while sample < end and at(self.keys, sample) < key + piece.count:
        offset = at(self.keys, sample) - key
        if offset >= 0:
            piece.positions[offset] = at(self.positions, sample) + steps
        sample += 1
    while piece.count and piece.positions[piece.count - 1] != UNKNOWN:
        piece.count -= 1
    while piece.count and piece.positions[0] != UNKNOWN:
        drop_first(piece, 1)


cdef inline void drop_first(Range* piece, int64_t count) noexcept nogil:
    piece.place.offset += count
    piece.positions += count
    piece.count -= count


cdef inline void step_left(Rlbwt bwt, Place* place) noexcept nogil:
    place[0] = lf(bwt, bwt.rows[place.row], place.offset)
    prefetch_row(bwt, place.row)


cdef inline int64_t last_key(Packed keys, int64_t start, int64_t end, int64_t key) noexcept nogil:
    """Among the sorted keys start:end, the last that is at most this one; else `start`."""
    cdef int64_t half, size = end - start
    while size > 1:
        half = size >> 1
        start += half & -<int64_t>(at(keys, start + half) <= key)
        size -= half
    return start
