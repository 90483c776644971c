"""Follows many paths through a GBWT together, so that they share each record that is decoded.

Paths wait in groups at their next step, and the lowest step goes first. Node ids mostly rise along
a chromosome, so haplotypes that part at a variant meet again behind it, and one that loops back
catches up before the others move on. A path is stored in both directions, and is followed in the
one that starts lower. `_records` defines the terms.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from wheelermap_cli.core._heap cimport Keyed, heap_pop, heap_push, heap_top
from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.graphs._components cimport join, root_of
from wheelermap_cli.graphs.gbz._records cimport END, Records, Run, Runs

import numpy as np

cdef enum:
    NOBODY = -1

cdef int64_t HALF_OF_THE_STEPS = 1LL << 31  # taken off a step, so that it fits in a signed key

cdef struct Walker:
    int64_t behind  # the next walker of its group
    uint32_t rank
    uint32_t last_step  # where the other direction says that it ends
    int backwards  # 0 or 1

cdef struct Queue:  # the walkers that have taken one edge of the current record
    int64_t first, last
    uint32_t target


cdef inline const Run* run_with(Runs runs, uint32_t rank) noexcept nogil:
    cdef int64_t half
    while runs.count > 1:
        half = runs.count // 2
        if runs.first[half - 1].end <= rank:
            runs.first += half
        runs.count -= half
    return runs.first


cdef class Lockstep:
    """Walker i follows `paths[i]`, which must be in the records and not be empty."""

    cdef Records records
    cdef list storage
    cdef Walker* walkers
    cdef Vector groups  # a heap of their first walkers
    cdef Queue* queues  # one per edge
    cdef int64_t* taken_edges
    cdef int64_t taken_count

    def __init__(self, Records records not None, const int64_t[::1] paths):
        cdef int64_t walker, walk, edge
        cdef const Run* run
        cdef const Run* other
        cdef Runs starts
        self.records, self.storage = records, []
        self.walkers = <Walker*>self.allocate(len(paths) * sizeof(Walker))
        self.groups = Vector(f"V{sizeof(Keyed)}", len(paths))
        self.queues = <Queue*>self.allocate(records.most_edges * sizeof(Queue))
        self.taken_edges = <int64_t*>self.allocate(records.most_edges * sizeof(int64_t))
        for edge in range(records.most_edges):
            self.queues[edge].first = NOBODY
        records.runs_of(0, &starts)
        for walker in range(len(paths)):
            walk = 2 * paths[walker]
            walk += run_with(starts, walk + 1).target < run_with(starts, walk).target
            run, other = run_with(starts, walk), run_with(starts, walk ^ 1)
            self.walkers[walker] = Walker(NOBODY, walk + run.shift, other.target ^ 1, walk & 1)
            self.wait(walker, run.target)

    cdef void* allocate(self, int64_t size) except NULL:
        cdef uint64_t[::1] words = np.empty(size // 8 + 1, np.uint64)
        self.storage.append(words)
        return &words[0]

    def advance(self, int64_t wanted):
        """Make about this many moves, and return how many: 0 once every path has ended."""
        cdef int64_t moves = 0
        with nogil:
            while self.groups.size and moves < wanted:
                moves += self.leave_lowest_step()
        return moves

    cdef void visit(self, int64_t first, uint32_t segment_step) noexcept nogil:
        """A group enters a segment."""

    cdef int64_t leave_lowest_step(self) except -1 nogil:
        cdef uint32_t step = self.lowest_step()
        cdef bint enters = self.records.enters_segment(step)
        cdef int64_t first, moves = 0
        cdef Queue* queue
        cdef Runs runs
        self.records.runs_of(self.records.first_record + step, &runs)
        while self.groups.size and self.lowest_step() == step:
            first = heap_pop(self.groups).value
            if enters:
                self.visit(first, 2 * self.records.segment_of[step >> 1] + (step & 1))
            moves += self.sort_by_edge(first, step, runs)
        while self.taken_count:
            self.taken_count -= 1
            queue = self.queues + self.taken_edges[self.taken_count]
            self.walkers[queue.last].behind = NOBODY
            self.wait(queue.first, queue.target)
            queue.first = NOBODY
        return moves

    cdef int64_t sort_by_edge(self, int64_t walker, uint32_t step, Runs runs) except -1 nogil:
        """Move a group's walkers to their edges' queues. Their ranks mostly rise within one run."""
        cdef Walker* walkers = self.walkers
        cdef const Run* run = runs.first
        cdef uint32_t run_start = 0
        cdef int64_t moves = 0
        cdef Queue* queue
        while walker != NOBODY:
            if not run_start <= walkers[walker].rank < run.end:
                run = run_with(runs, walkers[walker].rank)
                run_start = (run - 1).end if run != runs.first else 0
            walkers[walker].rank += run.shift
            if run.target != END:
                queue = self.queues + run.edge
                if queue.first == NOBODY:
                    queue.first, queue.target = walker, run.target
                    self.taken_edges[self.taken_count] = run.edge
                    self.taken_count += 1
                else:
                    walkers[queue.last].behind = walker
                queue.last = walker
            elif step != walkers[walker].last_step:
                raise ValueError("a path differs from its reverse")
            walker = walkers[walker].behind
            moves += 1
        return moves

    cdef int wait(self, int64_t first, int64_t step) except -1 nogil:
        """Groups leave by step, and then by their first walker's rank."""
        cdef int64_t key = (step - HALF_OF_THE_STEPS) * (1LL << 32) + self.walkers[first].rank
        return heap_push(self.groups, Keyed(key, first))

    cdef uint32_t lowest_step(self) noexcept nogil:
        return (heap_top(self.groups).key >> 32) + HALF_OF_THE_STEPS


