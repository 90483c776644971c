"""The runs of the tag array, with the text positions of their ends and the array L.

Space per run: a tag, two positions, about 20 bits for its start and 32 for L.
"""

from libc.stdint cimport int64_t, uint16_t

import numpy as np


cdef class TagRuns:
    def __init__(self, arrays):
        self.tags = arrays.packed("tag_runs/tags")
        self.count = len(self.tags)
        self.starts = arrays.sorted("tag_runs/starts", self.count + 1)
        self.untagged = arrays.attributes["counts"]["n"] - self.starts.last
        self.samples = arrays.packed("tag_runs/samples", 2 * self.count)
        self.long_common = arrays.packed("tag_runs/long_common")
        self.long_starts = arrays.packed("tag_runs/long_starts")
        cdef const uint16_t[::1] common = arrays.plain(
            "tag_runs/common", np.uint16, 2 * self.count + 1
        )
        # The zeros at both ends stop every scan.
        arrays.require(
            self.count > 0 and common[0] == common[2 * self.count] == 0, "tag_runs/common"
        )
        self.memory, self.short_common = common, &common[0]

    def common(self, int64_t entry):
        """L[entry]."""
        if not 0 <= entry <= 2 * self.count:
            raise IndexError(entry)
        return common_at(self, entry)
