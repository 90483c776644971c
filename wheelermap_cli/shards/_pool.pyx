"""Merges the shards' seeds of one batch, which each shard gives in order of start and end.

A MEM of the whole graph is a MEM of every shard in which it occurs, so the graph's MEMs are the
shards' MEMs that lie in no longer one. Equal seeds pool their tags and counts, and only then are
filters applied.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint8_t

from wheelermap_cli.query._records cimport Row, Seed
from wheelermap_cli.core._text cimport write_bytes
from wheelermap_cli.core._vector cimport Vector, extend, push
from wheelermap_cli.index.tags._tally cimport Hit, Tally, clear, hits_of, note

import numpy as np

import wheelermap_cli.query.records as records


cdef struct Cursor:
    # One shard's next seed, and the columns of the `reader.Block` that holds it.
    int64_t start  # INT64_MAX after the last seed
    int64_t end
    int64_t seed
    int64_t seeds
    const int64_t* starts
    const int64_t* ends
    const int64_t* n_tags
    const int64_t* occurrences
    const int64_t* row_starts
    const int64_t* counts
    const int64_t* entries
    const int64_t* tags
    const int64_t* text_starts
    const uint8_t* text


cdef const int64_t* first_of(const int64_t[::1] column) except? NULL:
    return &column[0] if len(column) else NULL


@cython.final
cdef class Pool:
    cdef list sources, blocks
    cdef Vector storage, seeds, rows, text, text_starts
    cdef Cursor* cursors
    cdef Tally tally
    cdef const int64_t[::1] read_starts
    cdef int64_t shards, read, reach, min_occ, max_tags, top, least
    cdef bint maximal, tags_recur, lists_tags
    cdef readonly bint finished

    def __init__(self, list sources, request, read_starts):
        """`sources` has an iterator of checked blocks for each shard."""
        self.sources, self.blocks, self.shards = sources, [None] * len(sources), len(sources)
        self.read_starts, self.tally = read_starts, Tally()
        self.maximal, self.tags_recur = request.seeds_are_mems, request.tags_recur
        self.min_occ = request.seeding.min_occ if request.needs_occurrences else 0
        self.max_tags = request.seeding.max_tags or INT64_MAX
        self.lists_tags, self.top = not request.report.summary, request.report.top_k or 0
        # Otherwise the shards have applied --min-freq, and may have left out the counts.
        self.least = request.report.min_freq if request.shard_report.shows_counts else 0
        self.storage = Vector(f"V{sizeof(Cursor)}")
        self.cursors = <Cursor*>extend(self.storage, self.shards)
        for shard in range(self.shards):
            self.load(shard)

    def take(self, int64_t enough):
        """The next seeds, until they or their rows are `enough`. A row's tag numbers its text."""
        self.seeds, self.rows = Vector(records.SEED, enough), Vector(records.ROW, enough)
        self.text, self.text_starts = Vector(np.uint8, 16 * enough), Vector(np.int64, enough)
        push(self.text_starts, 0)
        with nogil:
            while not self.finished and max(self.seeds.size, self.rows.size) < enough:
                self.step()
        return self.seeds.array(), self.rows.array(), self.text.array(), self.text_starts.array()

    cdef int load(self, int64_t shard) except -1:
        block = self.blocks[shard] = next(self.sources[shard], None)
        if block is None:
            self.cursors[shard].start = self.cursors[shard].end = INT64_MAX
            return 0
        cdef const uint8_t[::1] text = block.text
        cdef const uint8_t* letters = &text[0] if text.shape[0] else NULL
        self.cursors[shard] = Cursor(
            block.starts[0], block.ends[0], 0, len(block.starts), first_of(block.starts),
            first_of(block.ends), first_of(block.n_tags), first_of(block.occurrences),
            first_of(block.row_starts), first_of(block.counts), first_of(block.entries),
            first_of(block.tags), first_of(block.text_starts), letters,
        )
        return 0

    cdef int step(self) except -1 nogil:
        """Take the leftmost seed from every shard that has it; among MEMs, the longest."""
        cdef int64_t start = INT64_MAX, end = 0, shard
        cdef Cursor* cursor
        for shard in range(self.shards):
            cursor = self.cursors + shard
            if cursor.start < start or (
                cursor.start == start and (cursor.end > end if self.maximal else cursor.end < end)
            ):
                start, end = cursor.start, cursor.end
        if start == INT64_MAX:
            self.finished = True
            return 0
        if not self.maximal or end > self.reach:
            self.reach = end
            self.pool(start, end)
        for shard in range(self.shards):
            if self.cursors[shard].start == start and self.cursors[shard].end == end:
                self.advance(shard)
        return 0

    cdef int advance(self, int64_t shard) except -1 nogil:
        cdef Cursor* cursor = self.cursors + shard
        cursor.seed += 1
        if cursor.seed < cursor.seeds:
            cursor.start, cursor.end = cursor.starts[cursor.seed], cursor.ends[cursor.seed]
            return 0
        with gil:
            return self.load(shard)

    cdef int pool(self, int64_t start, int64_t end) except -1 nogil:
        cdef int64_t shard, n_tags = 0, occurrences = 0, own
        cdef const Cursor* cursor
        cdef Seed* seed
        clear(self.tally)
        for shard in range(self.shards):
            cursor = self.cursors + shard
            if cursor.start == start and cursor.end == end:
                self.gather(shard)
                occurrences += cursor.occurrences[cursor.seed]
                # A shard that is over --max-tags by itself has listed no tags.
                own = cursor.n_tags[cursor.seed]
                n_tags = max(n_tags, own, self.tally.hits.size) if self.tags_recur else n_tags + own
        if n_tags > self.max_tags or occurrences < self.min_occ:
            return 0
        while self.read_starts[self.read + 1] <= start:
            self.read += 1
        seed = <Seed*>extend(self.seeds, 1)
        seed.read, seed.start, seed.end, seed.n_tags = self.read, start, end, n_tags
        seed.low, seed.high = 0, occurrences
        return self.list_tags() if self.lists_tags else 0

    cdef int gather(self, int64_t shard) except -1 nogil:
        """Tally the rows of the shard's seed. A hit's `run` says which entry has its text."""
        cdef const Cursor* cursor = self.cursors + shard
        cdef int64_t row, entry, origin
        cdef Hit* hit
        for row in range(cursor.row_starts[cursor.seed], cursor.row_starts[cursor.seed + 1]):
            entry = cursor.entries[row]
            origin = entry * self.shards + shard
            if self.tags_recur:
                hit = note(self.tally, cursor.tags[entry], origin)
                hit.count += cursor.counts[row]
            else:
                hit = <Hit*>extend(self.tally.hits, 1)
                hit[0] = Hit(self.tally.hits.size, cursor.counts[row], origin)
        return 0

    cdef int list_tags(self) except -1 nogil:
        cdef int64_t number, limit = self.tally.hits.size
        cdef const Hit* hits = hits_of(self.tally)
        cdef const Cursor* cursor
        cdef const int64_t* bounds
        if self.top:
            self.tally.sort_by_count()
            limit = min(limit, self.top)
        for number in range(limit):
            if hits[number].count >= self.least:
                cursor = self.cursors + hits[number].run % self.shards
                bounds = cursor.text_starts + hits[number].run // self.shards
                write_bytes(self.text, cursor.text + bounds[0], bounds[1] - bounds[0])
                (<Row*>extend(self.rows, 1))[0] = Row(
                    self.seeds.size - 1, self.text_starts.size - 1, hits[number].count, 0
                )
                push(self.text_starts, self.text.size)
        return 0
