"""The runs of the tag array: where each lies, its tag, and roughly what it shares with the next.

An entry of L is kept as a *grade* of four bits, which stands for a range of lengths, such as 31 to
37. That settles most comparisons with a seed's length; the text settles the rest.

A run's position or node is not stored, since it follows from the position of one of its suffixes.
So that telling tags apart needs no such work, a run whose tag recurs nearby links back to it. The
other kinds of tag are small numbers, and are stored.

K-mers in repeats ask for the same runs again and again, so the tags that were worked out last can
stay in a cache. The low bits of a run's number choose a slot, which holds the tag and, as its key,
the high bits plus one. That is one word, so threads share the cache without a lock.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.index.text._samples cimport SAMPLE_LANES

import numpy as np

MAX_SLOT_BITS = 22


@cython.final
cdef class TagRuns:
    def __init__(self, arrays, Samples samples not None, Walks walks):
        cdef const uint64_t[::1] flags = None
        self.samples, self.walks, self.stores_tags = samples, walks, walks is None
        self.count = arrays.attributes["counts"]["t"]
        self.parts = Partition(arrays, "tag_runs/starts", self.count)
        self.untagged = samples.bwt.size - self.parts.total
        cdef const uint8_t[::1] grades = arrays.plain("tag_runs/grades", np.uint8, self.count + 1)
        self.grades = &grades[0]
        self.grade_lengths = list(arrays.packed("tag_runs/grade_lengths", GRADES))
        if self.stores_tags:
            self.stored_tags = arrays.packed("tag_runs/tags", self.count)
        else:
            flags = arrays.plain("tag_runs/repeat_flags", np.uint64, (self.count + 63) // 64)
            self.repeat_flags = &flags[0]
            self.repeats_before = arrays.packed("tag_runs/repeats_before", len(flags))
            self.repeat_distances = arrays.packed("tag_runs/repeat_distances")
            self.slot_bits = min(int(self.count // 4).bit_length(), MAX_SLOT_BITS)
            self.cache = np.zeros(1 << self.slot_bits, np.uint64)
        self.memory = grades, flags

    def start_caching(self):
        """From now on, the cache takes memory: up to 4 bytes per run, and at most 32 MiB."""
        self.key_bits = int((self.count >> self.slot_bits) + 1).bit_length()

    def tag(self, int64_t run):
        if not 0 <= run < self.count:
            raise IndexError(run)
        self.tags(&run, 1)
        return run

    def position(self, int64_t end):
        if not 0 <= end < 2 * self.count:
            raise IndexError(end)
        self.positions(&end, 1)
        return end

    def least_common(self, int64_t entry):
        """The least length that the grade of L[entry] stands for."""
        if not 0 <= entry <= 2 * self.count:
            raise IndexError(entry)
        return self.grade_lengths[grade_at(self, entry)]

    cdef void positions(self, int64_t* ends, int64_t count) noexcept nogil:
        """Replace each end by its position in the text."""
        cdef int64_t[SAMPLE_LANES] starts
        cdef int64_t size, number
        while count > 0:
            size = min(count, SAMPLE_LANES)
            for number in range(size):
                starts[number] = (ends[number] + 1) >> 1  # a last suffix precedes the next start
            self.parts.starts_of(starts, size)
            for number in range(size):
                ends[number] = self.untagged + starts[number] - (ends[number] & 1)
            self.samples.at_ranks(ends, size)
            ends, count = ends + size, count - size

    cdef void tags(self, int64_t* runs, int64_t count) noexcept nogil:
        """Replace each run by its tag."""
        cdef int64_t number
        if self.stores_tags:
            for number in range(count):
                runs[number] = at(self.stored_tags, runs[number])
            return
        if not self.key_bits:
            work_out_tags(self, runs, count)
            return
        while count > 0:
            recall_tags(self, runs, min(count, SAMPLE_LANES))
            runs, count = runs + SAMPLE_LANES, count - SAMPLE_LANES


cdef void work_out_tags(TagRuns self, int64_t* runs, int64_t count) noexcept nogil:
    cdef int64_t number
    for number in range(count):
        runs[number] *= 2
    self.positions(runs, count)
    self.walks.tags_at(runs, count)


cdef void recall_tags(TagRuns self, int64_t* runs, int64_t count) noexcept nogil:
    """For at most SAMPLE_LANES runs. Those that the cache lacks are worked out and put there."""
    cdef volatile uint64_t* slots = &self.cache[0]
    cdef int64_t[SAMPLE_LANES] missing, tags
    cdef int64_t number, run, misses = 0, slot_mask = (1LL << self.slot_bits) - 1
    cdef uint64_t entry, key_mask = (1ULL << self.key_bits) - 1
    for number in range(count):
        prefetch(&self.cache[runs[number] & slot_mask])
    for number in range(count):
        run = runs[number]
        entry = slots[run & slot_mask]
        if <int64_t>(entry & key_mask) == (run >> self.slot_bits) + 1:
            runs[number] = entry >> self.key_bits
        else:
            missing[misses], tags[misses], misses = number, run, misses + 1
    work_out_tags(self, tags, misses)
    for number in range(misses):
        run, runs[missing[number]] = runs[missing[number]], tags[number]
        entry = <uint64_t>tags[number] << self.key_bits
        if <int64_t>(entry >> self.key_bits) == tags[number]:
            slots[run & slot_mask] = entry | (run >> self.slot_bits) + 1
