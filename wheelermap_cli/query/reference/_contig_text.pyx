"""A reference's contigs as a graph of their own, on which an alignment cannot leave its contig.

Each *stretch* is one walk here: it joins those walks of the index that touch on a contig, whichever
shards they are in. The segments are blocks of letters, numbered by their first position.
"""

from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range, Shard, Step, last_at_most

import numpy as np

cdef int64_t BLOCK = 256


cdef class ContigText(Haplotypes):
    """The walks of `graph` at `sources` lie here at `starts`, which rise.

    `stretch_starts` ends with the length of a strand. A separator follows each stretch.
    """

    cdef Haplotypes graph
    cdef Shard layout
    cdef const int64_t[::1] sources, starts, sizes

    def __init__(self, Haplotypes graph not None, sources, starts, sizes, stretch_starts):
        self.graph, self.sources, self.starts, self.sizes = graph, sources, starts, sizes
        length = self.layout.strand_length = stretch_starts[len(stretch_starts) - 1]
        self.shards = &self.layout
        self.walk_starts = np.append(stretch_starts, 2 * length - np.flip(stretch_starts)[1:])

    cdef void letters(self, int64_t position, int64_t count, uint8_t* codes) noexcept nogil:
        cdef int64_t forward, walk, offset, source, size
        cdef bint reverse
        while count > 0:
            reverse = position >= self.layout.strand_length
            forward = 2 * self.layout.strand_length - 2 - position if reverse else position
            walk = last_at_most(&self.starts[0], self.starts.shape[0], forward)
            offset = forward - self.starts[walk]
            if 0 <= offset < self.sizes[walk]:
                source = self.sources[walk] + offset
                size = min(count, offset + 1 if reverse else self.sizes[walk] - offset)
                self.graph.letters(self.graph.mirror(source) if reverse else source, size, codes)
            else:
                codes[0], size = OTHER, 1
            position, count, codes = position + size, count - size, codes + size

    cdef int add_steps(
        self, Range text, int64_t read_start, Vector steps, Vector scratch
    ) except -1 nogil:
        cdef bint reverse = self.is_reverse(text.start)
        cdef int64_t position = text.start, forward, first, size, start
        cdef Range walk = self.walk_around(self.mirror(position) if reverse else position)
        while position < text.end:
            forward = self.mirror(position) if reverse else position
            if not walk.start <= forward < walk.end:
                break
            first = forward - (forward - walk.start) % BLOCK
            size = min(BLOCK, walk.end - first)
            position -= first + size - 1 - forward if reverse else forward - first
            start = read_start + position - text.start
            (<Step*>extend(steps, 1))[0] = Step(2 * first + reverse, start, start + size)
            position += size
        return 0
