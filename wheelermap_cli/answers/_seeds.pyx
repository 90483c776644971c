"""Sweeps over the seeds of a batch, which come in order of their starts."""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._heap cimport Keyed, heap_pop, heap_push, heap_top
from wheelermap_cli.core._vector cimport Vector, push
from wheelermap_cli.query._records cimport Row, Seed

import numpy as np


def own_parts(const Seed[::1] seeds):
    """The start and end of the bases on which each seed is the longest, or the first of those.

    A longer seed cannot lie within it, so these bases are in one piece, which may be empty.
    """
    cdef int64_t[:, ::1] parts = np.zeros((2, len(seeds)), np.int64)
    cdef Vector open_seeds = Vector(f"V{sizeof(Keyed)}")
    cdef int64_t count = seeds.shape[0], following = 0, base = 0, longest, rank
    with nogil:
        while following < count or open_seeds.size:
            if following < count and (seeds[following].start <= base or not open_seeds.size):
                base = seeds[following].start
                rank = following - ((seeds[following].end - base) << 32)
                heap_push(open_seeds, Keyed(rank, following))
                following += 1
                continue
            longest = heap_top(open_seeds).value
            if seeds[longest].end <= base:
                heap_pop(open_seeds)
                continue
            if parts[0, longest] == parts[1, longest]:
                parts[0, longest] = base
            base = seeds[longest].end
            if following < count:
                base = min(base, seeds[following].start)
            parts[1, longest] = base
    return parts.base


@cython.final
cdef class Scorer:
    """Counts, for each fragment and class, the bases that the seeds of that class cover.

    A fragment is a read or a pair, and a class is a tag or a group of tags.
    """

    cdef const int64_t[::1] fragment_of, class_of
    cdef int64_t[::1] scores, reached  # by class; `reached` is where its last seed ended
    cdef int64_t[:, ::1] best_two
    cdef Vector scored, winners
    cdef int64_t fragment, classes

    def __init__(self, fragment_of, class_of):
        """`fragment_of` is by read, and does not fall; `class_of` is by tag."""
        self.fragment_of, self.class_of, self.classes = fragment_of, class_of, class_of.max() + 1
        self.scores, self.reached = np.zeros((2, self.classes), np.int64)
        self.best_two = np.zeros((2, fragment_of.max() + 1), np.int64)
        self.scored, self.winners = Vector(np.int64), Vector(np.int64)

    def add(self, const Seed[::1] seeds, const Row[::1] rows):
        cdef const Seed* seed
        cdef int64_t number, own
        with nogil:
            for number in range(rows.shape[0]):
                seed = &seeds[rows[number].seed]
                if self.fragment_of[seed.read] != self.fragment:
                    self.close_fragment()
                    self.fragment = self.fragment_of[seed.read]
                own = self.class_of[min(max(rows[number].tag, 0), self.class_of.shape[0] - 1)]
                if seed.end > self.reached[own]:
                    if not self.scores[own]:
                        push(self.scored, own)
                    self.scores[own] += seed.end - max(seed.start, self.reached[own])
                    self.reached[own] = seed.end

    def finish(self):
        """Each fragment's best score and the next lower; then fragment and class of each winner."""
        self.close_fragment()
        return *self.best_two.base, *np.divmod(np.sort(self.winners.array()), self.classes)

    cdef int close_fragment(self) except -1 nogil:
        cdef const int64_t* scored = <int64_t*>self.scored.data
        cdef int64_t number, score, best = 0, runner_up = 0
        for number in range(self.scored.size):
            best = max(best, self.scores[scored[number]])
        for number in range(self.scored.size):
            score, self.scores[scored[number]] = self.scores[scored[number]], 0
            if score == best:
                push(self.winners, self.fragment * self.classes + scored[number])
            else:
                runner_up = max(runner_up, score)
        self.best_two[0, self.fragment], self.best_two[1, self.fragment] = best, runner_up
        self.scored.size = 0
        return 0
