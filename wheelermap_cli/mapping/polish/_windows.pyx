"""Finds the windows of alignments where another haplotype may fit better.

Long runs of matches cut an alignment into stretches. Haplotypes part only at the ends of segments,
so a stretch is doubtful only if it has an edit near one. Its window reaches a little into the runs
on both sides. A longer gap may lie anywhere in a tandem repeat, whose alleles share no segments, so
its window is wide, and takes in the anchor too.

    edits      ====================X==D=====================
    segments   [          ][           ][                  ]
               <-- anchor --><----- window ----->
"""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.graph._haplotypes cimport Range, Step
from wheelermap_cli.mapping._records cimport (
    DELETION, INSERTION, MATCH, MISMATCH, Alignment, Window, kind_of, next_run,
)
from wheelermap_cli.mapping.align._scoring cimport Scoring, run_score, scoring_for

from wheelermap_cli.mapping import records as record_types
from wheelermap_cli.mapping import tuning

cdef int64_t LONGEST_SHORT_READ = tuning.LONGEST_SHORT_READ
cdef int64_t SHORTEST_ANCHOR = tuning.SHORTEST_ANCHOR
cdef int64_t ANCHOR = tuning.ANCHOR
cdef int64_t INSET = tuning.INSET
cdef int64_t WIDE_GAP = tuning.WIDE_GAP
cdef int64_t INSET_PER_GAP_LETTER = tuning.INSET_PER_GAP_LETTER
cdef int64_t WIDEST_INSET = tuning.WIDEST_INSET
cdef int64_t ONE_LETTER_GAP_REACH = tuning.ONE_LETTER_GAP_REACH
cdef int64_t CHANCE_MATCHES = tuning.CHANCE_MATCHES
cdef int64_t LONGEST_INNER_STRETCH = tuning.LONGEST_INNER_STRETCH


cdef struct Stretch:
    # From the end of a long run of matches, or from the start of the read.
    int64_t start
    int64_t text_start
    int64_t run_before  # its length, or 0
    int64_t score
    int64_t edits  # and clipped letters
    int64_t longest_gap
    int64_t doubt
    int64_t end_doubt  # what counts instead at an end of the read


def doubtful_windows(sequences, alignments, int64_t min_length, bint for_reference):
    """In the order of the records. Their anchors have `min_length` letters.

    A short read is aligned anew on a reference, where no other haplotype can help it.
    """
    cdef const int64_t[::1] read_starts = sequences.starts
    cdef const Alignment[::1] records = alignments.records
    cdef const Step[::1] steps = alignments.steps
    cdef const int64_t[::1] edits = alignments.edits
    cdef Finder finder = Finder(max(min_length, SHORTEST_ANCHOR))
    cdef const Alignment* record
    cdef int64_t number, length
    with nogil:
        for number in range(records.shape[0]):
            record = &records[number]
            length = read_starts[record.read + 1] - read_starts[record.read]
            if for_reference and length <= LONGEST_SHORT_READ:
                continue
            if record.edits + length - (record.end - record.start) > 1:
                finder.record, finder.read_length = number, length
                finder.scan(record, &steps[0], &edits[0])
    return finder.windows.array()


