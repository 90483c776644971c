"""Puts the best detour through each window in place of the alignment's own steps and edits."""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from wheelermap_cli.core._vector cimport Vector, extend, push, reserve
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Step, leave_open_step
from wheelermap_cli.mapping._records cimport (
    DELETION, MATCH, Alignment, Window, edit_of, kind_of, length_of,
)
from wheelermap_cli.mapping.align._scoring cimport Read, Totals, coded_read, totals_of
from wheelermap_cli.mapping.polish._detours cimport Detour, Detours, Site, step_at

import numpy as np

from wheelermap_cli.mapping import records as record_types


def patched(
    Haplotypes haplotypes not None,
    sequences,
    alignments,
    const Window[::1] windows,
    const int64_t[::1] firsts,
    const int64_t[::1] anchors,
):
    """The numbers of the records that got better, and what they became.

    The anchor of window k occurs at `anchors[firsts[k]:firsts[k + 1]]`.
    """
    cdef Patcher patcher = Patcher(haplotypes, sequences, alignments)
    cdef int64_t number, count = windows.shape[0]
    with nogil:
        for number in range(count):
            if not number or windows[number - 1].record != windows[number].record:
                patcher.begin(windows[number].record)
            patcher.try_window(
                &windows[number], &anchors[0] + firsts[number], firsts[number + 1] - firsts[number]
            )
            if number + 1 == count or windows[number + 1].record != windows[number].record:
                patcher.finish(windows[number].record)
    return patcher.numbers.array(), record_types.Alignments(
        patcher.records.array(), patcher.steps.array(), patcher.edits.array()
    )


@cython.final
@cython.internal
cdef class Patcher:
    cdef const uint8_t[::1] letters
    cdef const int64_t[::1] read_starts, old_edits
    cdef const Alignment[::1] old_records
    cdef const Step[::1] old_steps
    cdef Detours detours
    cdef Vector numbers, records, steps, edits, codes
    cdef Read read
    cdef Site site
    cdef Alignment old, new
    cdef int64_t copied, text_copied  # how far the old one is dealt with: in the read, and along
    cdef int64_t edit, edit_start  # the old edit there, and where it starts in the read

    def __init__(self, Haplotypes haplotypes, sequences, alignments):
        self.letters, self.read_starts = sequences.data, sequences.starts
        self.old_records, self.old_steps, self.old_edits = alignments[:3]
        self.detours = Detours(haplotypes.for_one_thread())
        self.records, self.steps = Vector(record_types.ALIGNMENT), Vector(record_types.STEP)
        self.numbers, self.edits = Vector(np.int64), Vector(np.int64)
        self.codes = Vector(np.uint8)

    cdef int begin(self, int64_t record) except -1 nogil:
        cdef int64_t read = self.old_records[record].read, start = self.read_starts[read]
        cdef int64_t length = self.read_starts[read + 1] - start
        cdef uint8_t* codes = <uint8_t*>reserve(self.codes, length)
        self.read = coded_read(read, &self.letters[start], length, codes)
        self.old = self.new = self.old_records[record]
        self.site = Site(
            NULL, &self.read, &self.old_steps[self.old.first_step],
            self.old.end_step - self.old.first_step,
        )
        self.copied = self.text_copied = self.edit_start = self.old.start
        self.edit, self.new.text_letters = self.old.first_edit, 0
        self.new.first_step, self.new.first_edit = self.steps.size, self.edits.size
        return 0

    cdef int try_window(
        self, const Window* window, const int64_t* anchors, int64_t count
    ) except -1 nogil:
        cdef int64_t reached
        cdef Detour detour
        if 0 < window.start <= self.copied:  # it overlaps one that was patched
            return 0
        self.site.window = window
        if not self.detours.find_best(&self.site, anchors, count, &detour):
            return 0
        if window.start:
            self.copy_old(window.start, window.text_start)
        else:
            self.new.start, self.new.position = window.end - detour.letters, detour.text.start
        if window.end == self.read.length:
            self.new.end, self.new.end_position = window.start + detour.letters, detour.text.end
        memcpy(
            extend(self.edits, self.detours.edits.size), self.detours.edits.data,
            self.detours.edits.size * sizeof(int64_t),
        )
        if detour.text.start < detour.text.end:
            reached = self.next_piece(detour.text.end - detour.text.start)
            self.detours.haplotypes.add_steps(detour.text, reached, self.steps)
        self.copied, self.text_copied = window.end, window.text_end
        return 0

    cdef int finish(self, int64_t record) except -1 nogil:
        cdef Totals whole
        if self.copied == self.old.start:
            return 0
        if self.copied < self.read.length:
            self.copy_old(self.read.length + 1, self.old.start + self.old.text_letters)
        if self.steps.size == self.new.first_step:  # the index is damaged
            return 0
        whole = totals_of(&self.read.scoring, self.edits, self.new.first_edit)
        self.new.score, self.new.matches, self.new.edits = whole.score, whole.matches, whole.edits
        self.new.end_step, self.new.end_edit = self.steps.size, self.edits.size
        (<Alignment*>extend(self.records, 1))[0] = self.new
        return push(self.numbers, record)

    cdef int copy_old(self, int64_t end, int64_t text_end) except -1 nogil:
        """Windows start and end within runs of matches, so only those are cut."""
        cdef const Step* step = step_at(&self.site, self.text_copied)
        cdef int64_t shift = self.next_piece(text_end - self.text_copied) - self.text_copied
        cdef int64_t edit, edit_end, size
        while step < self.site.steps + self.site.step_count and step.start < text_end:
            (<Step*>extend(self.steps, 1))[0] = Step(
                step.handle, step.start + shift, step.end + shift
            )
            step += 1
        while self.edit < self.old.end_edit:
            edit = self.old_edits[self.edit]
            edit_end = self.edit_start + (0 if kind_of(edit) == DELETION else length_of(edit))
            size = min(edit_end, end) - max(self.edit_start, self.copied)
            if kind_of(edit) == MATCH:
                if size > 0:
                    push(self.edits, edit_of(MATCH, size, 0))
            elif self.edit_start >= self.copied:
                push(self.edits, edit)
            if edit_end >= end:
                break
            self.edit, self.edit_start = self.edit + 1, edit_end
        return 0

    cdef int64_t next_piece(self, int64_t letters) noexcept nogil:
        """Make way for so many letters of text. Returns where they start, along the new steps."""
        cdef int64_t reached = self.new.start + self.new.text_letters
        leave_open_step(self.steps, self.new.first_step, reached)
        self.new.text_letters += letters
        return reached
