"""Spells a graph's segments, links and steps as GFA text."""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from wheelermap_cli.core._interner cimport Interner
from wheelermap_cli.core._text cimport write_bytes, write_letter, write_string
from wheelermap_cli.core._vector cimport Vector, extend

import numpy as np

from wheelermap_cli.core import alphabet


def distinct_links(const uint32_t[::1] steps, const int64_t[::1] walk_starts):
    """Each as `from << 32 | to`, in one of its two directions."""
    cdef Interner links = Interner()
    cdef int64_t walk, at
    cdef uint64_t origin, target, link
    with nogil:
        for walk in range(walk_starts.shape[0] - 1):
            for at in range(walk_starts[walk], walk_starts[walk + 1] - 1):
                origin, target = steps[at], steps[at + 1]
                link = min(origin << 32 | target, (target ^ 1) << 32 | (origin ^ 1))
                links.intern(&link, sizeof(link))
    return np.sort(links.data.array().view(np.uint64))


cdef class Speller:
    cdef const uint8_t[::1] letters, bases, names
    cdef const int64_t[::1] starts, name_starts
    cdef Vector text

    def __init__(self, segments):
        self.bases, self.starts = segments.bases, segments.starts
        self.names, self.name_starts = segments.names.data, segments.names.starts
        self.letters = alphabet.LETTERS
        self.text = Vector(np.uint8)

    def segment_lines(self, int64_t first, int64_t end):
        cdef int64_t segment, at, size
        cdef uint8_t* letters
        with nogil:
            for segment in range(first, end):
                write_string(self.text, "S\t")
                self.write_name(segment)
                write_letter(self.text, c"\t")
                size = self.starts[segment + 1] - self.starts[segment]
                letters = <uint8_t*>extend(self.text, size)
                for at in range(size):
                    letters[at] = self.letters[self.bases[self.starts[segment] + at]]
                write_letter(self.text, c"\n")
        return self.take()

    def link_lines(self, const uint64_t[::1] links):
        cdef int64_t at
        with nogil:
            for at in range(links.shape[0]):
                write_string(self.text, "L\t")
                self.write_end(links[at] >> 32)
                self.write_end(<uint32_t>links[at])
                write_string(self.text, "0M\n")
        return self.take()

    def walk(self, const uint32_t[::1] steps, bint with_arrows):
        """`>1<2`, or `1+,2-`."""
        cdef int64_t at
        with nogil:
            for at in range(steps.shape[0]):
                if with_arrows:
                    write_letter(self.text, c"<" if steps[at] & 1 else c">")
                elif at:
                    write_letter(self.text, c",")
                self.write_name(steps[at] >> 1)
                if not with_arrows:
                    write_letter(self.text, c"-" if steps[at] & 1 else c"+")
        return self.take()

    cdef inline int write_end(self, uint32_t step) except -1 nogil:
        self.write_name(step >> 1)
        return write_string(self.text, "\t-\t" if step & 1 else "\t+\t")

    cdef inline int write_name(self, int64_t segment) except -1 nogil:
        cdef int64_t start = self.name_starts[segment]
        return write_bytes(self.text, &self.names[start], self.name_starts[segment + 1] - start)

    cdef bytes take(self):
        text = self.text.array().tobytes()
        self.text.size = 0
        return text
