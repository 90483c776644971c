"""Goes over the runs of each tag in turn, and makes the paper's weighted pointers.

A tag's tree has a leaf per run, and a node wherever two consecutive runs meet among the large
nodes. Each of those gets a pointer to its parent, which weighs the suffixes below it. The stack
holds the path from the root to the latest leaf, so a tag's runs may come in any number of chunks.
"""

from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._vector cimport Vector, extend

import numpy as np


cdef struct Pointer:
    int64_t target
    int64_t source
    int64_t run
    int64_t value


cdef class PointerMaker:
    """Sets the bit in `explicit` of each run whose own pointer it stores."""

    cdef Vector pointers, stack
    cdef uint8_t[::1] explicit
    cdef int64_t few_runs, tag_runs
    cdef Pointer leaf  # waits for the next run, which decides its target

    def __init__(self, explicit, int64_t few_runs):
        self.explicit, self.few_runs = explicit, few_runs
        self.stack = Vector(f"V{sizeof(Pointer)}")
        (<Pointer*>extend(self.stack, 1))[0] = Pointer(0, 0, 0, 0)

    def consume(
        self,
        const int64_t[:] runs,
        const int64_t[:] lengths,
        const int64_t[:] owners,
        const int64_t[:] gap_owners,
    ):
        """A table of target, source, run and value. A gap owner of -1 marks a tag's first run."""
        cdef int64_t number
        self.pointers = Vector(f"V{sizeof(Pointer)}")
        with nogil:
            for number in range(runs.shape[0]):
                if self.tag_runs:
                    self.close(max(0, min(self.leaf.source, gap_owners[number], owners[number])))
                self.tag_runs = 1 if gap_owners[number] < 0 else self.tag_runs + 1
                self.leaf = Pointer(0, owners[number], runs[number], lengths[number])
        return self.pointers.array().view(np.int64).reshape(-1, 4)

    def finish(self):
        return self.consume(*np.array([[0], [0], [0], [-1]]))

    cdef int close(self, int64_t meeting) except -1 nogil:
        """Finish all that lies below the node where the latest leaf meets the next."""
        cdef Pointer* top = <Pointer*>self.stack.data + self.stack.size - 1
        cdef Pointer child = self.leaf
        child.target = max(top.source, meeting)
        if self.tag_runs > self.few_runs:
            self.explicit[child.run >> 3] |= 1 << (child.run & 7)
            self.add(child)
        while top.source > meeting:
            top.value += child.value
            child, top, self.stack.size = top[0], top - 1, self.stack.size - 1
            child.target = max(top.source, meeting)
            self.add(child)
        if top.source == meeting:
            top.value += child.value
        else:
            (<Pointer*>extend(self.stack, 1))[0] = Pointer(0, meeting, child.run, child.value)
        return 0

    cdef inline int add(self, Pointer pointer) except -1 nogil:
        if pointer.source != pointer.target:  # otherwise it leaves no node
            (<Pointer*>extend(self.pointers, 1))[0] = pointer
        return 0


cdef class RunningWeights:
    """For each question, a tag and a run in sorted order: the suffixes of all runs before it."""

    cdef const int64_t[::1] asked_tags, asked_runs
    cdef int64_t[::1] weights
    cdef int64_t answered, total

    def __init__(self, asked_tags, asked_runs, zeros):
        self.asked_tags, self.asked_runs = asked_tags, asked_runs
        self.weights = zeros(np.int64, len(asked_tags))

    def consume(self, const int64_t[:] tags, const int64_t[:] runs, const int64_t[:] lengths):
        cdef int64_t number, asked = self.answered
        with nogil:
            for number in range(tags.shape[0]):
                while asked < self.weights.shape[0] and (
                    self.asked_tags[asked] < tags[number]
                    or self.asked_tags[asked] == tags[number]
                    and self.asked_runs[asked] <= runs[number]
                ):
                    self.weights[asked], asked = self.total, asked + 1
                self.total += lengths[number]
        self.answered = asked

    def finish(self):
        weights = np.asarray(self.weights)
        weights[self.answered:] = self.total
        return weights


def mark_recurring(const int64_t[::1] tags, uint8_t[::1] seen, uint8_t[::1] recurring):
    """Set each tag's bit in `seen`, or, if it was set, in `recurring`."""
    cdef int64_t number, byte
    cdef uint8_t bit
    with nogil:
        for number in range(tags.shape[0]):
            byte, bit = tags[number] >> 3, 1 << (tags[number] & 7)
            if seen[byte] & bit:
                recurring[byte] |= bit
            seen[byte] |= bit
