"""Writes the steps of haplotypes that follow the reference, except at their changes.

The reference is cut into *pieces* wherever some change starts or ends.
"""

from libc.stdint cimport int64_t, uint32_t
from libc.string cimport memcpy

from wheelermap_cli.core._vector cimport Vector, extend, push
from wheelermap_cli.graphs.vcf._tables cimport HIDES, INVERTS

import numpy as np

cdef enum:  # the columns of a change
    EFFECT
    START
    END
    FIRST_PIECE
    END_PIECE
    NEW_STEP  # or -1


cdef class Walker:
    """Piece i is the step `piece_steps[i]`, and starts at base `bounds[i]`."""

    cdef readonly Vector steps, walk_starts, walk_gaps
    cdef const uint32_t[::1] piece_steps
    cdef const int64_t[::1] bounds
    cdef int64_t piece, hidden  # the next piece; the bases hidden since the latest walk
    cdef int64_t first_walk
    cdef bint is_open

    def __init__(self, piece_steps, bounds, int64_t most_steps):
        self.piece_steps, self.bounds = piece_steps, bounds
        self.steps = Vector(np.uint32, most_steps)
        self.walk_starts, self.walk_gaps = Vector(np.int64), Vector(np.int64)

    def add_path(self, const int64_t[:, ::1] changes):
        """They are sorted by their first slot. Returns the number of the path's walks."""
        cdef int64_t row, piece, hidden_until = 0
        cdef const int64_t* change
        self.piece, self.first_walk, self.is_open = 0, self.walk_starts.size, False
        with nogil:
            for row in range(changes.shape[0]):
                change = &changes[row, 0]
                self.follow_reference(change[FIRST_PIECE])
                if change[EFFECT] == HIDES or change[START] < hidden_until:
                    self.is_open = False
                    hidden_until = max(hidden_until, change[END])
                    if change[END_PIECE] > self.piece:
                        self.hidden += self.bounds[change[END_PIECE]] - self.bounds[self.piece]
                elif change[EFFECT] == INVERTS:
                    for piece in range(change[END_PIECE] - 1, change[FIRST_PIECE] - 1, -1):
                        self.room_for(1)[0] = self.piece_steps[piece] ^ 1
                elif change[NEW_STEP] >= 0:
                    self.room_for(1)[0] = change[NEW_STEP]
                self.piece = max(self.piece, change[END_PIECE])
            self.follow_reference(self.piece_steps.shape[0])
        return self.walk_starts.size - self.first_walk

    cdef inline int follow_reference(self, int64_t end) except -1 nogil:
        cdef int64_t count = end - self.piece
        if count > 0:
            memcpy(self.room_for(count), &self.piece_steps[self.piece], count * sizeof(uint32_t))
            self.piece = end
        return 0

    cdef inline uint32_t* room_for(self, int64_t count) except NULL nogil:
        """A walk starts only with its first step, so none is empty."""
        if not self.is_open:
            push(self.walk_gaps, self.hidden if self.walk_starts.size > self.first_walk else 0)
            push(self.walk_starts, self.steps.size)
            self.is_open, self.hidden = True, 0
        return <uint32_t*>extend(self.steps, count)
