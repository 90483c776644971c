"""Range successor on L: the ends of tag runs that share a seed's length with a given end.

Such ranges nest, as nodes of the suffix tree of the 2t ends. A short one is found by scanning. A
*large* one holds a whole block of L and is stored, so the scan stops at that block and climbs from
the block's node. Space: nine fields per large node, of which there are about t / 70.
"""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.index.arrays._packed cimport at
from wheelermap_cli.index.tags._tag_runs cimport REPEAT_REACH, TagRuns

cdef int MAX_HOPS = 8  # the paper's log^e t: with more tags than this, climbing is within O(k)


@cython.final
cdef class Hierarchy:
    def __init__(self, arrays, TagRuns runs not None):
        self.runs = runs
        self.block = arrays.parameter("scan_block", 1, REPEAT_REACH - 1)
        self.of_block = arrays.packed("nodes/of_block", (2 * runs.count + 1) // self.block)
        self.firsts = arrays.packed("nodes/firsts")
        self.count = len(self.firsts)
        self.lasts = arrays.packed("nodes/lasts", self.count)
        self.depths = arrays.packed("nodes/depths", self.count)
        self.parents = arrays.packed("nodes/parents", self.count)
        self.jumps = arrays.packed("nodes/jumps", self.count)
        self.ancestors_with_more_tags = arrays.packed("nodes/more_tags", self.count)
        self.sizes = arrays.packed("nodes/sizes", self.count)
        self.tag_counts = arrays.packed("nodes/tag_counts", self.count)
        self.edge_weights = arrays.packed("nodes/edge_weights", 2 * self.count)

    cdef Locus widen(self, Locus known, int64_t length, bint exact) noexcept nogil:
        """If the ends that are known to start with a seed hold a whole block, go to its node.

        Unless `exact`, that node may give way to one inside it with the same tags.
        """
        cdef int64_t block, node, last
        if known.last - known.first < self.block:
            return known
        block = known.first // self.block + 1
        if (block + 1) * self.block - 1 > known.last:
            return known
        node = at(self.of_block, block)
        node = self.highest(node, length) if exact else self.with_all_tags(node, length)
        last = min(at(self.lasts, node), 2 * self.runs.count - 1)
        return Locus(max(0, min(at(self.firsts, node) - 1, last)), last, node)

    cdef int64_t highest(self, int64_t node, int64_t length) noexcept nogil:
        """The highest ancestor that is at least `length` deep, in O(log t) jumps."""
        while True:
            if self.within(at(self.jumps, node), node, length):
                node = at(self.jumps, node)
            elif self.within(at(self.parents, node), node, length):
                node = at(self.parents, node)
            else:
                return node

    cdef int64_t with_all_tags(self, int64_t node, int64_t length) noexcept nogil:
        """Each hop gains a tag, which does the work of the paper's trees F_k."""
        cdef int64_t ancestor
        for _ in range(MAX_HOPS):
            ancestor = at(self.ancestors_with_more_tags, node)
            if not self.within(ancestor, node, length):
                return node
            node = ancestor
        return self.highest(node, length)

    cdef bint within(self, int64_t ancestor, int64_t node, int64_t length) noexcept nogil:
        return ancestor < node and at(self.depths, ancestor) >= length
