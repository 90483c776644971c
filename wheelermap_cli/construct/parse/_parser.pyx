"""Prefix-free parsing (Boucher et al., 2019) of walks, keeping track of their tags.

A *fragment* is a maximal stretch of A, C, G and T. It is cut at every *trigger*, a window whose
hash is small, into *phrases* that overlap by that window. A phrase *owns* its letters up to the
next phrase's start; the last phrase of a fragment owns them all, and the separator too.

A *tagged phrase* is a phrase with the letter before it and the tags of the letters that it owns.
Its key is int64s: phrase, owned letters, letter before, then (offset, tag) for each piece.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memmove

from wheelermap_cli.core._bits cimport load_word
from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, extend, push, reserve
from wheelermap_cli.core._interner cimport Interner
from wheelermap_cli.construct.suffixes._phrases cimport FRAGMENT_END, KEY_HEADER

import numpy as np

cdef int64_t SLICE = 1 << 16  # letters read between two checks for room
cdef uint64_t GAP_WORD = OTHER * 0x0101010101010101ULL


cdef class Parser:
    cdef readonly Interner phrases, tagged_phrases
    cdef readonly Vector parse, fragment_starts
    cdef Vector letters, key
    cdef const uint8_t[::1] bases
    cdef const int64_t[::1] segment_starts
    cdef int64_t slope, window, position, preceding
    cdef uint64_t recent, window_mask, trigger_limit

    def __init__(self, bases, segment_starts, int64_t slope, int64_t window, int64_t spacing):
        """Along a segment, the tag grows by `slope` per letter."""
        self.bases, self.segment_starts = bases, segment_starts
        self.slope, self.window = slope, window
        self.window_mask = (1ULL << 2 * window) - 1
        self.trigger_limit = (2**64 - 1) // <object>spacing
        self.phrases, self.tagged_phrases = Interner(), Interner()
        self.parse, self.fragment_starts = Vector(np.uint32), Vector(np.int64)
        self.letters, self.key = Vector(np.uint8), Vector(np.int64)
        self.key.size = KEY_HEADER

    def add_steps(self, const uint32_t[::1] steps, const int64_t[::1] tags):
        """Append steps, given each one's first tag. A handle past the last is a separator."""
        cdef int64_t number, segment, start, size, done
        with nogil:
            for number in range(steps.shape[0]):
                segment = steps[number] >> 1
                if segment >= self.segment_starts.shape[0] - 1:
                    self.end_fragment()
                    self.position += 1
                    continue
                start = self.segment_starts[segment]
                size = self.segment_starts[segment + 1] - start
                done = 0
                while done < size:
                    done += self.read_letters(
                        &self.bases[start + (size - 1 - done if steps[number] & 1 else done)],
                        min(size - done, SLICE),
                        steps[number] & 1,
                        tags[number] + self.slope * done,
                    )

    cdef int64_t read_letters(
        self, const uint8_t* source, int64_t count, bint reverse, int64_t tag
    ) except -1 nogil:
        """Read up to a trigger, or to either end of a gap; return how many letters that took."""
        cdef int64_t stride = -1 if reverse else 1, done = 0
        cdef uint8_t code, complement = 3 if reverse else 0
        cdef uint8_t* letters
        cdef uint64_t recent = self.recent, mask = self.window_mask, limit = self.trigger_limit
        cdef bint triggered = False
        if source[0] == OTHER:
            self.end_fragment()
            while done + 8 <= count and load_word(source + done * stride - 7 * reverse) == GAP_WORD:
                done += 8
            while done < count and source[done * stride] == OTHER:
                done += 1
            self.position += done
            return done
        if self.letters.size == 0:
            push(self.fragment_starts, self.position)
            self.preceding = OTHER
        self.start_piece(tag)
        letters = <uint8_t*>reserve(self.letters, count)
        while done < count and source[0] != OTHER and not triggered:
            code = source[0] ^ complement
            letters[done] = code + 1
            recent = recent * 4 + code
            triggered = ((recent & mask) + 1) * 0x9E3779B97F4A7C15ULL <= limit
            source += stride
            done += 1
        self.recent = recent
        self.letters.size += done
        self.position += done
        if triggered and self.letters.size > self.window:
            self.cut(self.letters.size - self.window)
        return done

    cdef int start_piece(self, int64_t tag) except -1 nogil:
        cdef int64_t* last = <int64_t*>self.key.data + self.key.size - 2
        if (
            self.key.size == KEY_HEADER
            or tag != last[1] + self.slope * (self.letters.size - last[0])
        ):
            push(self.key, self.letters.size)
            push(self.key, tag)
        return 0

    cdef int cut(self, int64_t owned) except -1 nogil:
        """Close the phrase, and keep the letters and pieces from `owned` on for the next."""
        cdef int64_t* key = <int64_t*>self.key.data
        cdef int64_t used = self.key.size, piece, kept = KEY_HEADER, start
        while key[used - 2] >= owned:
            used -= 2
        (<uint8_t*>reserve(self.letters, 1))[0] = 0
        key[0] = self.phrases.intern(self.letters.data, self.letters.size + 1)
        key[1], key[2] = owned, self.preceding
        (<uint32_t*>extend(self.parse, 1))[0] = self.tagged_phrases.intern(key, 8 * used)

        self.preceding = self.letters.data[owned - 1] - 1
        self.letters.size -= owned
        memmove(self.letters.data, self.letters.data + owned, self.letters.size)
        piece = used if used < self.key.size and key[used] == owned else used - 2
        while piece < self.key.size and self.letters.size:
            start = max(key[piece], owned)
            key[kept + 1] = key[piece + 1] + self.slope * (start - key[piece])
            key[kept] = start - owned
            kept, piece = kept + 2, piece + 2
        self.key.size = kept
        return 0

    cdef int end_fragment(self) except -1 nogil:
        if self.letters.size:
            self.cut(self.letters.size)
            (<uint32_t*>extend(self.parse, 1))[0] = FRAGMENT_END
        return 0
