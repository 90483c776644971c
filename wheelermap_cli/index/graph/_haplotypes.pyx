"""The letters and steps of the haplotypes, for all shards of a graph at once.

This is all that the kernels of mapping know of an index. Threads may share it, but not
what `for_one_thread` gives.
"""

from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._bits cimport scaled, scramble
from wheelermap_cli.core._text cimport write_letter
from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.arrays._bookmarks cimport Bookmarks
from wheelermap_cli.index.arrays._layers cimport Cursor
from wheelermap_cli.index.graph._tag_names cimport TagNames
from wheelermap_cli.index.graph._walks cimport Walks
from wheelermap_cli.index.text._slp cimport Slp, prefetch_leaf

import numpy as np


cdef class Haplotypes:
    def __init__(self, indexes):
        cdef uint8_t[::1] table = np.empty(len(indexes) * sizeof(Shard), np.uint8)
        cdef Shard* shards = <Shard*>&table[0]
        self.memory, self.shards, starts = [table], shards, []
        for number, index in enumerate(indexes):
            slp, walks, names = <Slp?>index.slp, <Walks?>index.walks, <TagNames?>index.tag_names
            forward = index.paths.walk_starts
            length = forward[len(forward) - 1]
            shards[number] = Shard(<PyObject*>slp, <PyObject*>walks, <PyObject*>names, length)
            self.memory.append((slp, walks, names))
            both_strands = np.concatenate([forward, 2 * length - np.flip(forward)[1:]])
            starts.append(both_strands + (number << SHARD_SHIFT))
        self.walk_starts = np.concatenate(starts)

    def spell_step(self, int64_t handle):
        """As in GAF, for a handle that `add_steps` gave."""
        cdef Vector out = Vector(np.uint8)
        self.write_step(handle, out)
        return out.array().tobytes()

    def place_of(self, int64_t position):
        """The handle and the offset on it, for a position that a seed gave."""
        cdef Vector steps = Vector(f"V{sizeof(Step)}")
        self.add_steps(Range(position, position + 1), 0, steps)
        if not steps.size:
            raise ValueError(f"position {position} is on no walk")
        return (<Step*>steps.data).handle, -(<Step*>steps.data).start

    def surroundings(self, int64_t position, int64_t reach):
        """Where its walk starts on the forward strand, and that walk's segments within `reach`."""
        cdef Vector steps = Vector(np.dtype([("step", np.int64, 3)]))
        position = self.mirror(position) if self.is_reverse(position) else position
        cdef Range walk = self.walk_around(position)
        cdef Range near = clipped(position - reach, position + reach, walk)
        self.add_steps(near, 0, steps)
        return walk.start, steps.array()["step"][:, 0] >> 1

    cdef Haplotypes for_one_thread(self):
        """The same with bookmarks, which make it quick to come back to a place."""
        cdef Haplotypes own = Haplotypes.__new__(Haplotypes)
        own.memory, own.shards, own.walk_starts = self.memory, self.shards, self.walk_starts
        own.in_letters, own.in_steps = Bookmarks(), Bookmarks()
        return own

    cdef Range walk_around(self, int64_t position) noexcept nogil:
        """The positions of the walk, on one strand, that holds this one."""
        cdef Range* known = &self.known_walks[scaled(scramble(position >> 16), KNOWN_WALKS)]
        if known.start <= position < known.end:
            return known[0]
        cdef int64_t walk = last_at_most(
            &self.walk_starts[0], self.walk_starts.shape[0] - 1, position
        )
        cdef Range found = Range(self.walk_starts[walk], self.walk_starts[walk + 1] - 1)
        if self.in_steps is not None:
            known[0] = found
        return found

    cdef int64_t mirror(self, int64_t position) noexcept nogil:
        """The same base on the other strand."""
        return position + 2 * (
            self.shards[position >> SHARD_SHIFT].strand_length - 1 - within_shard(position)
        )

    cdef bint is_reverse(self, int64_t position) noexcept nogil:
        return within_shard(position) >= self.shards[position >> SHARD_SHIFT].strand_length

    cdef void letters(self, int64_t position, int64_t count, uint8_t* codes) noexcept nogil:
        """Write `count` letters of one walk, N included."""
        cdef PyObject* slp = self.shards[max(position, 0) >> SHARD_SHIFT].slp
        cdef int64_t done = 0
        while done < count:
            done += (<Slp>slp).letters(
                within_shard(position) + done, count - done, codes + done, self.in_letters
            )
            if done < count:
                codes[done], done = OTHER, done + 1

    cdef int add_steps(self, Range text, int64_t read_start, Vector steps) except -1 nogil:
        """Append the steps that a stretch of one walk touches, with its start at `read_start`."""
        cdef int64_t shard = text.start >> SHARD_SHIFT, first = steps.size, number
        cdef Step* step
        if text.end <= text.start:
            return 0
        (<Walks>self.shards[shard].walks).add_steps(
            within_shard(text.start), text.end - text.start, read_start, steps, self.in_steps
        )
        for number in range(first, steps.size):
            step = <Step*>steps.data + number
            step.handle = shard << SHARD_SHIFT | within_shard(step.handle)
        return 0

    cdef void foresee_letters(self, const int64_t* positions, int64_t count) noexcept nogil:
        """Bookmark up to FORESEEN positions that will be read next.

        To reach one takes a few cache misses, each waiting for the one before. Those of several
        overlap. Only the positions in the first one's shard are taken.
        """
        cdef int64_t[FORESEEN] own
        count = in_first_shard(positions, count, own)
        if not count or self.in_letters is None:
            return
        cdef PyObject* slp = self.shards[positions[0] >> SHARD_SHIFT].slp
        cdef const Cursor* cursors = self.in_letters.seek_all((<Slp>slp).grammar, own, count)
        cdef int64_t lane
        for lane in range(count):
            prefetch_leaf(<Slp>slp, cursors[lane].symbol + own[lane] - cursors[lane].start)

    cdef void foresee_steps(self, const int64_t* positions, int64_t count) noexcept nogil:
        """The same for their steps."""
        cdef int64_t[FORESEEN] own
        count = in_first_shard(positions, count, own)
        if not count or self.in_steps is None:
            return
        cdef const Shard* shard = &self.shards[positions[0] >> SHARD_SHIFT]
        cdef int64_t lane
        for lane in range(count):
            own[lane] = min(own[lane], 2 * shard.strand_length - 2 - own[lane])
        self.in_steps.seek_all((<Walks>shard.walks).grammar, own, count)

    cdef int write_step(self, int64_t handle, Vector out) except -1 nogil:
        """As in GAF: `>12` or `<12`."""
        write_letter(out, c"<" if handle & 1 else c">")
        return (<TagNames>self.shards[handle >> SHARD_SHIFT].names).write_name(
            within_shard(handle) >> 1, out
        )


cdef inline int64_t in_first_shard(
    const int64_t* positions, int64_t count, int64_t* own
) noexcept nogil:
    """Write them as that shard counts them, and return how many they are."""
    cdef int64_t number, size = 0
    for number in range(min(count, FORESEEN)):
        own[size] = within_shard(positions[number])
        size += positions[number] >> SHARD_SHIFT == positions[0] >> SHARD_SHIFT
    return size
