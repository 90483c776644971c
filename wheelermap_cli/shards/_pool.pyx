"""Joins the shards' seeds of one batch into those that one index of the whole graph would give.

Each shard gives its seeds in order of start and end. Equal seeds add up their tags and counts, and
only then are filters applied. A MEM of the graph is a MEM of every shard in which it occurs, so the
graph's MEMs are the shards' MEMs that lie in no longer one:

    shard 0    0-40 (2 occurrences)   50-90 (1)
    shard 1    0-40 (3)               45-95 (4)
    pooled     0-40 (5)               45-95 (4)
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint8_t

from wheelermap_cli.core._text cimport write_bytes
from wheelermap_cli.core._vector cimport Vector, extend, push
from wheelermap_cli.index.tags._tally cimport TagCount, Tally, clear, items_of, note
from wheelermap_cli.query._records cimport Row, Seed

import numpy as np

import wheelermap_cli.query.records as records


cdef struct Front:
    # One shard's next seed, and the columns of the `blocks.Block` that holds it.
    int64_t start  # INT64_MAX after the last seed
    int64_t end
    bint resumes  # whether it is the seed before again, with more rows
    int64_t seed
    int64_t seed_count
    const int64_t* starts
    const int64_t* ends
    const int64_t* n_tags
    const int64_t* occurrences
    const int64_t* counted
    const int64_t* row_starts
    const int64_t* values
    const int64_t* positions  # NULL unless the block has them beside its values
    const int64_t* entries
    const int64_t* tags
    const int64_t* text_starts
    const uint8_t* text


cdef const int64_t* first_of(const int64_t[::1] column) except? NULL:
    return &column[0] if len(column) else NULL


cdef inline bint is_at(const Front* front, const Seed* seed) noexcept nogil:
    return front.start == seed.start and front.end == seed.end


@cython.final
cdef class Pool:
    cdef list sources, blocks
    cdef Vector front_room, seeds, rows, text, text_starts
    cdef Front* fronts
    cdef Tally tally
    cdef const int64_t[::1] read_starts
    cdef int64_t shards, min_occ, max_occ, max_tags, top_k, min_freq
    cdef bint seeds_are_mems, tags_recur, lists_tags, rows_pass_through, rows_are_places
    cdef bint keeps_numbers
    cdef Seed current
    cdef bint keeps_current
    cdef int64_t next_to_leave  # the shards before it have moved past the current seed
    cdef int64_t furthest_end  # of the MEMs so far
    cdef readonly bint finished
    cdef readonly bint resumed  # whether the first seed taken was also the last of the take before

    def __init__(self, list sources, request, read_starts, bint keeps_numbers):
        """`sources` has an iterator of checked blocks for each shard."""
        self.keeps_numbers = keeps_numbers
        self.sources, self.blocks, self.shards = sources, [None] * len(sources), len(sources)
        self.read_starts, self.tally = read_starts, Tally()
        self.seeds_are_mems, self.tags_recur = request.seeds_are_mems, request.tags_recur
        self.rows_pass_through = request.rows_pass_through
        self.rows_are_places = request.report.visits_occurrences
        self.min_occ = request.min_occ if request.needs_occurrences else 0
        self.max_occ = request.seeding.max_occ or INT64_MAX
        self.max_tags = request.seeding.max_tags or INT64_MAX
        self.lists_tags, self.top_k = not request.report.summary, request.report.top_k or 0
        # Otherwise the shards have applied --min-freq, and may have left out the counts.
        self.min_freq = request.report.min_freq if request.shard_report.shows_counts else 0
        self.front_room = Vector(f"V{sizeof(Front)}")
        self.fronts = <Front*>extend(self.front_room, self.shards)
        self.next_to_leave = self.shards
        for shard in range(self.shards):
            self.load(shard)

    def take(self, int64_t enough, int64_t enough_bytes):
        """The next seeds, their rows, and the text that each row's tag numbers.

        With `keeps_numbers` there is no text: a tag is its number among the names of all shards.
        """
        self.seeds, self.rows = Vector(records.SEED, enough), Vector(records.ROW, 2 * enough)
        self.text, self.text_starts = Vector(np.uint8, 16 * enough), Vector(np.int64, 2 * enough)
        push(self.text_starts, 0)
        self.resumed = (
            self.next_to_leave < self.shards and self.keeps_current and self.rows_pass_through
        )
        if self.resumed:
            (<Seed*>extend(self.seeds, 1))[0] = self.current
        with nogil:
            while not self.finished and self.text.size < enough_bytes and (
                max(self.seeds.size - self.resumed, self.rows.size) < enough
            ):
                if self.next_to_leave == self.shards:
                    self.start_seed()
                else:
                    self.leave_seed()
        return self.seeds.array(), self.rows.array(), self.text.array(), self.text_starts.array()

    cdef int load(self, int64_t shard) except -1:
        block = self.blocks[shard] = next(self.sources[shard], None)
        if block is None:
            self.fronts[shard].start = self.fronts[shard].end = INT64_MAX
            self.fronts[shard].resumes = False
            return 0
        cdef const uint8_t[::1] text = block.texts.data
        cdef const uint8_t* letters = &text[0] if text.shape[0] else NULL
        self.fronts[shard] = Front(
            block.starts[0], block.ends[0], block.resumes, 0, len(block.starts),
            first_of(block.starts), first_of(block.ends), first_of(block.n_tags),
            first_of(block.occurrences), first_of(block.counted), first_of(block.row_starts),
            first_of(block.values), first_of(block.positions), first_of(block.entries),
            first_of(block.tags), first_of(block.texts.starts), letters,
        )
        return 0

    cdef int start_seed(self) except -1 nogil:
        """Turn to the leftmost seed of any shard; among MEMs, to the longest."""
        cdef int64_t start = INT64_MAX, end = 0, shard
        cdef const Front* front
        for shard in range(self.shards):
            front = self.fronts + shard
            if front.start < start or front.start == start and (
                front.end > end if self.seeds_are_mems else front.end < end
            ):
                start, end = front.start, front.end
        if start == INT64_MAX:
            self.finished = True
            return 0
        self.current.start, self.current.end, self.next_to_leave = start, end, 0
        self.keeps_current = (not self.seeds_are_mems or end > self.furthest_end) and self.add_up()
        self.furthest_end = max(self.furthest_end, end)
        if not self.keeps_current:
            return 0
        while self.read_starts[self.current.read + 1] <= start:
            self.current.read += 1
        (<Seed*>extend(self.seeds, 1))[0] = self.current
        return self.list_tallied() if self.lists_tags and not self.rows_pass_through else 0

    cdef bint add_up(self) except -1 nogil:
        """Count the current seed's tags and occurrences, and say whether it passes the filters."""
        cdef int64_t shard, n_tags = 0, occurrences = 0, counted = 0, own
        cdef const Front* front
        clear(self.tally)
        for shard in range(self.shards):
            front = self.fronts + shard
            if is_at(front, &self.current):
                if not self.rows_pass_through:
                    self.tally_rows(shard)
                occurrences += front.occurrences[front.seed]
                counted += front.counted[front.seed]
                # A shard that is over --max-tags by itself has listed no tags.
                own = front.n_tags[front.seed]
                if self.tags_recur:
                    n_tags = max(n_tags, own, self.tally.items.size)
                else:
                    n_tags += own
        self.current.n_tags, self.current.high = n_tags, counted
        if self.rows_are_places and not counted:
            return False
        return n_tags <= self.max_tags and occurrences >= self.min_occ and counted <= self.max_occ

    cdef int tally_rows(self, int64_t shard) except -1 nogil:
        """An item's `run` says which row of which shard it came from."""
        cdef const Front* front = self.fronts + shard
        cdef int64_t row, origin
        cdef TagCount* item
        for row in range(front.row_starts[front.seed], front.row_starts[front.seed + 1]):
            origin = row * self.shards + shard
            if self.tags_recur:
                item = note(self.tally, front.tags[front.entries[row]], origin)
                item.count += front.values[row]
            else:
                item = <TagCount*>extend(self.tally.items, 1)
                item[0] = TagCount(self.tally.items.size, front.values[row], origin)
        return 0

    cdef int list_tallied(self) except -1 nogil:
        cdef int64_t number, origin, limit = self.tally.items.size
        cdef const TagCount* items = items_of(self.tally)
        if self.top_k:
            self.tally.sort_by_count()
            limit = min(limit, self.top_k)
        for number in range(limit):
            if items[number].count >= self.min_freq:
                origin = items[number].run
                self.add_row(
                    self.fronts + origin % self.shards, origin // self.shards, items[number].count
                )
        return 0

    cdef int leave_seed(self) except -1 nogil:
        """Move one shard past the current seed, or on to the seed's next instalment of rows."""
        cdef Front* front = self.fronts + self.next_to_leave
        cdef const int64_t* rows = front.row_starts + front.seed
        cdef int64_t row
        if is_at(front, &self.current):
            if self.keeps_current and self.rows_pass_through:
                for row in range(rows[0], rows[1]):
                    self.add_row(front, row, front.values[row])
            front.seed, front.resumes = front.seed + 1, False
            if front.seed < front.seed_count:
                front.start, front.end = front.starts[front.seed], front.ends[front.seed]
            else:
                with gil:
                    self.load(self.next_to_leave)
            if front.resumes:
                return 0
        self.next_to_leave += 1
        return 0

    cdef int add_row(self, const Front* front, int64_t row, int64_t value) except -1 nogil:
        cdef int64_t tag = self.text_starts.size - 1, entry = front.entries[row], start
        cdef int64_t position = front.positions[row] if front.positions else value
        if self.keeps_numbers:
            tag = front.tags[entry]
        else:
            start = front.text_starts[entry]
            write_bytes(self.text, front.text + start, front.text_starts[entry + 1] - start)
            push(self.text_starts, self.text.size)
        (<Row*>extend(self.rows, 1))[0] = Row(self.seeds.size - 1, tag, value, position)
        return 0
