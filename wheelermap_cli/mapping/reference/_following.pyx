"""Takes the reads that have one plain place on the reference there, without chaining them again.

Most reads walk along the reference from end to end, and keep their alignments. Most others are
short and leave it only for small variants, and are aligned anew on the spot. A pair is taken only
if both mates are.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport llabs
from libc.string cimport memcpy

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.graph._haplotypes cimport FORESEEN, Haplotypes, Range, Step
from wheelermap_cli.mapping._records cimport Alignment, Hit
from wheelermap_cli.mapping.align._scoring cimport Scoring, gap_cost, scoring_for
from wheelermap_cli.mapping.reference._projection cimport project
from wheelermap_cli.mapping.reference._realigning cimport Realigner, has_gaps
from wheelermap_cli.query.reference._passes cimport (
    Passes, passes_through, prefetch_passes, start_of_pass,
)

import numpy as np

from wheelermap_cli.mapping import records as record_types
from wheelermap_cli.mapping import tuning

cdef double SHARED_SHARE = tuning.SHARED_SHARE
cdef int64_t LONGEST_PLAIN_GAP = tuning.LONGEST_PLAIN_GAP
cdef int64_t KEPT_EDITS = tuning.KEPT_EDITS
cdef int64_t NEAR_END = tuning.NEAR_END
cdef int64_t NOWHERE = -1


def follow(Passes passes not None, sequences, on_graph, const double[::1] support):
    """The alignments on the reference of the reads that it takes; and a mask of the other reads.

    `on_graph` has no secondary alignments. With `support`, reads 2k and 2k + 1 are mates.
    """
    cdef Follower follower = Follower(passes, sequences, on_graph)
    cdef uint8_t[::1] is_left = (left := np.zeros(len(sequences), bool)).view(np.uint8)
    cdef int64_t mates = 1 if support is None else 2, group, read, first
    cdef Alignment* taken
    with nogil:
        for group in range(is_left.shape[0] // mates):
            read, first = group * mates, follower.taken.size
            follower.look_ahead(read)
            if not (follower.take(read) and (mates == 1 or follower.take(read + 1))):
                is_left[read] = is_left[read + mates - 1] = True
                follower.taken.size = first
            elif mates == 2 and min(follower.pieces(read), follower.pieces(read + 1)):
                taken = <Alignment*>follower.taken.data + first
                pair_up(passes.reference, taken, taken + follower.pieces(read), support)
    records, edits = follower.taken.array(), follower.realigner.edits.array()
    return record_types.Alignments(records, on_graph.steps[:0], edits), left


cdef void pair_up(
    Haplotypes reference, Alignment* first, Alignment* second, const double[::1] support
) noexcept nogil:
    cdef Range walk = reference.walk_around(first.position)
    cdef int64_t end = reference.mirror(second.position)
    cdef int64_t length = end + second.start + 1 - (first.position - first.start)
    if walk.start <= end < walk.end and 0 < length < support.shape[0] and support[length] > 0:
        first.fragment = second.fragment = length


@cython.final
@cython.internal
cdef class Follower:
    cdef Passes passes
    cdef Realigner realigner
    cdef const Alignment[::1] records
    cdef const Step[::1] steps
    cdef const int64_t[::1] edits, first_records
    cdef Vector taken, hits
    cdef int64_t foreseen  # the records before this one have been looked ahead to

    def __init__(self, Passes passes, sequences, on_graph):
        self.passes, self.realigner = passes, Realigner(passes.reference, sequences)
        self.records, self.steps, self.edits = on_graph.records, on_graph.steps, on_graph.edits
        counts = np.bincount(on_graph.records["read"], minlength=len(sequences))
        self.first_records = np.append(0, np.cumsum(counts))
        self.taken = Vector(record_types.ALIGNMENT, len(self.records))
        self.hits = Vector(record_types.HIT)

    cdef inline int64_t pieces(self, int64_t read) noexcept nogil:
        return self.first_records[read + 1] - self.first_records[read]

    cdef void look_ahead(self, int64_t read) noexcept nogil:
        """To the passes of the next records, and to the letters of those that will be realigned."""
        if self.first_records[read] < self.foreseen:
            return
        cdef int64_t first = self.first_records[read], number, count = 0
        cdef int64_t[FORESEEN] places
        cdef const Alignment* record
        cdef const Step* step
        cdef Range passes
        self.foreseen = min(first + FORESEEN, self.records.shape[0])
        for number in range(first, self.foreseen):
            prefetch_passes(self.passes, self.steps[self.records[number].first_step].handle)
        for number in range(first, self.foreseen):
            passes = passes_through(self.passes, self.steps[self.records[number].first_step].handle)
            prefetch(&self.passes.positions[0] + passes.start)
        for number in range(first, self.foreseen):
            record = &self.records[number]
            if not self.is_in_doubt(record) and self.start_on_reference(record) != NOWHERE:
                continue
            step = &self.steps[record.first_step]
            passes = passes_through(self.passes, step.handle)
            if passes.start < passes.end:
                places[count] = start_of_pass(self.passes, passes.start, step) - step.start
                count += 1
        self.realigner.reference.foresee_letters(places, count)

    cdef int take(self, int64_t read) except -1 nogil:
        """Returns whether it could."""
        cdef bint is_short = self.realigner.is_short(read)
        cdef const Alignment* source
        cdef Alignment* record
        cdef int64_t number, position
        if is_short and self.pieces(read) > 1:
            return False
        for number in range(self.first_records[read], self.first_records[read + 1]):
            source, record = &self.records[number], <Alignment*>extend(self.taken, 1)
            position = NOWHERE if self.is_cut_short(source) else self.start_on_reference(source)
            record[0] = source[0]
            record.fragment = 0
            if is_short and (position == NOWHERE or self.is_in_doubt(source)):
                return self.realign(source, record)
            if position == NOWHERE:
                return False
            self.keep(record, position)
        return True

    cdef inline bint is_in_doubt(self, const Alignment* record) noexcept nogil:
        """Whether a short read may fit the reference better than it did its haplotype."""
        return (
            has_gaps(record) or record.edits > KEPT_EDITS
            or record.end - record.start < self.realigner.length_of_read(record.read)
        )

    cdef bint is_cut_short(self, const Alignment* record) noexcept nogil:
        """Whether it is clipped where its haplotype ends. The reference's contig may go on."""
        cdef int64_t first = record.position, end = record.end_position
        if record.start > 0 and first - self.passes.graph.walk_around(first).start < NEAR_END:
            return True
        return (
            record.end < self.realigner.length_of_read(record.read)
            and self.passes.graph.walk_around(end - 1).end - end < NEAR_END
        )

    cdef int64_t start_on_reference(self, const Alignment* record) noexcept nogil:
        """If the reference takes the record's whole walk, and passes none of it twice."""
        cdef int64_t number, position = NOWHERE, own
        cdef const Step* step
        cdef Range passes
        for number in range(record.first_step, record.end_step):
            step = &self.steps[number]
            passes = passes_through(self.passes, step.handle)
            if passes.end - passes.start != 1:
                return NOWHERE
            own = start_of_pass(self.passes, passes.start, step) + record.start - step.start
            if number > record.first_step and own != position:
                return NOWHERE
            position = own
        return position

    cdef int keep(self, Alignment* record, int64_t position) except -1 nogil:
        cdef int64_t count = record.end_edit - record.first_edit, end
        memcpy(
            extend(self.realigner.edits, count), &self.edits[record.first_edit],
            count * sizeof(int64_t),
        )
        end, record.first_step, record.end_step = self.realigner.edits.size, 0, 0
        record.first_edit, record.end_edit = end - count, end
        record.position, record.end_position = position, position + record.text_letters
        return 0

    cdef int realign(self, const Alignment* source, Alignment* record) except -1 nogil:
        """If enough of it has hits, and those lie in a row. Returns whether it then fits."""
        cdef const Hit* hits
        cdef int64_t number, diagonal, length = self.realigner.length_of_read(record.read)
        cdef Range diagonals, walk
        self.hits.size = 0
        if project(
            self.passes, source, &self.steps[0], &self.edits[0], 1, self.hits
        ) < SHARED_SHARE * source.matches:
            return False
        hits = <Hit*>self.hits.data
        record.start, record.position = hits.start, hits.position
        walk = self.passes.reference.walk_around(hits.position)
        diagonals = Range(hits.position - hits.start, hits.position - hits.start + 1)
        for number in range(self.hits.size):
            if number and hits[number].start < record.end or not (
                walk.start <= hits[number].position < walk.end
            ):
                return False
            diagonal = hits[number].position - hits[number].start
            diagonals = Range(min(diagonals.start, diagonal), max(diagonals.end, diagonal + 1))
            record.end, record.end_position = hits[number].end, hits[number].end + diagonal
        if diagonals.end - diagonals.start > 1 + LONGEST_PLAIN_GAP:
            return False
        self.realigner.realign(record, diagonals, loss_along(hits, self.hits.size, length))
        return record.score >= min(scoring_for(length).least, source.score)


cdef int64_t loss_along(const Hit* hits, int64_t count, int64_t length) noexcept nogil:
    """What a read loses at most if it keeps to hits in a row: their gaps, and all other letters.

    An end beyond them is clipped, if that loses less.
    """
    cdef Scoring scoring = scoring_for(length)
    cdef int64_t number, shift, loss = length * (1 + scoring.mismatch)
    for number in range(count):
        loss -= (hits[number].end - hits[number].start) * (1 + scoring.mismatch)
        if number:
            shift = hits[number].position - hits[number - 1].position
            loss += gap_cost(&scoring, llabs(shift - (hits[number].start - hits[number - 1].start)))
    loss -= max(hits.start * scoring.mismatch - scoring.end_bonus, 0)
    return loss - max((length - hits[count - 1].end) * scoring.mismatch - scoring.end_bonus, 0)
