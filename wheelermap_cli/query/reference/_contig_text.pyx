"""A reference's contigs as a graph of their own, on which an alignment cannot leave its contig.

Each *stretch* is one walk here: it joins those walks of the index that touch on a contig, whichever
shards they are in. The segments are blocks of letters, numbered by their first position.
"""

from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.graph._haplotypes cimport (
    FORESEEN, Haplotypes, Range, Shard, Step, last_at_most,
)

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

    cdef Haplotypes for_one_thread(self):
        cdef ContigText own = ContigText.__new__(ContigText)
        own.graph, own.layout, own.shards = self.graph.for_one_thread(), self.layout, &own.layout
        own.sources, own.starts, own.sizes = self.sources, self.starts, self.sizes
        own.walk_starts = self.walk_starts
        return own

    cdef int64_t find_source(self, int64_t position, int64_t* source) noexcept nogil:
        """Where the graph has this letter. Returns how many follow on there; 0 at a separator."""
        cdef bint reverse = position >= self.layout.strand_length
        cdef int64_t forward = 2 * self.layout.strand_length - 2 - position if reverse else position
        cdef int64_t walk = last_at_most(&self.starts[0], self.starts.shape[0], forward)
        cdef int64_t offset = forward - self.starts[walk]
        if not 0 <= offset < self.sizes[walk]:
            return 0
        source[0] = self.sources[walk] + offset
        if reverse:
            source[0] = self.graph.mirror(source[0])
        return offset + 1 if reverse else self.sizes[walk] - offset

    cdef void letters(self, int64_t position, int64_t count, uint8_t* codes) noexcept nogil:
        cdef int64_t source, size
        while count > 0:
            size = min(count, self.find_source(position, &source))
            if size:
                self.graph.letters(source, size, codes)
            else:
                codes[0], size = OTHER, 1
            position, count, codes = position + size, count - size, codes + size

    cdef void foresee_letters(self, const int64_t* positions, int64_t count) noexcept nogil:
        cdef int64_t[FORESEEN] sources
        cdef int64_t number, size = 0
        for number in range(min(count, FORESEEN)):
            size += self.find_source(positions[number], &sources[size]) > 0
        self.graph.foresee_letters(sources, size)

    cdef int add_steps(self, Range text, int64_t read_start, Vector steps) except -1 nogil:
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
