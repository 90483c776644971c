"""Reads the node records of an odgi file and follows its paths, trusting no number in it.

A node record is: sequence length, sequence, stored id, and three packed vectors (edges,
neighbours, steps). A step is six items: path id, flags, and for the previous and the next step
an index into the neighbours and a rank among that node's steps.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from wheelermap_cli.core._vector cimport Vector, extend, push

import numpy as np

cdef enum:
    WORD = 8
    STEP_ITEMS = 6
    PATH_ITEM = 0
    FLAGS_ITEM = 1
    NEXT_NODE_ITEM = 4
    NEXT_RANK_ITEM = 5

cdef struct Packed:
    const uint8_t* words
    uint64_t count
    uint8_t width
    uint8_t per_word

cdef struct Node:
    Packed neighbours
    Packed steps


cdef inline uint64_t word_at(const uint8_t* at) noexcept nogil:
    # Compilers turn this into one load on a little-endian machine.
    return (
        <uint64_t>at[0] | <uint64_t>at[1] << 8 | <uint64_t>at[2] << 16 | <uint64_t>at[3] << 24
        | <uint64_t>at[4] << 32 | <uint64_t>at[5] << 40 | <uint64_t>at[6] << 48
        | <uint64_t>at[7] << 56
    )


cdef inline uint64_t mask_of(uint8_t width) noexcept nogil:
    return ~0ULL >> (64 - width)


cdef inline uint64_t item(const Packed* vector, uint64_t index) noexcept nogil:
    cdef uint64_t word = word_at(vector.words + WORD * (index // vector.per_word))
    return (word >> (index % vector.per_word) * vector.width) & mask_of(vector.width)


cdef int fail(const char* cause) except -1 nogil:
    with gil:
        raise ValueError(cause.decode())


cdef class OdgiNodes:
    """A fault is a ValueError with the cause, or an EOFError where the file ends too soon."""

    cdef readonly Vector bases, segment_starts
    cdef readonly int64_t offset  # of the next byte to read
    cdef readonly int64_t slots_read
    cdef readonly uint64_t step_count  # of all nodes, the steps of deleted paths included
    cdef const uint8_t[::1] data, codes
    cdef Vector nodes

    def __init__(self, const uint8_t[::1] data, int64_t offset, const uint8_t[::1] codes):
        self.data, self.offset, self.codes = data, offset, codes
        self.bases = Vector(np.uint8)
        self.segment_starts = Vector(np.int64)
        self.nodes = Vector(np.dtype((np.void, sizeof(Node))))
        push(self.segment_starts, 0)

    def read(self, int64_t slot_count):
        with nogil:
            while self.slots_read < slot_count:
                self.read_node(<Node*>extend(self.nodes, 1))
                self.slots_read += 1

    cdef const uint8_t* take(self, uint64_t count, uint64_t size) except NULL nogil:
        if count > <uint64_t>(self.data.shape[0] - self.offset) // size:
            with gil:
                raise EOFError
        self.offset += count * size
        return &self.data[0] + self.offset - count * size

    cdef int read_node(self, Node* node) except -1 nogil:
        cdef uint64_t at, length = word_at(self.take(1, WORD))
        cdef const uint8_t* letters = self.take(length, 1)
        cdef uint64_t stored_id = word_at(self.take(1, WORD))
        cdef Packed edges
        if stored_id != <uint64_t>self.slots_read + 1 and (stored_id or length):
            fail("its id is out of sequence")
        self.read_vector(&edges)
        self.read_vector(&node.neighbours)
        self.read_vector(&node.steps)
        if node.steps.count % STEP_ITEMS:
            fail("it holds a part of a step")
        self.step_count += node.steps.count // STEP_ITEMS
        cdef uint8_t* bases = <uint8_t*>extend(self.bases, length)
        for at in range(length):
            bases[at] = self.codes[letters[at]]
        push(self.segment_starts, self.bases.size)
        return 0

    cdef int read_vector(self, Packed* vector) except -1 nogil:
        cdef uint64_t word_count = word_at(self.take(1, WORD))
        vector.words = self.take(word_count, WORD)
        cdef const uint8_t* tail = self.take(2 * WORD + 2, 1)
        vector.count = word_at(tail + WORD)
        vector.width, vector.per_word = tail[2 * WORD], tail[2 * WORD + 1]
        if not (word_count or vector.count or vector.width or vector.per_word):
            return 0
        if not 1 <= vector.width <= 64 or vector.per_word != 64 // vector.width:
            fail("a vector has an impossible width")
        if word_at(tail) != mask_of(vector.width) or vector.count > word_count * vector.per_word:
            fail("a vector's sizes disagree")
        return 0

    def walk(self, uint32_t[::1] steps, uint64_t increment, tuple first, tuple last):
        """Fill `steps` with a path's handles. Its ends are given as (handle, rank)."""
        cdef uint64_t slot = first[0] >> 1, rank = first[1], path_id = 0, neighbour, distance
        cdef uint64_t last_slot = last[0] >> 1, last_rank = last[1]
        cdef int64_t at, count = len(steps)
        cdef const Node* node
        with nogil:
            for at in range(count):
                node = self.node_with_step(slot, rank)
                if at == 0:
                    path_id = field(node, rank, PATH_ITEM)
                if not path_id or field(node, rank, PATH_ITEM) != path_id:
                    fail("it runs into the steps of another path")
                steps[at] = 2 * slot + (field(node, rank, FLAGS_ITEM) & 1)
                if at == count - 1:
                    break
                neighbour = field(node, rank, NEXT_NODE_ITEM)
                if neighbour >= node.neighbours.count:
                    fail("a step leads to no node")
                rank = field(node, rank, NEXT_RANK_ITEM)
                distance = item(&node.neighbours, neighbour)
                slot = slot + (distance >> 1) if distance & 1 else slot - (distance >> 1)
                slot -= increment
            if slot != last_slot or rank != last_rank:
                fail("it does not end at its last step")

    cdef const Node* node_with_step(self, uint64_t slot, uint64_t rank) except NULL nogil:
        if slot >= <uint64_t>self.slots_read:
            fail("a step leads to no node")
        cdef const Node* node = <Node*>self.nodes.data + slot
        if rank >= node.steps.count // STEP_ITEMS:
            fail("it has a step that its node lacks")
        return node


cdef inline uint64_t field(const Node* node, uint64_t rank, int which) noexcept nogil:
    return item(&node.steps, STEP_ITEMS * rank + which)
