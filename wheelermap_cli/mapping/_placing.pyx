"""Takes each read or pair of a batch through the stages: from its hits to what is reported."""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.graph._haplotypes cimport FORESEEN, Haplotypes, Step
from wheelermap_cli.mapping._records cimport Alignment, Hit, SeedEvidence
from wheelermap_cli.mapping._weighing cimport (
    Choice, Verdict, choose_alone, choose_next_piece, choose_runner_up, judge, weigh,
)
from wheelermap_cli.mapping.align._candidates cimport Candidates, steps_of
from wheelermap_cli.mapping.align._scoring cimport coded_read
from wheelermap_cli.mapping.pairs._pairing cimport Pairer

import numpy as np

from wheelermap_cli.mapping import records as record_types


def place_reads(
    Haplotypes haplotypes not None, sequences, hits, seed_evidence=None, *, qualities=None,
    support=None, bint rescues=True, int64_t secondary=0, dict notes=None,
):
    """The alignments of reads, from hits that are sorted by read and start.

    With `support`, which `Pairer` explains, reads 2k and 2k + 1 are mates. Up to `secondary`
    runners-up follow a read's pieces. `notes` gets each read's candidates, for `explanation.py`.
    """
    cdef Batch batch = Batch(sequences, qualities, hits, seed_evidence, secondary, notes)
    haplotypes = haplotypes.for_one_thread()
    cdef Candidates first = Candidates(haplotypes, support is not None)
    cdef Candidates second = Candidates(haplotypes, True)
    cdef int64_t number, reads = len(sequences)
    cdef Pairer pairer
    cdef Choice choice
    if support is None:
        with nogil:
            for number in range(reads):
                if batch.first_hits[number] == batch.first_hits[number + 1]:
                    continue
                batch.find(number, first)
                weigh(first)
                batch.report(first, choose_alone(first), 0)
    else:
        pairer = Pairer(haplotypes, first, second, support, rescues)
        with nogil:
            for number in range(reads // 2):
                if batch.first_hits[2 * number] == batch.first_hits[2 * number + 2]:
                    continue
                batch.find(2 * number, first)
                batch.find(2 * number + 1, second)
                pairer.choose(&choice)
                batch.report(first, choice.first, choice.fragment)
                batch.report(second, choice.second, choice.fragment)
    return record_types.Alignments(batch.records.array(), batch.steps.array(), batch.edits.array())


cdef firsts_by_read(const Hit[::1] hits, const int64_t[::1] starts):
    """Checks the hits too."""
    cdef int64_t[::1] counts = np.zeros(len(starts), np.int64)
    cdef int64_t number, read = 0
    cdef const Hit* hit
    for number in range(hits.shape[0]):
        hit = &hits[number]
        if not (
            read <= hit.read < starts.shape[0] - 1
            and 0 <= hit.start < hit.end <= starts[hit.read + 1] - starts[hit.read]
        ):
            raise ValueError("a hit is out of order, or not within its read")
        read = hit.read
        counts[read + 1] += 1
    return np.cumsum(counts)


@cython.final
@cython.internal
cdef class Batch:
    cdef const uint8_t[::1] letters, qualities
    cdef uint8_t[::1] codes
    cdef const int64_t[::1] read_starts, first_hits
    cdef const Hit[::1] hits
    cdef const SeedEvidence[::1] seed_evidence
    cdef Vector records, steps, edits
    cdef int64_t secondary
    cdef int64_t foreseen  # the hits before this one have been looked ahead to
    cdef dict notes

    def __init__(self, sequences, qualities, hits, seed_evidence, secondary, notes):
        if qualities is not None and len(qualities) != len(sequences.data):
            raise ValueError("each letter needs a quality")
        if seed_evidence is None:
            seed_evidence = np.zeros(len(sequences), record_types.SEED_EVIDENCE)
        if len(seed_evidence) != len(sequences):
            raise ValueError("each read needs the evidence of its seeds")
        self.seed_evidence, self.secondary, self.notes = seed_evidence, secondary, notes
        self.hits, self.first_hits = hits, firsts_by_read(hits, sequences.starts)
        self.letters, self.qualities, self.read_starts = sequences.data, qualities, sequences.starts
        self.codes = np.empty(len(self.letters) + 1, np.uint8)
        self.records = Vector(record_types.ALIGNMENT, min(len(sequences), len(hits)) + 16)
        self.steps = Vector(record_types.STEP, 4 * len(hits))
        self.edits = Vector(np.int64, 4 * len(hits))

    cdef int find(self, int64_t number, Candidates candidates) except -1 nogil:
        """The candidates of a read."""
        cdef int64_t start = self.read_starts[number], length = self.read_starts[number + 1] - start
        cdef int64_t hits = self.first_hits[number + 1] - self.first_hits[number]
        cdef const uint8_t* letters = &self.letters[start] if length else NULL
        candidates.begin(
            coded_read(number, letters, length, &self.codes[start]), self.seed_evidence[number]
        )
        candidates.qualities = NULL
        if length and self.qualities is not None:
            candidates.qualities = &self.qualities[start]
        if hits:
            self.foreseen = max(self.foreseen, self.first_hits[number])
            if self.foreseen < self.first_hits[number + 1]:
                self.look_ahead(candidates.stitcher.haplotypes)
            candidates.add(&self.hits[self.first_hits[number]], hits, False)
        return 0

    cdef void look_ahead(self, Haplotypes haplotypes) noexcept nogil:
        """To the steps of the next hits, and to the letters beside them that will be aligned."""
        cdef int64_t[FORESEEN] starts, beside
        cdef int64_t number, partial = 0, count = min(FORESEEN, self.hits.shape[0] - self.foreseen)
        cdef const Hit* hit
        for number in range(count):
            hit = &self.hits[self.foreseen + number]
            starts[number] = hit.position
            beside[partial] = hit.position + (0 if hit.start else hit.end - 1)
            partial += (
                hit.end - hit.start < self.read_starts[hit.read + 1] - self.read_starts[hit.read]
            )
        haplotypes.foresee_steps(starts, count)
        haplotypes.foresee_letters(beside, partial)
        self.foreseen += count

    cdef int report(self, Candidates candidates, int64_t primary, int64_t fragment) except -1 nogil:
        """Add the primary candidate, if there is one; then further pieces; then runners-up."""
        cdef int64_t chosen = primary
        cdef Alignment* record
        cdef Verdict verdict
        if self.notes is not None:
            self.note_candidates(candidates)
        while chosen >= 0:
            record, verdict = self.copy(candidates, chosen), judge(candidates, chosen)
            record.mapq, record.ties = verdict.mapq, verdict.ties
            record.fragment = fragment if chosen == primary else 0
            if self.notes is not None:
                self.note_reported(record.read, chosen, &verdict)
            chosen = choose_next_piece(candidates, chosen)
        for _ in range(self.secondary if primary >= 0 else 0):
            chosen = choose_runner_up(candidates, primary)
            if chosen < 0:
                break
            self.copy(candidates, chosen).is_secondary = True
            if self.notes is not None:
                self.note_reported(candidates.read.number, chosen, NULL)
        return 0

    cdef int note_candidates(self, Candidates candidates) except -1 with gil:
        cdef const Step* steps = steps_of(candidates)
        cdef const Alignment* own
        cdef int64_t number, step
        found = []
        for number in range(candidates.count):
            own = &candidates.items[number].alignment
            handles = [steps[step].handle for step in range(own.first_step, own.end_step)]
            walk_start = own.start - steps[own.first_step].start
            found.append((candidates.items[number], handles, walk_start))
        note = {"work": candidates.work, "candidates": found, "reported": []}
        self.notes[candidates.read.number] = note
        return 0

    cdef int note_reported(
        self, int64_t read, int64_t chosen, const Verdict* verdict
    ) except -1 with gil:
        reported = self.notes[read]["reported"]
        if verdict:
            reported.append((chosen, "supplementary" if reported else "primary", verdict[0]))
        else:
            reported.append((chosen, "secondary", None))
        return 0

    cdef Alignment* copy(self, Candidates candidates, int64_t chosen) except NULL nogil:
        """Report a candidate."""
        cdef const Alignment* source = &candidates.items[chosen].alignment
        cdef Alignment* record = <Alignment*>extend(self.records, 1)
        cdef int64_t steps = source.end_step - source.first_step
        cdef int64_t edits = source.end_edit - source.first_edit
        record[0], candidates.items[chosen].is_reported = source[0], True
        record.first_step, record.end_step = self.steps.size, self.steps.size + steps
        record.first_edit, record.end_edit = self.edits.size, self.edits.size + edits
        memcpy(
            extend(self.steps, steps), steps_of(candidates) + source.first_step,
            steps * sizeof(Step),
        )
        memcpy(
            extend(self.edits, edits), <int64_t*>candidates.stitcher.edits.data + source.first_edit,
            edits * sizeof(int64_t),
        )
        return record
