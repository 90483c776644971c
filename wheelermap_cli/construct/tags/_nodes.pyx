"""Finds the large nodes of the hierarchy of L, and answers questions about that tree.

Nodes are numbered in right-to-left preorder, from the root 0. An entry of L is *owned* by the
lowest large node that holds it, so the least owner in a range is the lowest node over the range.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, extend, push

import numpy as np


cdef struct Open:
    int64_t depth
    int64_t first


cdef class NodeFinder:
    """Takes L from entry 1 on, and notes first entry, last entry and depth of each large node."""

    cdef readonly Vector found
    cdef Vector stack
    cdef int64_t entry, block

    def __init__(self, int64_t block):
        self.found, self.stack = Vector(np.int64), Vector(f"V{sizeof(Open)}")
        self.entry, self.block = 1, block
        (<Open*>extend(self.stack, 1))[0] = Open(0, 0)

    def consume(self, const int64_t[::1] common):
        cdef Open* top = <Open*>self.stack.data + self.stack.size - 1
        cdef int64_t number, entry, first, block = self.block
        with nogil:
            for number in range(common.shape[0]):
                first = entry = self.entry + number
                while top.depth > common[number]:
                    first = top.first
                    if entry - first >= block and entry // block > (first + block - 1) // block:
                        push(self.found, first)
                        push(self.found, entry - 1)
                        push(self.found, top.depth)
                    top, self.stack.size = top - 1, self.stack.size - 1
                if top.depth < common[number]:
                    top = <Open*>extend(self.stack, 1)
                    top[0] = Open(common[number], first)
        self.entry += len(common)


def find_parents(const int64_t[::1] firsts, const int64_t[::1] lasts, zeros):
    cdef int64_t[::1] parents = zeros(np.int64, len(firsts))
    cdef int64_t node, parent
    with nogil:
        for node in range(1, firsts.shape[0]):
            parent = node - 1
            while firsts[parent] > lasts[node]:
                parent = parents[parent]
            parents[node] = parent
    return np.asarray(parents)


def subtree_sums(const int64_t[::1] parents, int64_t[::1] values):
    """In place."""
    cdef int64_t node
    with nogil:
        for node in range(parents.shape[0] - 1, 0, -1):
            values[parents[node]] += values[node]
    return np.asarray(values)


def jump_pointers(const int64_t[::1] parents, zeros):
    """An ancestor of each node, such that any ancestor is O(log n) jumps away (Myers, 1983)."""
    cdef int64_t[::1] jumps = zeros(np.int64, len(parents)), levels = zeros(np.int64, len(parents))
    cdef int64_t node, parent, near, far
    with nogil:
        for node in range(1, parents.shape[0]):
            parent = parents[node]
            near = jumps[parent]
            far = jumps[near]
            levels[node] = levels[parent] + 1
            jumps[node] = (
                far if levels[parent] - levels[near] == levels[near] - levels[far] else parent
            )
    return np.asarray(jumps)


def ancestors_with_more(const int64_t[::1] parents, const int64_t[::1] counts, zeros):
    """Each node's lowest ancestor with a higher count, or the root."""
    cdef int64_t[::1] found = zeros(np.int64, len(parents))
    cdef int64_t node, parent
    with nogil:
        for node in range(1, parents.shape[0]):
            parent = parents[node]
            found[node] = parent if counts[parent] > counts[node] else found[parent]
    return np.asarray(found)


def climb_to(
    const int64_t[::1] firsts,
    const int64_t[::1] parents,
    const int64_t[::1] jumps,
    const int64_t[:] nodes,
    const int64_t[:] entries,
):
    """For each node, the lowest one from it upwards that starts no later than the entry."""
    cdef int64_t[::1] found = np.empty(len(nodes), np.int64)
    cdef int64_t number, node
    with nogil:
        for number in range(nodes.shape[0]):
            node = nodes[number]
            while node and firsts[node] > entries[number]:
                node = jumps[node] if firsts[jumps[node]] > entries[number] else parents[node]
            found[number] = node
    return np.asarray(found)
