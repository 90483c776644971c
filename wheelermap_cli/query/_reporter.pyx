"""Turns located seeds into rows: all distinct tags, the top k, or the f-frequent."""

from libc.stdint cimport int64_t

from wheelermap_cli.query._records cimport Row, Seed
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.tags._listing cimport Listing
from wheelermap_cli.index.arrays._packed cimport at, prefetch_at
from wheelermap_cli.index.tags._ranking cimport Interval, Ranking
from wheelermap_cli.index.tags._tag_runs cimport TagRuns
from wheelermap_cli.index.tags._tally cimport Hit, Tally, clear, hits_of
from wheelermap_cli.index.tags._triples cimport Triples
from wheelermap_cli.query._locator cimport locus_of
from wheelermap_cli.query._trail cimport Trail

import numpy as np

from wheelermap_cli.query import records

cdef int64_t AHEAD = 8


cdef class Reporter:
    cdef TagRuns runs
    cdef Listing listing
    cdef Ranking ranking
    cdef Triples triples
    cdef Tally tally
    cdef int64_t top, least
    cdef bint weighs, has_triples

    def __init__(self, index, int64_t top, int64_t least, bint counts):
        """`top` is 0 for no limit."""
        self.runs, self.listing, self.ranking = index.tag_runs, index.listing, index.ranking
        self.top, self.least, self.tally = top, least, Tally()
        self.triples = None if counts or top else index.triples.get(least)
        self.has_triples = self.triples is not None
        self.weighs = counts or top or least > 1

    def rows(self, const Seed[::1] seeds, int64_t first, int64_t enough):
        """Rows for the seeds from `first` on, until there are `enough`; and the next seed."""
        cdef Vector rows = Vector(records.ROW, min(enough, 2 * len(seeds)))
        cdef int64_t number = first, run
        with nogil:
            while number < seeds.shape[0] and rows.size < enough:
                run = seeds[min(number + AHEAD, seeds.shape[0] - 1)].first >> 1
                prefetch_at(self.runs.tags, run)
                self.report(&seeds[number], number, rows)
                number += 1
        return rows.array(), number

    cdef int report(self, const Seed* seed, int64_t number, Vector rows) except -1 nogil:
        cdef int64_t hit, least = 0, limit
        cdef const Hit* hits
        clear(self.tally)
        if self.has_triples and seed.covers_run_boundary:
            self.triples.list_tags(locus_of(seed), seed.end - seed.start, self.tally)
        elif self.weighs:
            least = self.least
            self.ranking.weigh(
                locus_of(seed), Interval(seed.low, seed.high), self.top or seed.n_tags, least,
                self.tally,
            )
        else:
            self.listing.list_tags(locus_of(seed), self.tally)
        hits, limit = hits_of(self.tally), self.tally.hits.size
        if self.top:
            self.tally.sort_by_count()
            limit = min(limit, self.top)
        for hit in range(limit):
            if hits[hit].count >= least:
                # Until `place` is called, the position is an end of the run that the seed holds.
                (<Row*>extend(rows, 1))[0] = Row(
                    number, hits[hit].tag, hits[hit].count, max(2 * hits[hit].run, seed.first)
                )
        return 0

    def place(self, Row[::1] rows, const Seed[::1] seeds, Trail trail not None):
        """Give each row the text position of an occurrence with its tag."""
        cdef int64_t[::1] letters = np.empty(len(rows) + 1, np.int64)
        cdef int64_t number, asked = 0
        with nogil:
            for number in range(rows.shape[0]):
                letters[asked] = seeds[rows[number].seed].start
                asked += not seeds[rows[number].seed].covers_run_boundary
            trail.positions(&letters[0], asked)
            asked = 0
            for number in range(rows.shape[0]):
                if number + AHEAD < rows.shape[0]:
                    prefetch_at(self.runs.samples, rows[number + AHEAD].position)
                if seeds[rows[number].seed].covers_run_boundary:
                    rows[number].position = at(self.runs.samples, rows[number].position)
                else:
                    rows[number].position, asked = letters[asked], asked + 1
