"""Merges the blocks of all shards in one range of suffixes.

Most blocks pass whole, and their keys alone order them. But another shard's suffix may fall inside:

    shard 0   ACGTA.. ACGTA.. ACGTT..     one block of three, which is cut after its second
    shard 1   ACGTC..

The suffixes inside a block have no samples, so they are reached by steps from its ends.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t

from wheelermap_cli.construct.join._comparer cimport Comparer, Order, common_of_keys, compare_keyed
from wheelermap_cli.construct.join._shard_reader cimport ShardBlock, ShardReader
from wheelermap_cli.construct.runs._blocks cimport UNBOUNDED, Block
from wheelermap_cli.core._vector cimport Vector, extend, push
from wheelermap_cli.index.text._neighbours cimport Suffix

import numpy as np

from wheelermap_cli.construct.runs import blocks as block_types


cdef struct Head:
    # A shard, and the first suffix that it has yet to give.
    uint64_t key
    int64_t position
    void* reader


cdef struct Split:
    Suffix before
    Suffix after


@cython.final
cdef class Merger:
    cdef list readers
    cdef Comparer text
    cdef Vector heap, blocks, tail
    cdef Head least  # it is kept out of the heap, whose top is then its rival
    cdef int64_t common  # of the least suffix and the one before it
    cdef int64_t singles
    cdef ShardBlock latest
    cdef void* latest_reader

    def __init__(self, readers, Comparer text not None, int64_t singles):
        """So many suffixes at each end of a block are to be blocks of their own."""
        cdef ShardReader reader
        cdef uint64_t key_above = 0
        self.readers, self.text, self.singles = list(readers), text, singles
        self.heap, self.tail = Vector(f"V{sizeof(Head)}"), Vector(np.int64)
        for reader in self.readers:
            if reader.start.rank:
                key_above = max(key_above, text.key(reader.walked(reader.start, -1).position))
            if reader.block:
                (<Head*>extend(self.heap, 1))[0] = head_of(reader)
        cdef int64_t slot
        for slot in range(self.heap.size - 1, -1, -1):
            self.sift_down(slot, (<Head*>self.heap.data)[slot])
        self.take_top()
        self.common = common_of_keys(key_above, self.least.key)

    def next_blocks(self, int64_t count):
        """About so many, or none at the range's end."""
        self.blocks = Vector(block_types.BLOCK, count + 1)
        with nogil:
            while self.least.reader and self.blocks.size < count:
                self.give_least(<ShardReader>self.least.reader)
            self.find_least_inside(UNBOUNDED)
        return self.blocks.array()

    cdef int give_least(self, ShardReader reader) except -1 nogil:
        cdef ShardBlock* block = reader.block
        cdef Head rival = (<Head*>self.heap.data)[0]
        cdef Order order = Order(0, True)
        if self.heap.size:
            order = compare_keyed(
                self.text, block.last_key, block.last.position, rival.key, rival.position
            )
        if not order.in_order and block.last.rank > block.first.rank:
            return self.give_front(reader, rival)
        self.give(reader, block[0])
        reader.next_block()
        self.common = order.common
        if not reader.block:
            self.take_top()
        elif self.heap.size and self.precedes(rival, head_of(reader)):
            self.least = rival
            self.sift_down(0, head_of(reader))
        else:
            self.least, self.common = head_of(reader), reader.block.common
        return 0

    cdef int give_front(self, ShardReader reader, Head rival) except -1 nogil:
        """The suffixes of the reader's block that precede the rival."""
        cdef ShardBlock* rest = reader.block
        cdef ShardBlock front = rest[0]
        cdef Split split = self.search(reader, rest, rival.position, -1)
        front.last, rest.first = split.before, split.after
        front.inner, rest.inner = self.inner_of(&front), self.inner_of(rest)
        rest.first_key = self.text.key(rest.first.position)
        self.give(reader, front)
        self.least, self.common = rival, self.common_of(front.last.position, rival.position)
        self.sift_down(0, head_of(reader))
        return 0

    cdef Split search(
        self, ShardReader reader, const ShardBlock* block, int64_t other, int64_t shared
    ) noexcept nogil:
        """Where the block's suffixes stop preceding `other`, or sharing over `shared` with it.

        A rare allele lies at one end, so the search gallops in from both.
        """
        cdef Split split = Split(block.first, block.last)
        cdef Suffix probe
        cdef Order order
        cdef int64_t steps, turn = 0
        while split.after.rank - split.before.rank > 1:
            steps = min(1LL << min(turn >> 1, 60), (split.after.rank - split.before.rank) // 2)
            if turn & 1:
                probe = reader.walked(split.after, -steps)
            else:
                probe = reader.walked(split.before, steps)
            order = self.text.compare(probe.position, other)
            if order.in_order if shared < 0 else order.common > shared:
                split.before = probe
            else:
                split.after = probe
            turn += 1
        return split

    cdef int give(self, ShardReader reader, ShardBlock block) except -1 nogil:
        block.common = self.common
        if not self.singles or block.tag < 0:
            return self.append(reader, block)
        cdef int64_t number, size = block.last.rank - block.first.rank + 1
        cdef int64_t in_front = min(self.singles, size - 1), common, least = INT64_MAX
        cdef const int64_t* tail
        for _ in range(in_front):
            self.append(reader, alone(block, block.first))
            block.common = reader.step_sharing(&block.first, reader.below)
            least = min(least, block.common)
        self.tail.size = 0
        for _ in range(min(self.singles, size - 1 - in_front)):
            push(self.tail, block.last.position)
            common = reader.step_sharing(&block.last, reader.above)
            push(self.tail, common)
            least = min(least, common)
        if least <= block.inner:  # what the rest shares then matters only to a threshold
            block.inner = self.inner_of(&block) if block.inner < self.common else UNBOUNDED
        self.append(reader, block)
        tail = <int64_t*>self.tail.data
        for number in range(self.tail.size - 2, -1, -2):
            block = alone(block, Suffix(block.last.rank + 1, tail[number]))
            block.common = tail[number + 1]
            self.append(reader, block)
        return 0

    cdef int append(self, ShardReader reader, ShardBlock block) except -1 nogil:
        self.find_least_inside(block.common)
        self.latest, self.latest_reader = block, <void*>reader
        self.latest.common = min(block.common, self.common)  # the latter may precede some singles
        (<Block*>extend(self.blocks, 1))[0] = Block(
            block.last.rank - block.first.rank + 1, block.tag, block.first.position,
            block.last.position, 0, min(block.inner, UNBOUNDED), min(block.common, UNBOUNDED),
            block.letter,
        )
        return 0

    cdef inline void find_least_inside(self, int64_t following) noexcept nogil:
        """A threshold can lie in the latest block only if it shares more with both neighbours."""
        cdef const ShardBlock* block = &self.latest
        cdef Split split
        if self.blocks.size and block.inner < min(block.common, following + 1, UNBOUNDED):
            split = self.search(
                <ShardReader>self.latest_reader, block, block.first.position, block.inner
            )
            (<Block*>self.blocks.data)[self.blocks.size - 1].inner_offset = (
                split.after.rank - block.first.rank
            )

    cdef inline int64_t inner_of(self, const ShardBlock* block) noexcept nogil:
        if block.first.rank == block.last.rank:
            return UNBOUNDED
        return self.common_of(block.first.position, block.last.position)

    cdef inline int64_t common_of(self, int64_t one, int64_t other) noexcept nogil:
        return self.text.compare(one, other).common

    cdef inline bint precedes(self, Head one, Head other) noexcept nogil:
        if one.key != other.key:
            return one.key < other.key
        return compare_keyed(self.text, one.key, one.position, other.key, other.position).in_order

    cdef void take_top(self) noexcept nogil:
        cdef Head* heads = <Head*>self.heap.data
        self.least = heads[0] if self.heap.size else Head(0, 0, NULL)
        if self.heap.size:
            self.heap.size -= 1
            self.sift_down(0, heads[self.heap.size])

    cdef void sift_down(self, int64_t slot, Head head) noexcept nogil:
        cdef Head* heads = <Head*>self.heap.data
        cdef int64_t child = 2 * slot + 1
        while child < self.heap.size:
            if child + 1 < self.heap.size:
                child += self.precedes(heads[child + 1], heads[child])
            if not self.precedes(heads[child], head):
                break
            heads[slot] = heads[child]
            slot, child = child, 2 * child + 1
        heads[slot] = head


cdef inline Head head_of(ShardReader reader) noexcept nogil:
    return Head(reader.block.first_key, reader.block.first.position, <void*>reader)


cdef inline ShardBlock alone(ShardBlock block, Suffix suffix) noexcept nogil:
    block.first = block.last = suffix
    block.inner = UNBOUNDED
    return block
