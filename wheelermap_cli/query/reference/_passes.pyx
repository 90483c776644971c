"""Where a reference passes through each segment of the graph: never, once, or in a cycle often."""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, push
from wheelermap_cli.index.graph._haplotypes cimport (
    SHARD_SHIFT, Haplotypes, Range, Step, clipped, within_shard,
)
from wheelermap_cli.index.graph._walks cimport Walks

import numpy as np

cdef int64_t BLOCK = 1 << 16  # letters of the reference whose steps are fetched at a time
cdef int64_t FIRST_LOOK = 16  # letters back from a position: nearly all alleles are shorter
cdef int64_t MILESTONE = 8192  # letters between the positions whose departures are remembered
cdef int64_t NOWHERE = -1


@cython.final
cdef class Passes:
    """The walks of `graph` at `sources` are the reference, and lie at `starts` in its text."""

    def __init__(
        self, Haplotypes graph not None, int64_t shards, sources, Haplotypes reference not None,
        starts,
    ):
        self.graph, self.reference, self.far_departures = graph, reference, {}
        sizes = [(<Walks>graph.shards[n].walks).segment_starts.count - 1 for n in range(shards)]
        self.shard_firsts = np.cumsum([0, *sizes])
        # A counting sort: each segment's passes are counted, and then put in their places.
        ends = np.zeros(sum(sizes) + 2, np.int64)
        visit_passes(self, sources, starts, ends[2:], None)
        self.positions = positions = np.empty(np.cumsum(ends, out=ends)[len(ends) - 1], np.int64)
        visit_passes(self, sources, starts, ends[1:], positions)
        self.firsts = ends

    def through(self, const int64_t[::1] segments not None):
        """For each pass: which of the segments, and where the text spells that one forwards."""
        cdef Vector which = Vector(np.int64), positions = Vector(np.int64)
        cdef int64_t asked, number
        cdef Range passes
        for asked in range(segments.shape[0]):
            if not 0 <= segments[asked] >> SHARD_SHIFT - 1 < self.shard_firsts.shape[0] - 1:
                raise ValueError(f"segment {segments[asked]} is in no shard")
            passes = passes_through(self, 2 * segments[asked])
            for number in range(passes.start, passes.end):
                push(which, asked)
                push(positions, self.positions[number])
        return which.array(), positions.array()

    def places(self, const int64_t[::1] positions not None):
        """For positions that seeds gave, those on the reference's text, or -1."""
        cdef Tracer tracer = Tracer(self)
        cdef Vector found = Vector(np.int64, len(positions))
        cdef int64_t number
        with nogil:
            for number in range(positions.shape[0]):
                push(found, tracer.place(positions[number]))
        return found.array()


cdef struct Departure:
    # Where a haplotype last was on the reference: just after the last segment that both share.
    int64_t on_graph
    int64_t on_reference


@cython.final
@cython.internal
cdef class Tracer:
    """Follows haplotypes back to the reference."""

    cdef Passes passes
    cdef Haplotypes graph, reference
    cdef Vector steps
    cdef Departure found

    def __init__(self, Passes passes):
        self.passes, self.graph, self.reference = passes, passes.graph, passes.reference
        self.steps = Vector(f"V{sizeof(Step)}")

    cdef int64_t place(self, int64_t position) except -2 nogil:
        """On the first pass. Off the reference, the first letter that its haplotype leaves out.

        That is counted along the reference's forward strand, so both strands get the same letter.
        Only a haplotype that starts off the reference is placed by where it joins it.
        """
        cdef int64_t mirrored = self.graph.mirror(position), behind, ahead
        self.trace(position)
        if self.found.on_graph > position:
            return self.found.on_reference - (self.found.on_graph - position)
        behind = self.found.on_reference
        self.trace(mirrored)
        ahead = self.found.on_reference
        if ahead == NOWHERE:
            return NOWHERE if behind == NOWHERE else within_walk(self.reference, behind)
        if NOWHERE < behind < ahead + (position < mirrored):  # the forward strand comes first
            return within_walk(self.reference, behind)
        return self.reference.mirror(within_walk(self.reference, ahead))

    cdef int trace(self, int64_t position) except -1 nogil:
        """Set `found`. The way back from a milestone is gone only once."""
        cdef Range walk = self.graph.walk_around(position)
        cdef Range way = clipped(position - position % MILESTONE, position + 1, walk)
        if not self.search(way) and way.start > walk.start:
            self.trace_far(way.start, walk)
        return 0

    cdef int trace_far(self, int64_t milestone, Range walk) except -1 with gil:
        known, passed = self.passes.far_departures, []
        while milestone > walk.start:
            if milestone in known:
                self.found = known[milestone]
                break
            passed.append(milestone)
            if self.search(clipped(milestone - MILESTONE, milestone, walk)):
                break
            milestone -= MILESTONE
        known.update(dict.fromkeys(passed, self.found))
        return 0

    cdef int search(self, Range way) except -1 nogil:
        """From its end backwards. Returns whether it meets the reference."""
        cdef int64_t look = 1, number, start
        cdef const Step* step
        cdef Range passes, block
        while way.start < way.end:
            block, self.steps.size = clipped(way.end - look, way.end, way), 0
            self.graph.add_steps(block, block.start, self.steps)
            way.end, look = block.start, max(4 * look, FIRST_LOOK)
            for number in range(self.steps.size - 1, -1, -1):
                step = <Step*>self.steps.data + number
                passes, way.end = passes_through(self.passes, step.handle), min(way.end, step.start)
                if passes.start < passes.end:
                    start = start_of_pass(self.passes, passes.start, step)
                    self.found = Departure(step.end, start + step.end - step.start)
                    return True
        self.found = Departure(NOWHERE, NOWHERE)
        return False


cdef inline int64_t within_walk(Haplotypes reference, int64_t after) noexcept nogil:
    """The letter after a segment, or the segment's last one if the contig ends there."""
    return min(after, reference.walk_around(after - 1).end - 1)


cdef visit_passes(Passes passes, sources, starts, int64_t[::1] counts, int64_t[::1] positions):
    """Add each pass to its segment's count. If there are `positions`, it goes there first."""
    cdef Vector steps = Vector(f"V{sizeof(Step)}")
    cdef const int64_t* rows
    cdef int64_t source, shift, row
    cdef Range rest, block
    cdef Step step
    for source, shift in zip(sources, starts - sources, strict=True):
        rest, rows = passes.graph.walk_around(source), &passes.shard_firsts[source >> SHARD_SHIFT]
        while rest.start < rest.end:
            block, steps.size = Range(rest.start, min(rest.start + BLOCK, rest.end)), 0
            passes.graph.add_steps(block, block.start + shift, steps)
            rest.start = block.end
            for step in (<Step*>steps.data)[:steps.size]:
                rest.start = max(rest.start, step.end - shift)
                row = rows[0] + (within_shard(step.handle) >> 1)
                if row >= rows[1]:  # only in a damaged index
                    continue
                if positions is not None:
                    positions[counts[row]] = (
                        passes.reference.mirror(step.end - 1) if step.handle & 1 else step.start
                    )
                counts[row] += 1
