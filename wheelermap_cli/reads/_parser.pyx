"""What the parsers of reads share: they take text in pieces cut anywhere, and gather columns."""

from libc.stdint cimport int64_t, uint8_t, uint16_t
from libc.string cimport memcpy, memset

from wheelermap_cli.core._vector cimport Vector, extend, push, reserve

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.reads import batch

cdef uint8_t ABSENT = batch.NO_QUALITY


class ParseError(Exception):
    """Says where and what, but not in which file."""


cdef class Parser:
    def __init__(self, rules):
        self.min_read_cost = rules.min_read_cost
        self.max_read_length = rules.max_read_length
        self.keeps_qualities = rules.keeps_qualities
        self.keeps_tags = rules.keeps_tags
        self.names_cost = rules.names_cost
        self.start_run()

    def feed(self, const uint8_t[::1] text):
        """Parse the next bytes of the file."""
        if text.shape[0]:
            self.make_room(text.shape[0])
            with nogil:
                self.parse(&text[0], &text[0] + text.shape[0])

    def take(self):
        """The whole reads since the last call. The start of an unfinished one stays."""
        run = self.whole_reads()
        if not len(run):
            return run
        cdef Vector names = self.names, bases = self.bases, qualities = self.qualities
        cdef Vector tags = self.tags
        cdef int64_t name_start = self.name_start, read_start = self.read_start
        cdef int64_t tag_start = self.tag_start
        self.start_run()
        copy_end(self.names, names, name_start)
        copy_end(self.bases, bases, read_start)
        copy_end(self.qualities, qualities, read_start)
        copy_end(self.tags, tags, tag_start)
        return run

    def finish(self):
        """Say that the file has ended."""
        raise NotImplementedError

    def hand_over(self, successor):
        """Let a parser go on in this one's place, which was started on the bytes that come next.

        That is right only if a record starts there. Then this gives its last reads, and the
        successor's count of lines and records becomes that of the file. Otherwise it gives None.
        """
        raise NotImplementedError

    cdef int parse(self, const uint8_t* place, const uint8_t* end) except -1 nogil:
        raise NotImplementedError

    cdef int end_read(self) except -1 nogil:
        cdef int64_t lacking = self.bases.size - self.qualities.size
        if self.keeps_qualities and lacking > 0:
            memset(extend(self.qualities, lacking), ABSENT, lacking)
        self.cost += max(read_length(self), self.min_read_cost)
        self.cost += self.names_cost * (self.names.size - self.name_start)
        self.name_start = self.names.size
        self.read_start = self.bases.size
        push(self.name_starts, self.name_start)
        push(self.base_starts, self.read_start)
        if self.keeps_tags:
            self.tag_start = self.tags.size
            push(self.tag_starts, self.tag_start)
            (<uint16_t*>extend(self.flags, 1))[0] = self.flag
        return push(self.costs, self.cost)

    cdef whole_reads(self):
        return batch.ReadRun(
            ByteStrings(self.names.array(), self.name_starts.array()),
            ByteStrings(self.bases.array(), self.base_starts.array()),
            self.qualities.array(),
            self.costs.array(),
            ByteStrings(self.tags.array(), self.tag_starts.array()),
            self.flags.array(),
        )

    cdef make_room(self, int64_t text_size):
        """Enough for usual reads, so that the columns seldom grow while they are filled."""
        reserve(self.bases, 2 * text_size // 3)
        reserve(self.qualities, self.keeps_qualities * 2 * text_size // 3)
        reserve(self.names, text_size // 6)
        reserve(self.name_starts, text_size // 200)
        reserve(self.base_starts, text_size // 200)
        reserve(self.costs, text_size // 200)

    cdef start_run(self):
        self.names = Vector(np.uint8, 1024)
        self.bases = Vector(np.uint8, 1024)
        self.qualities = Vector(np.uint8, 1024)
        self.tags = Vector(np.uint8, 1024)
        self.flags = Vector(np.uint16)
        self.tag_starts = Vector(np.int64)
        self.name_starts = Vector(np.int64)
        self.base_starts = Vector(np.int64)
        self.costs = Vector(np.int64)
        push(self.name_starts, 0)
        push(self.base_starts, 0)
        push(self.costs, 0)
        push(self.tag_starts, 0)
        self.cost = self.name_start = self.read_start = self.tag_start = 0


cdef copy_end(Vector target, Vector source, int64_t start):
    if source.size > start:
        memcpy(extend(target, source.size - start), source.data + start, source.size - start)
