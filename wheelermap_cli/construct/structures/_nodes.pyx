"""Finds the large nodes of the hierarchy of L, and what each must know of its tags.

Nodes are numbered in right-to-left preorder, from the root 0. An entry of L is *owned* by the
lowest large node that holds it, so the least owner in a range is the lowest node over the range.
"""

from libc.stdint cimport int32_t, int64_t, uint32_t

from wheelermap_cli.core._vector cimport Vector, extend, push
from wheelermap_cli.construct._minima cimport Minima, range_minimum

import numpy as np


cdef struct Open:
    int64_t depth
    int64_t first


def large_nodes(const uint32_t[::1] common, int64_t block):
    """First entry, last entry and depth of each node that holds a whole block of L."""
    cdef Vector found = Vector(np.int64), stack = Vector(f"V{sizeof(Open)}")
    cdef Open* top = <Open*>extend(stack, 1)
    cdef int64_t entry, first
    with nogil:
        top[0] = Open(0, 0)
        for entry in range(1, common.shape[0]):
            first = entry
            while top.depth > common[entry]:
                first = top.first
                if entry - first >= block and entry // block > (first + block - 1) // block:
                    push(found, first)
                    push(found, entry - 1)
                    push(found, top.depth)
                top, stack.size = top - 1, stack.size - 1
            if top.depth < common[entry]:
                top = <Open*>extend(stack, 1)
                top[0] = Open(common[entry], first)
    nodes = np.append(found.array(), [0, len(common) - 1, 0]).reshape(-1, 3)
    return tuple(np.ascontiguousarray(nodes[::-1].T))


def parents_and_owners(const int64_t[::1] firsts, const int64_t[::1] lasts):
    cdef int64_t[::1] parents = np.zeros(len(firsts), np.int64)
    cdef uint32_t[::1] owners = np.empty(lasts[0] + 1, np.uint32)
    cdef int64_t entry, node = 0, entered = 1
    with nogil:
        for entry in range(lasts[0], -1, -1):
            while entry < firsts[node]:
                node = parents[node]
            while entered < firsts.shape[0] and lasts[entered] == entry:
                parents[entered], node = node, entered
                entered += 1
            owners[entry] = node
    return np.asarray(parents), np.asarray(owners)


def subtree_sums(const int64_t[::1] parents, values):
    cdef int64_t[::1] sums = np.array(values, np.int64)
    cdef int64_t node
    with nogil:
        for node in range(parents.shape[0] - 1, 0, -1):
            sums[parents[node]] += sums[node]
    return np.asarray(sums)


def ancestor_links(const int64_t[::1] parents, const int64_t[::1] tag_counts):
    """Each node's jump pointer (Myers, 1983), and its lowest ancestor with more distinct tags."""
    cdef int64_t[:, ::1] table = np.zeros((3, len(parents)), np.int64)
    cdef int64_t[::1] jumps = table[0], richer = table[1], levels = table[2]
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
            richer[node] = parent if tag_counts[parent] > tag_counts[node] else richer[parent]
    return np.asarray(jumps), np.asarray(richer)


def previous_runs(const int64_t[::1] tags):
    """For each run, the previous one with its tag, or -1."""
    cdef int32_t[::1] previous = np.empty(len(tags), np.int32)
    cdef int32_t[::1] after_latest = np.zeros(np.max(tags) + 1, np.int32)
    cdef int64_t run
    with nogil:
        for run in range(tags.shape[0]):
            previous[run] = after_latest[tags[run]] - 1
            after_latest[tags[run]] = run + 1
    return np.asarray(previous)


def following_runs(const int32_t[::1] previous):
    """For each run, the next one with its tag, or -1."""
    cdef int32_t[::1] following = np.full(len(previous), -1, np.int32)
    cdef int64_t run
    with nogil:
        for run in range(previous.shape[0]):
            if previous[run] >= 0:
                following[previous[run]] = run
    return np.asarray(following)


def minima_since_previous(const int32_t[::1] previous, Minima entries not None):
    """For each run, the least value between it and its tag's previous run; 0 if there is none."""
    cdef uint32_t[::1] least = np.zeros(len(previous), np.uint32)
    cdef int64_t run
    with nogil:
        for run in range(previous.shape[0]):
            if previous[run] >= 0:
                least[run] = range_minimum(entries, 2LL * previous[run] + 2, 2 * run + 1)
    return np.asarray(least)


def weights_before(
    const int64_t[::1] tags,
    const int64_t[::1] starts,
    const int64_t[::1] asked_tags,
    const int64_t[::1] asked_runs,
):
    """How many suffixes carry each asked tag in the runs before the asked run."""
    cdef int64_t[::1] order = np.argsort(asked_runs), weights = np.empty(len(order), np.int64)
    cdef int64_t[::1] totals = np.zeros(np.max(tags) + 1, np.int64)
    cdef int64_t number, run = 0
    with nogil:
        for number in range(order.shape[0]):
            while run < asked_runs[order[number]]:
                totals[tags[run]] += starts[run + 1] - starts[run]
                run += 1
            weights[order[number]] = totals[asked_tags[order[number]]]
    return np.asarray(weights)
