"""Makes the pointers between large nodes that `index/_pointers.pxd` describes."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from wheelermap_cli.core._vector cimport Vector, extend

import numpy as np

POINTER = np.dtype([("value", "i8"), ("target", "u4"), ("source", "u4"), ("run", "u4")], align=True)


cdef struct Pointer:
    int64_t value
    uint32_t target
    uint32_t source
    uint32_t run


cdef inline int add(Vector pointers, Pointer pointer) except -1 nogil:
    if pointer.source != pointer.target:  # otherwise it leaves no node
        (<Pointer*>extend(pointers, 1))[0] = pointer
    return 0


def weighted_pointers(
    const int32_t[::1] previous,
    const int32_t[::1] following,
    const uint32_t[::1] gap_owners,
    const uint32_t[::1] owners,
    const int64_t[::1] starts,
    int64_t few_runs,
):
    """The paper's weighted pointers, and for each run whether its own pointer is left implicit.

    A tag's tree has a leaf per run, and a node wherever two consecutive runs meet. The stack holds
    the path from the root to the latest leaf.
    """
    cdef Vector pointers = Vector(POINTER), stack = Vector(POINTER)
    cdef uint8_t[::1] implicit = np.zeros(len(previous), np.uint8)
    cdef int64_t head, run, after, count, meeting, weight
    cdef Pointer child
    cdef Pointer* top
    with nogil:
        for head in range(previous.shape[0]):
            if previous[head] >= 0:
                continue
            run, count = head, 0
            while run >= 0 and count <= few_runs:
                run, count = following[run], count + 1
            stack.size = 0
            top = <Pointer*>extend(stack, 1)
            top[0] = Pointer(0, 0, 0, 0)
            run = head
            while run >= 0:
                after, meeting = following[run], 0
                if after >= 0:
                    meeting = min(owners[2 * run + 1], gap_owners[after], owners[2 * after + 1])
                weight = starts[run + 1] - starts[run]
                child = Pointer(weight, max(top.source, meeting), owners[2 * run + 1], run)
                implicit[run] = count <= few_runs
                if not implicit[run]:
                    add(pointers, child)
                while top.source > meeting:
                    top.value += child.value
                    child, top, stack.size = top[0], top - 1, stack.size - 1
                    child.target = max(top.source, meeting)
                    add(pointers, child)
                if top.source == meeting:
                    top.value += child.value
                else:
                    top = <Pointer*>extend(stack, 1)
                    top[0] = Pointer(child.value, 0, meeting, child.run)
                run = after
    return pointers.array(), np.asarray(implicit).view(bool)


def triple_pointers(
    const uint32_t[::1] lengths,
    const uint32_t[::1] gap_owners,
    const uint32_t[::1] owners,
    const int64_t[::1] depths,
):
    """A pointer from each end of a run to where it meets the previous end with its tag.

    It leaves exactly the nodes in which that end is its tag's first. Its value is the Triple
    array's length; where that is no more than the target's depth, no seed can report it.
    """
    cdef Vector pointers = Vector(POINTER)
    cdef int64_t end, target
    with nogil:
        for end in range(lengths.shape[0]):
            target = owners[end] if end & 1 else gap_owners[end >> 1]
            if lengths[end] > depths[target]:
                add(
                    pointers,
                    Pointer(lengths[end], target, max(owners[end], owners[end + 1]), end >> 1),
                )
    return pointers.array()
