"""Finds the MEMs of a trail, with as few comparisons against the text as it can.

Between two jumps all matches end at the same letter, so only the leftmost can be a MEM. Going
left, that end never moves right. So one short match rules out every start that is within the
minimum length of its end.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.text._slp cimport Comparison, Slp
from wheelermap_cli.query.search._regions cimport Piece, Region
from wheelermap_cli.query.search._trail cimport Trail, jump_before, jump_from

from wheelermap_cli.query.search import _regions


cdef enum:
    LANES = 256


cdef struct Lane:
    int64_t piece_start
    int64_t start  # of the latest match whose end is known, or is being asked for
    int64_t end  # the latest known end


def find_candidates(
    Trail trail not None, Slp slp not None, const Piece[::1] pieces, int64_t min_length
):
    """Matches of `min_length` or more, in no order. Of those with one end, the longest is a MEM."""
    cdef Vector found = Vector(_regions.REGION, 2 * len(pieces))
    cdef Lane[LANES] lanes
    cdef Comparison[LANES] jobs
    cdef int64_t[LANES] positions
    cdef Lane* lane
    cdef int64_t active = 0, begun = 0, turn, letter
    with nogil:
        while active or begun < pieces.shape[0]:
            while active < LANES and begun < pieces.shape[0]:
                lane = &lanes[active]
                lane[0] = Lane(pieces[begun].start, pieces[begun].end, pieces[begun].region_end)
                active, begun = active + has_more(lane, min_length), begun + 1
            for turn in range(active):
                lane = &lanes[turn]
                letter = min(lane.start - 1, lane.end - min_length)
                lane.start = jump_before(trail, letter, lane.piece_start) + 1
                positions[turn] = jobs[turn].start = jump_from(trail, letter)
                jobs[turn].limit = lane.end
            trail.positions(positions, active)
            for turn in range(active):
                jobs[turn].position = positions[turn]
            slp.compare(trail.pattern, jobs, active)
            for turn in range(active - 1, -1, -1):
                lane = &lanes[turn]
                lane.end = jobs[turn].end
                if lane.end - lane.start >= min_length:
                    (<Region*>extend(found, 1))[0] = Region(lane.start, lane.end)
                if not has_more(lane, min_length):
                    active -= 1
                    lane[0] = lanes[active]
    return found.array()


cdef inline bint has_more(const Lane* lane, int64_t min_length) noexcept nogil:
    return lane.start > lane.piece_start and lane.end - lane.piece_start >= min_length
