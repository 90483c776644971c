"""Sweeps over the seeds of a batch, which come in order of their starts."""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport qsort

from wheelermap_cli.core._heap cimport Keyed, heap_pop, heap_push, heap_top
from wheelermap_cli.core._text cimport write_bytes, write_letter
from wheelermap_cli.core._vector cimport Vector, push
from wheelermap_cli.query._records cimport Row, Seed

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings

cdef int64_t SORTING_COST = 32  # of a class, in looks at one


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

    cdef const int64_t[::1] fragment_of, class_of, name_starts
    cdef const uint8_t[::1] names
    cdef int64_t[::1] scores, reached  # by class; `reached` is where its last seed ended
    cdef int64_t[:, ::1] best_two, wins
    cdef Vector scored, text, text_starts
    cdef int64_t fragment

    def __init__(self, fragment_of, class_of, names):
        """`fragment_of` is by read, and does not fall; `class_of` is by tag, into `names`."""
        self.fragment_of, self.class_of = fragment_of, class_of
        self.names, self.name_starts = names.data, names.starts
        self.scores, self.reached = np.zeros((2, len(names)), np.int64)
        self.wins = np.zeros((2, len(names)), np.int64)
        self.best_two = np.zeros((2, fragment_of.max() + 1), np.int64)
        self.scored, self.text = Vector(np.int64), Vector(np.uint8)
        self.text_starts = Vector(np.int64)
        push(self.text_starts, 0)

    def add(self, const Seed[::1] seeds, const Row[::1] rows):
        cdef const Seed* seed
        cdef int64_t number, own
        with nogil:
            for number in range(rows.shape[0]):
                seed = &seeds[rows[number].seed]
                if self.fragment_of[seed.read] > self.fragment:
                    self.close_fragments(self.fragment_of[seed.read])
                own = self.class_of[min(max(rows[number].tag, 0), self.class_of.shape[0] - 1)]
                if seed.end > self.reached[own]:
                    if not self.scores[own]:
                        push(self.scored, own)
                    self.scores[own] += seed.end - max(seed.start, self.reached[own])
                    self.reached[own] = seed.end

    def finish(self):
        """By fragment: its winners with commas, their score and the next lower.

        Then by class: the fragments that it wins alone, and those that it shares.
        """
        self.close_fragments(self.best_two.shape[1])
        winners = ByteStrings(self.text.array(), self.text_starts.array())
        return winners, *self.best_two.base, self.wins.base

    cdef int close_fragments(self, int64_t following) except -1 nogil:
        """The present one, and those without a seed before the one that follows."""
        if self.scored.size:
            self.write_winners()
        for _ in range(self.fragment, following):
            if self.text.size == (<int64_t*>self.text_starts.data)[self.text_starts.size - 1]:
                write_letter(self.text, c".")
            push(self.text_starts, self.text.size)
        self.fragment = following
        return 0

    cdef int write_winners(self) except -1 nogil:
        cdef int64_t* scored = <int64_t*>self.scored.data
        cdef int64_t number, own, start, best = 0, runner_up = 0, winners = 0
        self.sort_scored()
        for number in range(self.scored.size):
            best = max(best, self.scores[scored[number]])
        for number in range(self.scored.size):
            own = scored[number]
            if self.scores[own] == best:
                scored[winners], winners = own, winners + 1
            else:
                runner_up = max(runner_up, self.scores[own])
            self.scores[own] = 0
        for number in range(winners):
            own, start = scored[number], self.name_starts[scored[number]]
            self.wins[<int>(winners > 1), own] += 1
            write_bytes(self.text, &self.names[start], self.name_starts[own + 1] - start)
            write_letter(self.text, c",")
        self.best_two[0, self.fragment], self.best_two[1, self.fragment] = best, runner_up
        self.text.size, self.scored.size = self.text.size - 1, 0
        return 0

    cdef void sort_scored(self) noexcept nogil:
        """In a pangenome most samples share most reads, and then a pass over all is quicker."""
        cdef int64_t* scored = <int64_t*>self.scored.data
        cdef int64_t own
        if self.scores.shape[0] > SORTING_COST * self.scored.size:
            qsort(scored, self.scored.size, sizeof(int64_t), compare)
            return
        for own in range(self.scores.shape[0]):
            if self.scores[own]:
                scored[0], scored = own, scored + 1


cdef int compare(const void* left, const void* right) noexcept nogil:
    return 1 if (<int64_t*>left)[0] > (<int64_t*>right)[0] else -1