@cython.final
@cython.internal
cdef class Finder:
    cdef Vector windows
    cdef int64_t shortest_anchor, record, read_length
    cdef Scoring scoring
    cdef Stretch stretch

    def __init__(self, shortest_anchor):
        self.windows, self.shortest_anchor = Vector(record_types.WINDOW), shortest_anchor

    cdef int scan(
        self, const Alignment* record, const Step* steps, const int64_t* edits
    ) except -1 nogil:
        cdef const int64_t* edit = edits + record.first_edit
        cdef const Step* step = steps + record.first_step
        cdef int64_t start = record.start, along = record.start  # in the read, and along the steps
        cdef int64_t kind, length, letters
        self.scoring = scoring_for(self.read_length)
        self.stretch = Stretch(0, along, 0, 0, 0, 0, 0, 0)
        self.add_clip(step, along - start, start)
        while edit < edits + record.end_edit:
            kind = kind_of(edit[0])
            length = next_run(&edit, edits + record.end_edit)
            letters = 0 if kind == INSERTION else length
            while step + 1 < steps + record.end_step and step.end <= along:
                step += 1
            if kind == MATCH and length > self.shortest_anchor:
                self.close(start, along, length)
                self.stretch = Stretch(start + length, along + length, length, 0, 0, 0, 0, 0)
            else:
                self.add_run(kind, length, distance_to_end(step, along, letters))
            start, along = start + (0 if kind == DELETION else length), along + letters
        self.add_clip(steps + record.end_step - 1, along, self.read_length - start)
        return self.close(self.read_length, along, 0)

    cdef void add_run(self, int64_t kind, int64_t length, int64_t distance) noexcept nogil:
        cdef int64_t score = run_score(&self.scoring, kind, length)
        cdef int64_t near = 0  # how far from a segment's end a wrong allele can leave this run
        if kind != MISMATCH:
            near = ONE_LETTER_GAP_REACH if length == 1 else INSET + length
        self.stretch.score += score
        if kind == INSERTION or kind == DELETION:
            self.stretch.longest_gap = max(self.stretch.longest_gap, length)
        if kind != MATCH:
            self.stretch.edits += length
            self.stretch.doubt -= score * (distance <= near)
            self.stretch.end_doubt -= score * (distance <= near + CHANCE_MATCHES)

    cdef void add_clip(self, const Step* step, int64_t along, int64_t letters) noexcept nogil:
        self.stretch.edits += letters
        self.stretch.score += 0 if letters else self.scoring.end_bonus
        if letters and distance_to_end(step, along, letters) <= CHANCE_MATCHES:
            self.stretch.end_doubt += letters + self.scoring.end_bonus

    cdef int close(self, int64_t end, int64_t text_end, int64_t run_after) except -1 nogil:
        """A lone edit is not in doubt: a haplotype without it would have given a seed."""
        cdef const Stretch* stretch = &self.stretch
        cdef bint is_inner = stretch.run_before and run_after
        cdef int64_t doubt = stretch.doubt if is_inner else stretch.end_doubt
        cdef Range left, right
        cdef int64_t before, after
        if stretch.edits < 2 or not doubt or not (stretch.run_before or run_after):
            return 0
        if is_inner and end - stretch.start > LONGEST_INNER_STRETCH:
            return 0
        before = self.reach_into(stretch.run_before, &left)
        after = self.reach_into(run_after, &right)
        if before:
            left = Range(stretch.start - left.end, stretch.start - left.start)
        else:
            left = Range(end + right.start, end + right.end)
        (<Window*>extend(self.windows, 1))[0] = Window(
            self.record, stretch.start - before, end + after, stretch.text_start - before,
            text_end + after, stretch.score + before + after, doubt, left.start, left.end,
        )
        return 0

    cdef int64_t reach_into(self, int64_t run, Range* anchor) noexcept nogil:
        """How far the window reaches into a run, and where an anchor is, both from the stretch."""
        cdef int64_t gap = self.stretch.longest_gap
        cdef int64_t inset = min(INSET, (run - 1) // 2)
        if gap >= WIDE_GAP:
            inset = min(INSET + INSET_PER_GAP_LETTER * gap, WIDEST_INSET)
        anchor.start = min(inset, run - self.shortest_anchor)
        anchor.end = min(anchor.start + max(ANCHOR, self.shortest_anchor), run)
        if not run:
            return 0
        return anchor.end - 1 if gap >= WIDE_GAP else anchor.start


cdef inline int64_t distance_to_end(
    const Step* step, int64_t along, int64_t letters
) noexcept nogil:
    """From some letters to the nearer end of a step; below 0 if they pass it."""
    return min(along - step.start, step.end - along - letters)
