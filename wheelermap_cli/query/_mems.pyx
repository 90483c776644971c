"""Finds the MEMs of a trail, with as few comparisons against the text as it can.

Between two jumps all matches end at the same letter, so only the leftmost can be a MEM. Going
left, that end never moves right. So one short match rules out every start that is within the
minimum length of its end.
"""

from libc.stdint cimport int64_t

from wheelermap_cli._vector cimport Vector, extend
from wheelermap_cli.index._slp cimport Comparison, Slp
from wheelermap_cli.query._stretches cimport Stretch
from wheelermap_cli.query._trail cimport Trail, jump_before, jump_from

from wheelermap_cli.query._stretches import STRETCH


cdef enum:
    LANES = 32


cdef struct Lane:
    int64_t stretch_start
    int64_t start  # of the latest match whose end is known, or is being asked for
    int64_t end  # the latest known end
    int64_t mem  # the stretch's latest MEM among those found, or -1


def find_mems(
    Trail trail not None, Slp slp not None, const Stretch[::1] stretches, int64_t min_length
):
    """The MEMs of at least `min_length` letters, in no order."""
    cdef Vector mems = Vector(STRETCH, 2 * len(stretches))
    cdef Lane[LANES] lanes
    cdef Comparison[LANES] jobs
    cdef int64_t[LANES] positions
    cdef Lane* lane
    cdef int64_t active = 0, begun = 0, turn, jump
    with nogil:
        while active or begun < stretches.shape[0]:
            while active < LANES and begun < stretches.shape[0]:
                # The rightmost matches run to the stretch's end.
                lane = &lanes[active]
                lane.stretch_start, lane.end = stretches[begun].start, stretches[begun].end
                lane.start, lane.mem = jump_before(trail, lane.end - 1, lane.stretch_start) + 1, -1
                note_match(lane, lane.end, min_length, mems)
                active, begun = active + has_more(lane, min_length), begun + 1
            for turn in range(active):
                lane = &lanes[turn]
                positions[turn] = jump = jump_from(trail, min(lane.start - 1, lane.end - min_length))
                lane.start = jump_before(trail, jump, lane.stretch_start) + 1
                jobs[turn].start, jobs[turn].limit = jump, lane.end
            trail.positions(positions, active)
            for turn in range(active):
                jobs[turn].position = positions[turn]
            slp.compare(trail.pattern, jobs, active)
            for turn in range(active - 1, -1, -1):
                note_match(&lanes[turn], jobs[turn].end, min_length, mems)
                if not has_more(&lanes[turn], min_length):
                    active -= 1
                    lanes[turn] = lanes[active]
    return mems.array()


cdef inline bint has_more(const Lane* lane, int64_t min_length) noexcept nogil:
    return lane.start > lane.stretch_start and lane.end - lane.stretch_start >= min_length


cdef inline int note_match(Lane* lane, int64_t end, int64_t min_length, Vector mems) except -1 nogil:
    lane.end = end
    if end - lane.start < min_length:
        return 0
    if lane.mem < 0 or (<Stretch*>mems.data)[lane.mem].end != end:
        lane.mem = mems.size
        extend(mems, 1)
    (<Stretch*>mems.data)[lane.mem] = Stretch(lane.start, end)
    return 0
