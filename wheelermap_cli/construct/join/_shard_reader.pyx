"""Reads a range of a shard's sorted suffixes back from its index, as blocks.

A block ends where a run of the BWT or of the tags does, so the samples give the positions of its
two ends. The joined text then gives their keys and common prefixes. Blocks are made a batch at a
time, so that the cache misses of each of these steps overlap.
"""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.construct.join._comparer cimport Comparer, compare_keyed
from wheelermap_cli.construct.runs._blocks cimport UNBOUNDED
from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.arrays._layers cimport GAP, Cursor
from wheelermap_cli.index.arrays._packed cimport at, predecessor, prefetch_value, value_at
from wheelermap_cli.index.arrays._partition cimport part_length
from wheelermap_cli.index.graph._walks cimport Walks, segment_length
from wheelermap_cli.index.text._neighbours cimport Neighbours, Suffix
from wheelermap_cli.index.text._rlbwt cimport (
    Place, length_of, letter_of, lf, nearest_row, rank_of, settled,
)
from wheelermap_cli.index.text._slp cimport WORD_LETTERS, prefetch_later_leaf, prefetch_leaf


cdef enum:
    TEXT_BATCH = 16  # blocks whose cursors are in the cache together


@cython.final
cdef class ShardReader:
    """For one thread."""

    def __init__(self, shard, Comparer text not None, Walks walks, start, end, int64_t ahead):
        """Of the suffixes from the letters `start` on, up to the letters `end` or else the last.

        `walks` are the joined ones, if the tags follow from them. It reads so many blocks `ahead`,
        since a shard's arrays are soon out of the caches once the other shards have their turn.
        """
        index = shard.index
        self.bwt, self.samples, self.tag_runs = index.rlbwt, index.samples, index.tag_runs
        self.above, self.below, self.text, self.walks = index.above, index.below, text, walks
        self.labels, self.tags_positions = shard.labels, index.tag_kind == "position"
        self.strand, self.stretch_ends = shard.strand, shard.stretch_ends
        self.forward_shift, self.reverse_shift = shard.forward_shift, shard.reverse_shift

        self.start = self.first_reaching(start)
        self.previous = self.walked(self.start, -1)
        self.previous_key = text.key(self.previous.position) if self.start.rank else 0
        self.last = self.walked(
            Suffix(self.bwt.size, 0) if end is None else self.first_reaching(end), -1
        )
        self.rank, self.place = self.start.rank, self.bwt.place_of(self.start.rank)
        self.tag_run, self.tag_run_end = -1, self.tag_runs.untagged
        if self.tag_run_end <= self.rank < self.bwt.size:
            self.tag_run = self.tag_runs.parts.holding(self.rank - self.tag_runs.untagged)
            self.tag_run_end += self.tag_runs.parts.start(self.tag_run + 1)
        self.ready = Vector(f"V{sizeof(ShardBlock)}", ahead + BATCH)
        self.block = <ShardBlock*>self.ready.data
        with nogil:
            self.next_block()

    cdef Suffix first_reaching(self, const unsigned char[::1] letters):
        """The first suffix that is not less than the letters; past the last if there is none."""
        cdef Suffix suffix = self.suffix_at(0)
        cdef int64_t number, letter, row
        cdef Place place
        for number in range(len(letters) - 1, -1, -1):
            place, letter = self.bwt.place_of(suffix.rank), letters[number]
            row = nearest_row(self.bwt, place.row, letter, True)
            while row == self.bwt.row_count and letter < OTHER - 1:
                letter, place.row = letter + 1, -1
                row = nearest_row(self.bwt, 0, letter, True)
            if row == self.bwt.row_count:
                suffix = Suffix(self.bwt.size, 0)
                continue
            if row != place.row:
                place = Place(row, 0)
                suffix = self.suffix_at(rank_of(self.bwt, place))
            place = settled(self.bwt, lf(self.bwt, self.bwt.rows[row], place.offset))
            suffix = Suffix(rank_of(self.bwt, place), suffix.position - 1)
        return suffix

    cdef Suffix suffix_at(self, int64_t rank) noexcept nogil:
        """For a boundary."""
        cdef int64_t position = rank
        self.samples.at_ranks(&position, 1)
        return Suffix(rank, joined_position(self, position))

    cdef Suffix walked(self, Suffix suffix, int64_t steps) noexcept nogil:
        """So many ranks further down, or up if negative. The rank above the first is -1."""
        if suffix.rank + steps < 0:
            return Suffix(-1, 0)
        if suffix.rank == self.bwt.size:
            return self.suffix_at(suffix.rank - 1)
        suffix.position = own_position(self, suffix.position)
        for _ in range(steps):
            self.below.step(&suffix)
        for _ in range(-steps):
            self.above.step(&suffix)
        return Suffix(suffix.rank, joined_position(self, suffix.position))

    cdef int64_t step_sharing(self, Suffix* suffix, Neighbours way) noexcept nogil:
        """Move to the neighbour, and return what the two share.

        All suffixes of a stretch part from their neighbours at the same letter. The first thread
        that needs it finds that letter, and notes it for all.
        """
        cdef int64_t start = suffix.position, own = own_position(self, start)
        cdef int64_t stretch = predecessor(way.starts, max(0, min(own, way.starts.last)))
        cdef int64_t target = at(way.targets, stretch)
        if not target:
            suffix[0] = self.walked(suffix[0], way.direction)
            return self.text.compare(start, suffix.position).common
        suffix.rank += way.direction
        suffix.position = joined_position(self, own + target - 1 - value_at(way.starts, stretch))
        cdef int64_t* end = &self.stretch_ends[
            min(2 * stretch + (way.direction > 0), self.stretch_ends.shape[0] - 1)
        ]
        if not end[0]:
            end[0] = start + self.text.compare(start, suffix.position).common
        return end[0] - start

    cdef void next_block(self) noexcept nogil:
        self.block += 1
        if self.block < <ShardBlock*>self.ready.data + self.ready.size:
            return
        self.ready.size = 0
        while self.rank <= self.last.rank and self.ready.size + BATCH <= self.ready.capacity:
            self.blocks = <ShardBlock*>self.ready.data + self.ready.size
            self.find_blocks()
            self.find_tags()
            self.read_text()
            self.ready.size += self.filled
        self.block = <ShardBlock*>self.ready.data if self.ready.size else NULL

    cdef void find_blocks(self) noexcept nogil:
        """Their ends and letters, and in place of each one's tag its run of tags."""
        cdef Place[2 * BATCH] places
        cdef int64_t[2 * BATCH] positions
        cdef int64_t number, end, size, count = 0
        cdef ShardBlock* block
        self.filled = 0
        while self.filled < BATCH and self.rank <= self.last.rank:
            if self.rank >= self.tag_run_end:
                self.tag_run = min(self.tag_run + 1, self.tag_runs.count - 1)
                self.tag_run_end = self.rank + part_length(self.tag_runs.parts, self.tag_run)
            block, self.filled = &self.blocks[self.filled], self.filled + 1
            block.letter = min(letter_of(self.bwt.rows[self.place.row]), OTHER)
            block.first.rank, block.tag = self.rank, self.tag_run
            places[count], end = self.place, min(self.tag_run_end, self.last.rank + 1)
            while True:
                size = length_of(self.bwt.rows[self.place.row]) - self.place.offset
                size = max(1, min(size, end - self.rank))
                self.rank, self.place.offset = self.rank + size, self.place.offset + size
                places[count + 1] = Place(self.place.row, self.place.offset - 1)
                if self.place.offset >= length_of(self.bwt.rows[self.place.row]):
                    self.place = Place(min(self.place.row + 1, self.bwt.row_count), 0)
                if self.rank == end or block.letter == OTHER \
                        or letter_of(self.bwt.rows[self.place.row]) != block.letter:
                    break
            block.last.rank = self.rank - 1
            count += 1 + (block.last.rank > block.first.rank)
        self.samples.at_places(places, positions, count)
        count = 0
        for number in range(self.filled):
            block = &self.blocks[number]
            block.first.position = joined_position(self, positions[count])
            count += 1 + (block.last.rank > block.first.rank)
            block.last.position = joined_position(self, positions[count - 1])
        # The range's own ends need be no boundaries.
        take_known(&self.blocks[0], self.start)
        take_known(&self.blocks[self.filled - 1], self.last)

    cdef void find_tags(self) noexcept nogil:
        """Positions are numbered as in a build: by their place among the bases of both strands."""
        cdef int64_t[BATCH] tags
        cdef int64_t number, run, handle
        for number in range(self.filled):
            run = self.blocks[number].tag
            if self.walks is None:
                run = at(self.tag_runs.stored_tags, run)
                tags[number] = self.labels[min(run, self.labels.shape[0] - 1)]
            else:
                tags[number] = self.blocks[number].first.position
        if self.walks is not None:
            self.walks.tags_at(tags, self.filled)
        if self.tags_positions:
            for number in range(self.filled):
                handle = tags[number] >> self.walks.offset_bits
                prefetch_value(self.walks.segment_starts, handle >> 1)
            for number in range(self.filled):
                handle = tags[number] >> self.walks.offset_bits
                tags[number] += (
                    2 * value_at(self.walks.segment_starts, handle >> 1)
                    + (handle & 1) * segment_length(self.walks.segment_starts, handle >> 1)
                    - (handle << self.walks.offset_bits)
                )
        for number in range(self.filled):
            self.blocks[number].tag = tags[number] if self.blocks[number].tag >= 0 else -1

    cdef void read_text(self) noexcept nogil:
        cdef Cursor[2 * TEXT_BATCH] cursors
        cdef int64_t[2 * TEXT_BATCH] positions
        cdef const Cursor* first
        cdef const Cursor* last
        cdef ShardBlock* block
        cdef int64_t begun = 0, size, number, count
        while begun < self.filled:
            size, count = min(self.filled - begun, TEXT_BATCH), 0
            for number in range(begun, begun + size):
                block = &self.blocks[number]
                positions[count], positions[count + 1] = block.first.position, block.last.position
                count += 1 + (block.last.rank > block.first.rank)
            self.text.slp.grammar.seek(cursors, positions, count)
            for number in range(count):
                first = &cursors[number]
                if first.symbol != GAP:
                    prefetch_leaf(self.text.slp, first.symbol + positions[number] - first.start)
                    prefetch_later_leaf(self.text.slp, first, 1)
            last = NULL
            for number in range(begun, begun + size):
                block, first = &self.blocks[number], last + 1 if last else cursors
                block.first_key = block.last_key = self.text.key_from(first, block.first.position)
                if last and block.first_key == self.previous_key:
                    block.common = self.text.compare_from(
                        last, self.previous.position, first, block.first.position
                    ).common
                elif self.previous.rank >= 0:
                    block.common = compare_keyed(
                        self.text, self.previous_key, self.previous.position, block.first_key,
                        block.first.position,
                    ).common
                last, block.inner = first, UNBOUNDED
                if block.last.rank > block.first.rank:
                    last += 1
                    block.inner = self.text.compare_from(
                        first, block.first.position, last, block.last.position
                    ).common
                    if block.inner < WORD_LETTERS:
                        block.last_key = self.text.key_from(last, block.last.position)
                self.previous, self.previous_key = block.last, block.last_key
            begun += size


cdef inline int64_t joined_position(ShardReader shard, int64_t position) noexcept nogil:
    return position + (shard.forward_shift if position < shard.strand else shard.reverse_shift)


cdef inline int64_t own_position(ShardReader shard, int64_t position) noexcept nogil:
    cdef bint is_forward = position < shard.forward_shift + shard.strand
    return position - (shard.forward_shift if is_forward else shard.reverse_shift)


cdef inline void take_known(ShardBlock* block, Suffix known) noexcept nogil:
    if block.first.rank == known.rank:
        block.first = known
    if block.last.rank == known.rank:
        block.last = known
