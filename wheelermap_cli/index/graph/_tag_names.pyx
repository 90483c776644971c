"""Spells tags. A tag is a number, whose meaning depends on the kind:

position   the handle, shifted left by `offset_bits`, plus the offset
node       the handle
others     the number of the label
"""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core.tag_kinds import is_place
from wheelermap_cli.core._text cimport write_bytes
from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.arrays._packed cimport at
from wheelermap_cli.tagging._spelling cimport write_place_on_segment

import numpy as np


@cython.final
cdef class TagNames:
    def __init__(self, arrays):
        self.data = arrays.plain("graph/names/data", np.uint8)
        self.starts = arrays.packed("graph/names/starts")
        self.has_offset = arrays.attributes["tag_kind"] == "position"
        self.has_strand = is_place(arrays.attributes["tag_kind"])
        self.offset_bits = arrays.parameter("offset_bits", 0, 62)

    def spell(self, int64_t tag):
        cdef Vector out = Vector(np.uint8)
        self.write_tag(tag, out)
        return out.array().tobytes()

    @property
    def offset_limit(self):
        """The least power of two that no segment is longer than."""
        return 1LL << self.offset_bits

    def are(self, names):
        """Whether the segments or labels have just these names, in this order."""
        return len(self.starts) == len(names.starts) and np.array_equal(self.data, names.data)

    cdef int write_name(self, int64_t number, Vector out) except -1 nogil:
        cdef int64_t start = at(self.starts, number), end = at(self.starts, number + 1)
        if start < end <= self.data.shape[0]:
            write_bytes(out, &self.data[start], end - start)
        return 0

    cdef int write_tag(self, int64_t tag, Vector out) except -1 nogil:
        cdef int64_t handle = tag >> self.offset_bits, offset = tag - (handle << self.offset_bits)
        if not self.has_strand:
            return self.write_name(tag, out)
        self.write_name(handle >> 1, out)
        return write_place_on_segment(out, handle & 1, self.has_offset, offset)
