"""Spells tags. A tag is a number, whose meaning depends on the kind:

position   2 * (start of the segment) + (its length, if reversed) + offset
node       the handle
others     the number of the label
"""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._text cimport write_bytes
from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.arrays._packed cimport at, predecessor, value_at
from wheelermap_cli.index.graph._walks cimport segment_length
from wheelermap_cli.tagging._spelling cimport write_place_on_segment

import numpy as np


@cython.final
cdef class TagNames:
    def __init__(self, arrays):
        self.data = arrays.plain("graph/names/data", np.uint8)
        self.starts = arrays.packed("graph/names/starts")
        self.has_offset = arrays.attributes["tag_kind"] == "position"
        self.has_strand = arrays.attributes["tag_kind"] in ("position", "node")
        if self.has_offset:
            self.segment_starts = arrays.sorted("graph/segment_starts")

    def spell(self, int64_t tag):
        cdef Vector out = Vector(np.uint8)
        self.write_tag(tag, out)
        return out.array().tobytes()

    cdef int write_name(self, int64_t number, Vector out) except -1 nogil:
        cdef int64_t start = at(self.starts, number), end = at(self.starts, number + 1)
        if start < end <= self.data.shape[0]:
            write_bytes(out, &self.data[start], end - start)
        return 0

    cdef int write_tag(self, int64_t tag, Vector out) except -1 nogil:
        cdef int64_t segment = tag >> 1, offset = 0, size
        cdef bint reverse = tag & 1
        if not self.has_strand:
            return self.write_name(tag, out)
        if self.has_offset:
            segment = predecessor(self.segment_starts, tag >> 1)
            offset = tag - 2 * value_at(self.segment_starts, segment)
            size = segment_length(self.segment_starts, segment)
            reverse = offset >= size
            offset -= size if reverse else 0
        self.write_name(segment, out)
        return write_place_on_segment(out, reverse, self.has_offset, offset)
