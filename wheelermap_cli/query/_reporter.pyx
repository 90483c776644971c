"""Turns located seeds into rows: all distinct tags, the top k, or the f-frequent.

The structures give one run per tag. A position or node then comes from the text position of an
occurrence in that run, which is found for many rows in lockstep.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.arrays._packed cimport at, prefetch_at
from wheelermap_cli.index.tags._hierarchy cimport Locus
from wheelermap_cli.index.tags._listing cimport UNKNOWN_TAG, Interval, Listing
from wheelermap_cli.index.tags._ranking cimport Ranking
from wheelermap_cli.index.tags._tag_runs cimport TagRuns
from wheelermap_cli.index.tags._tally cimport TagCount, Tally, clear, items_of
from wheelermap_cli.index.tags._triples cimport Triples
from wheelermap_cli.query._records cimport Row, Seed

from wheelermap_cli.query import records


cdef enum:
    AHEAD = 8
    GROUP = 512


cdef class Reporter:
    cdef TagRuns runs
    cdef Listing listing
    cdef Ranking ranking
    cdef Triples triples
    cdef Tally tally
    cdef int64_t top, least
    cdef bint weighs, has_triples, positions

    def __init__(self, index, int64_t top, int64_t least, bint counts, bint positions):
        """`top` is 0 for no limit."""
        self.runs, self.listing, self.ranking = index.tag_runs, index.listing, index.ranking
        self.top, self.least, self.positions, self.tally = top, least, positions, Tally()
        self.triples = None if counts or top else index.triples.get(least)
        self.has_triples = self.triples is not None
        self.weighs = counts or top or least > 1

    def rows(self, const Seed[::1] seeds, int64_t first, int64_t enough):
        """Rows for the seeds from `first` on, until there are `enough`; and the next seed."""
        cdef Vector rows = Vector(records.ROW, min(enough, 2 * len(seeds)))
        cdef int64_t number = first, last = seeds.shape[0] - 1
        with nogil:
            while number <= last and rows.size < enough:
                if self.runs.stores_tags:
                    prefetch_at(self.runs.stored_tags, seeds[min(number + AHEAD, last)].first >> 1)
                self.report(&seeds[number], number, rows)
                number += 1
            self.resolve_ends(<Row*>rows.data, rows.size)
            self.find_tags(<Row*>rows.data, rows.size)
            if self.top:
                rows.size = self.keep_top(<Row*>rows.data, rows.size)
        return rows.array(), number

    cdef int report(self, const Seed* seed, int64_t number, Vector rows) except -1 nogil:
        """Append the seed's rows. A position below 0 stands for an end of a run: -1 - the end."""
        cdef Locus locus = Locus(seed.first, seed.last, seed.node)
        cdef int64_t item, least = self.least, count = seed.high - seed.low, tag = UNKNOWN_TAG
        cdef int64_t known_run = -1  # that of the seed's own position, which then gives its tag
        cdef bint by_triples = self.has_triples and seed.covers_run_boundary
        cdef const TagCount* items
        if seed.n_tags == 1 and not by_triples:  # any occurrence has the tag
            if self.runs.stores_tags:
                tag = at(self.runs.stored_tags, seed.first >> 1)
            if not self.weighs or count >= least:
                (<Row*>extend(rows, 1))[0] = Row(number, tag, count, max(seed.position, 0))
            return 0
        clear(self.tally)
        if by_triples:
            least = 0
            self.triples.list_tags(locus, seed.end - seed.start, self.tally)
        elif self.weighs:
            self.ranking.weigh(
                locus, Interval(seed.low, seed.high), self.top or seed.n_tags, least, self.tally
            )
        else:
            least = 0
            self.listing.list_tags(locus, self.tally)
        items = items_of(self.tally)
        if self.top and self.tally.items.size > self.top:
            self.tally.sort_by_count()
            least = max(least, items[self.top - 1].count)  # ties wait for their tags
        if not (self.positions or seed.node) and seed.high:
            if seed.rank == seed.low + self.runs.untagged:
                known_run = seed.first >> 1
        for item in range(self.tally.items.size):
            if items[item].count >= least:
                (<Row*>extend(rows, 1))[0] = Row(
                    number, items[item].tag, items[item].count,
                    max(seed.position, 0) if items[item].run == known_run
                    else -1 - max(2 * items[item].run, seed.first),
                )
        return 0

    cdef void resolve_ends(self, Row* rows, int64_t count) noexcept nogil:
        """Rows that name an end of a run get its position, if that is wanted, or else its tag."""
        cdef Row* asking[GROUP]
        cdef int64_t[GROUP] ends
        cdef int64_t done = 0, asked, number
        while done < count:
            asked = 0
            while done < count and asked < GROUP:
                asking[asked], ends[asked] = &rows[done], -1 - rows[done].position
                asked += ends[asked] >= 0 and (self.positions or rows[done].tag == UNKNOWN_TAG)
                done += 1
            if self.positions:
                self.runs.positions(ends, asked)
                for number in range(asked):
                    asking[number].position = ends[number]
            else:
                for number in range(asked):
                    ends[number] >>= 1
                self.runs.tags(ends, asked)
                for number in range(asked):
                    asking[number].tag = ends[number]

    cdef void find_tags(self, Row* rows, int64_t count) noexcept nogil:
        cdef Row* asking[GROUP]
        cdef int64_t[GROUP] positions
        cdef int64_t done = 0, asked, number
        while done < count and not self.runs.stores_tags:
            asked = 0
            while done < count and asked < GROUP:
                asking[asked], positions[asked] = &rows[done], rows[done].position
                asked += rows[done].tag == UNKNOWN_TAG
                done += 1
            self.runs.walks.tags_at(positions, asked)
            for number in range(asked):
                asking[number].tag = positions[number]

    cdef int64_t keep_top(self, Row* rows, int64_t count) except -1 nogil:
        """Sort each seed's rows, most frequent first, and keep the top ones; return how many."""
        cdef int64_t done = 0, kept = 0, seed, number
        cdef const TagCount* items
        while done < count:
            seed = rows[done].seed
            clear(self.tally)
            while done < count and rows[done].seed == seed:
                (<TagCount*>extend(self.tally.items, 1))[0] = TagCount(
                    rows[done].tag, rows[done].count, rows[done].position
                )
                done += 1
            self.tally.sort_by_count()
            items = items_of(self.tally)
            for number in range(min(self.top, self.tally.items.size)):
                rows[kept] = Row(seed, items[number].tag, items[number].count, items[number].run)
                kept += 1
        return kept
