"""Writes a row per character of a pangenome's paths: path, offset, base and tag.

A path p that runs backwards over segment 7, AC, gives `p 0 G 7-:0` and `p 1 T 7-:1`.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._text cimport write_bytes, write_field, write_letter
from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.tagging._spelling cimport write_place_on_segment

import numpy as np

from wheelermap_cli.core import alphabet

cdef enum Kind:
    POSITION
    NODE
    PATH_LABEL
    SEGMENT_LABEL


cdef class CharacterRows:
    cdef const uint8_t[::1] letters, bases, path_names, tag_names
    cdef const int64_t[::1] segment_starts, walk_starts, walk_paths, label_of
    cdef const int64_t[::1] path_name_starts, tag_name_starts
    cdef const uint32_t[::1] steps
    cdef Kind kind
    cdef Vector text
    cdef int64_t walk, step, segment_offset, path_offset  # of the next row

    def __init__(self, pangenome):
        kinds = {"position": POSITION, "node": NODE, "label": SEGMENT_LABEL}
        self.kind = kinds.get(pangenome.tag_kind, PATH_LABEL)
        tags = pangenome.segment_names if self.kind in (POSITION, NODE) else pangenome.labels
        self.tag_names, self.tag_name_starts = tags.data, tags.starts
        self.path_names = pangenome.path_names.data
        self.path_name_starts = pangenome.path_names.starts
        self.bases, self.segment_starts = pangenome.bases, pangenome.segment_starts
        self.steps, self.walk_starts = pangenome.steps, pangenome.walk_starts
        self.walk_paths, self.label_of = pangenome.walk_paths, pangenome.label_of
        self.letters = alphabet.LETTERS
        self.text = Vector(np.uint8)

    def next_block(self, int64_t size):
        """The next rows, about `size` bytes of them; empty at the end."""
        self.text.size = 0
        with nogil:
            while self.step < self.steps.shape[0] and self.text.size < size:
                self.put_row()
                self.advance()
        return self.text.array().tobytes()

    cdef int put_row(self) except -1 nogil:
        cdef int64_t path = self.walk_paths[self.walk], segment = self.steps[self.step] >> 1
        cdef bint reverse = self.steps[self.step] & 1
        cdef uint8_t base
        if reverse:
            base = self.bases[self.segment_starts[segment + 1] - 1 - self.segment_offset]
            base = base if base == OTHER else 3 - base
        else:
            base = self.bases[self.segment_starts[segment] + self.segment_offset]
        self.put_name(self.path_names, self.path_name_starts, path)
        write_field(self.text, self.path_offset)
        write_letter(self.text, c"\t")
        write_letter(self.text, self.letters[base])
        write_letter(self.text, c"\t")
        self.put_tag(path, segment, reverse)
        return write_letter(self.text, c"\n")

    cdef int put_tag(self, int64_t path, int64_t segment, bint reverse) except -1 nogil:
        cdef int64_t label
        if self.kind == PATH_LABEL or self.kind == SEGMENT_LABEL:
            label = self.label_of[path if self.kind == PATH_LABEL else segment]
            return self.put_name(self.tag_names, self.tag_name_starts, label)
        self.put_name(self.tag_names, self.tag_name_starts, segment)
        return write_place_on_segment(
            self.text, reverse, self.kind == POSITION, self.segment_offset
        )

    cdef void advance(self) noexcept nogil:
        cdef int64_t segment = self.steps[self.step] >> 1
        self.path_offset += 1
        self.segment_offset += 1
        if self.segment_offset < self.segment_starts[segment + 1] - self.segment_starts[segment]:
            return
        self.segment_offset = 0
        self.step += 1
        if self.step == self.walk_starts[self.walk + 1] and self.step < self.steps.shape[0]:
            self.walk += 1
            if self.walk_paths[self.walk] != self.walk_paths[self.walk - 1]:
                self.path_offset = 0

    cdef inline int put_name(
        self, const uint8_t[::1] names, const int64_t[::1] starts, int64_t number
    ) except -1 nogil:
        cdef int64_t length = starts[number + 1] - starts[number]
        return write_bytes(self.text, &names[starts[number]], length) if length else 0