cdef class Surveyor(Lockstep):
    """Counts each path's steps and bases and finds its component, without keeping a step."""

    cdef const int64_t[::1] segment_starts
    cdef const uint8_t[::1] can_match
    cdef int64_t[::1] step_counts, lengths, parents, last_visitor
    cdef uint8_t[::1] marks

    def __init__(self, records, paths, segment_starts, can_match):
        super().__init__(records, paths)
        self.segment_starts, self.can_match = segment_starts, can_match.view(np.uint8)
        self.step_counts, self.lengths = np.zeros((2, len(paths)), np.int64)
        self.parents = np.arange(len(paths), dtype=np.int64)
        self.marks = np.zeros(len(paths), np.uint8)
        self.last_visitor = np.full(len(segment_starts) - 1, NOBODY, np.int64)

    def results(self):
        """The step counts, and the fields of a `Survey`."""
        cdef int64_t path
        for path in range(len(self.parents)):
            self.parents[path] = root_of(&self.parents[0], path)
        return (
            np.asarray(self.step_counts),
            np.asarray(self.parents),
            np.asarray(self.lengths),
            np.asarray(self.marks).view(bool),
        )

    cdef void visit(self, int64_t walker, uint32_t segment_step) noexcept nogil:
        cdef int64_t segment = segment_step >> 1
        cdef int64_t length = self.segment_starts[segment + 1] - self.segment_starts[segment]
        # The walkers of a group have met before, so the first stands for all.
        if self.last_visitor[segment] != NOBODY:
            join(&self.parents[0], self.last_visitor[segment], walker)
        self.last_visitor[segment] = walker
        self.marks[walker] |= self.can_match[segment]
        while walker != NOBODY:
            self.step_counts[walker] += 1
            self.lengths[walker] += length
            walker = self.walkers[walker].behind


cdef class StepWriter(Lockstep):
    """Fills `steps` with the paths' steps on segments. `starts` sums a `Surveyor`'s counts."""

    cdef uint32_t[::1] steps
    cdef int64_t[::1] places

    def __init__(self, records, paths, const int64_t[::1] starts, steps):
        cdef int64_t walker
        super().__init__(records, paths)
        self.steps, self.places = steps, np.array(starts)
        for walker in range(len(paths)):
            if self.walkers[walker].backwards:
                self.places[walker] = starts[walker + 1] - 1

    cdef void visit(self, int64_t walker, uint32_t segment_step) noexcept nogil:
        cdef int backwards
        while walker != NOBODY:
            backwards = self.walkers[walker].backwards
            self.steps[self.places[walker]] = segment_step ^ backwards
            self.places[walker] += 1 - 2 * backwards
            walker = self.walkers[walker].behind
