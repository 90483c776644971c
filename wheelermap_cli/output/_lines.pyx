"""What all formats of seeds share: lines of text, handed out in pieces of about a megabyte.

A line opens with columns from its read. The columns that name its tag come from an index or, in a
merge, from text that a shard has spelled. Pieces are cut by bytes, not by rows, as one line of GAF
may list a walk of a million steps.
"""

from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._text cimport write_bytes
from wheelermap_cli.core._vector cimport Vector, push
from wheelermap_cli.index.graph._walks cimport Step
from wheelermap_cli.query._records cimport Row, Seed

import numpy as np

PIECE_BYTES = 1 << 20

cdef int64_t AMPLE_LINE = 256  # few are longer, so a piece seldom has to move


cdef class ReadColumns:
    def __init__(self, names, read_starts):
        self.names, self.name_starts, self.read_starts = names.data, names.starts, read_starts


cdef class TagColumns:
    """The part of a line that takes an index to write. Threads may share it."""

    cdef void prepare(self, const Seed* seeds, const Row* rows, int64_t count) noexcept nogil:
        """Bring into the cache what writing at most GROUP rows will read."""

    cdef int write(
        self, const Seed* seed, const Row* row, Vector scratch, Vector out
    ) except -1 nogil:
        """`scratch` is the caller's vector of steps."""
        with gil:
            raise NotImplementedError

    def spell(self, const Seed[::1] seeds, const Row[::1] rows, bint whole_seeds):
        """The columns of as many of the first rows as make a piece, for `StoredColumns`."""
        cdef Vector text = Vector(np.uint8, 16 * len(rows)), scratch = Vector(f"V{sizeof(Step)}")
        cdef Vector starts = Vector(np.int64, len(rows) + 1)
        cdef int64_t number, enough = PIECE_BYTES
        with nogil:
            push(starts, 0)
            for number in range(rows.shape[0]):
                if text.size >= enough and not (
                    whole_seeds and rows[number].seed == rows[number - 1].seed
                ):
                    break
                if number % GROUP == 0:
                    self.prepare(&seeds[0], &rows[number], min(GROUP, rows.shape[0] - number))
                self.write(&seeds[rows[number].seed], &rows[number], scratch, text)
                push(starts, text.size)
        return text.array(), starts.array()


cdef class StoredColumns(TagColumns):
    """Columns that were spelled earlier. A row's tag is the number of its text."""

    cdef const uint8_t[::1] text
    cdef const int64_t[::1] starts

    def __init__(self, texts):
        self.text, self.starts = texts.data, texts.starts

    cdef int write(
        self, const Seed* seed, const Row* row, Vector scratch, Vector out
    ) except -1 nogil:
        cdef int64_t start = self.starts[row.tag], size = self.starts[row.tag + 1] - start
        return write_bytes(out, &self.text[start], size) if size else 0


cdef class Lines:
    """An iterator over the pieces of `count` lines."""

    cdef int write(self, int64_t number, Vector out) except -1 nogil:
        with gil:
            raise NotImplementedError

    def __iter__(self):
        return self

    def __next__(self):
        if self.done == self.count:
            raise StopIteration
        cdef int64_t enough = PIECE_BYTES
        cdef int64_t expected = min(enough, AMPLE_LINE * (self.count - self.done))
        cdef Vector out = Vector(np.uint8, expected + 16 * AMPLE_LINE)
        with nogil:
            while self.done < self.count and out.size < enough:
                self.write(self.done, out)
                self.done += 1
        return out.array().data


cdef class RowLines(Lines):
    """A line per row."""

    def __init__(
        self,
        ReadColumns reads not None,
        const Seed[::1] seeds,
        const Row[::1] rows,
        TagColumns tags not None,
        int64_t mapq,
        bint counts,
    ):
        self.reads, self.seeds, self.rows, self.tags = reads, seeds, rows, tags
        self.mapq, self.counts = mapq, counts
        self.count, self.scratch = len(rows), Vector(f"V{sizeof(Step)}")
