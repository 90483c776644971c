"""A batch and its alignments, a read at a time, for the writers."""

import numpy as np

from wheelermap_cli.reads import batch as read_batch


cdef class MappedReads:
    def __init__(self, batch, alignments, bint paired):
        self.names, self.name_starts = batch.names.data, batch.names.starts
        self.letters, self.read_starts = batch.sequences.data, batch.sequences.starts
        self.qualities, self.flags, self.tags = batch.qualities, batch.flags, None
        if batch.tags is not None and len(batch.tags.data):
            self.tags, self.tag_starts = batch.tags.data, batch.tags.starts
        self.records, self.paired = alignments.records, paired
        self.no_quality = read_batch.NO_QUALITY
        self.first_records = np.searchsorted(alignments.records["read"], np.arange(len(batch) + 1))

    cdef Read read(self, int64_t number) noexcept nogil:
        cdef int64_t start = self.read_starts[number], mate = number ^ 1
        cdef Read read
        read.name = &self.names[0] + self.name_starts[number]
        read.name_size = self.name_starts[number + 1] - self.name_starts[number]
        read.length = self.read_starts[number + 1] - start
        read.letters = &self.letters[start] if read.length else NULL
        read.qualities = read.tags = read.tags_end = NULL
        if read.length and self.qualities is not None and self.qualities[start] != self.no_quality:
            read.qualities = &self.qualities[start]
        if self.tags is not None:
            read.tags = &self.tags[0] + self.tag_starts[number]
            read.tags_end = &self.tags[0] + self.tag_starts[number + 1]
        read.flag = 0 if self.flags is None else self.flags[number]
        read.mate = -1
        if self.paired and self.name_starts[mate] < self.name_starts[mate + 1]:
            read.mate = mate
        read.first_record = self.first_records[number]
        read.first_secondary = read.end_record = self.first_records[number + 1]
        while (
            read.first_secondary > read.first_record
            and self.records[read.first_secondary - 1].is_secondary
        ):
            read.first_secondary -= 1
        return read
