"""Turns sorted suffixes of the dictionary into sorted suffixes of the text, in blocks.

Text suffixes sort first by the rest of the phrase that owns them. Those with an equal rest form a
*group*, and sort by the suffix of the parse that follows. Where a group has one tag and one
preceding letter, as most do, it becomes one block and its occurrences are never visited.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.core._heap cimport Keyed, heap_pop, heap_push, heap_replace_top, heap_top
from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.construct.runs._blocks cimport UNBOUNDED, Block
from wheelermap_cli.construct.suffixes._minima cimport Minima, range_minimum
from wheelermap_cli.construct.suffixes._phrases cimport Occurrence

import numpy as np

from wheelermap_cli.construct.runs import blocks as block_types


cpdef enum:
    DIRECTORY_BITS = 6

cdef int64_t AHEAD = 6


cdef struct Phrase:
    int64_t start
    int64_t owned
    int64_t first_tagged


cdef struct TaggedPhrase:
    Occurrence first
    Occurrence last
    int64_t pieces  # where its (offset, tag) pairs start among the keys
    int64_t piece_count
    uint32_t list_start
    uint32_t count
    uint32_t common  # the least over its occurrences
    uint32_t preceding


cdef struct Member:
    # The occurrences of one tagged phrase in a group; `next` to `end` are still to come.
    const Occurrence* next
    const Occurrence* end
    const TaggedPhrase* tagged
    int64_t tag
    int64_t letter


cdef struct SortedSuffixes:
    # Of the dictionary: each suffix, and then what it shares with the one before.
    const void* pairs
    int64_t last
    bint wide


cdef inline int64_t item(SortedSuffixes order, int64_t index) noexcept nogil:
    if order.wide:
        return (<const int64_t*>order.pairs)[index]
    return (<const uint32_t*>order.pairs)[index]


cdef inline int64_t suffix_at(SortedSuffixes order, int64_t rank) noexcept nogil:
    return item(order, 2 * min(rank, order.last))


cdef inline int64_t common_before(SortedSuffixes order, int64_t rank) noexcept nogil:
    return item(order, 2 * rank + 1)


cdef inline uint32_t saturated(int64_t letters) noexcept nogil:
    return min(letters, UNBOUNDED)


@cython.final
cdef class SuffixStream:
    cdef const uint8_t[::1] dictionary
    cdef const uint32_t[::1] directory
    cdef const Phrase[::1] phrases
    cdef const TaggedPhrase[::1] tagged_phrases
    cdef const int64_t[::1] keys
    cdef const Occurrence[::1] occurrences
    cdef Minima parse_common
    cdef int64_t size, slope
    cdef bint one_by_one

    def __init__(
        self, dictionary, directory, phrases, tagged_phrases, keys, occurrences,
        Minima parse_common not None, int64_t slope, bint one_by_one,
    ):
        """`one_by_one` gives blocks of one."""
        self.dictionary, self.size = dictionary, len(dictionary)
        self.directory, self.phrases, self.tagged_phrases = directory, phrases, tagged_phrases
        self.keys, self.occurrences, self.parse_common = keys, occurrences, parse_common
        self.slope, self.one_by_one = slope, one_by_one

    def blocks(self, pairs, int64_t start, int64_t end):
        """The blocks of every group whose first suffix of the dictionary is in start:end."""
        if len(pairs) != 2 * self.size:
            raise ValueError("the sorted suffixes do not fit the dictionary")
        cdef const uint8_t[::1] memory = pairs.view(np.uint8)
        cdef SortedSuffixes order = SortedSuffixes(&memory[0], self.size - 1, pairs.itemsize == 8)
        cdef Vector blocks = Vector(block_types.BLOCK, end - start)
        cdef Vector members = Vector(f"V{sizeof(Member)}"), heap = Vector(f"V{sizeof(Keyed)}")
        cdef int64_t rank = start, suffix, common = 0, rest = 0, previous_rest = 0
        cdef int64_t group_common = 0, to_next_phrase = 0
        cdef const Phrase* phrase
        cdef bint started = False
        with nogil:
            while rank < self.size and (rank < end or members.size):
                self.prefetch_ahead(order, rank)
                suffix = suffix_at(order, rank)
                phrase = self.phrase_of(suffix)
                common = min(common, common_before(order, rank))
                if is_owned(phrase, suffix):
                    if not started:
                        previous_rest = self.look_back(order, rank, &common)
                        started = True
                    rest = phrase[1].start - 1 - suffix
                    if rest != previous_rest or common < rest:
                        self.emit_group(members, heap, group_common, to_next_phrase, blocks)
                        if rank >= end:
                            break
                        group_common = max(0, min(common, rest, previous_rest))
                        to_next_phrase = phrase.start + phrase.owned - suffix
                        self.add_members(phrase, suffix, members)
                    elif members.size:
                        self.add_members(phrase, suffix, members)
                    previous_rest, common = rest, self.size
                rank += 1
            self.emit_group(members, heap, group_common, to_next_phrase, blocks)
        return blocks.array()

    cdef inline const Phrase* phrase_of(self, int64_t suffix) noexcept nogil:
        cdef const Phrase* phrase = &self.phrases[self.directory[suffix >> DIRECTORY_BITS]]
        while phrase[1].start <= suffix:
            phrase += 1
        return phrase

    cdef inline void prefetch_ahead(self, SortedSuffixes order, int64_t rank) noexcept nogil:
        """Each look-up of a suffix depends on the one before, so each gets its own head start."""
        cdef int64_t suffix = suffix_at(order, rank + 4 * AHEAD)
        cdef const TaggedPhrase* tagged
        prefetch(&self.directory[suffix >> DIRECTORY_BITS])
        prefetch(&self.dictionary[suffix] - 1)
        suffix = suffix_at(order, rank + 3 * AHEAD)
        prefetch(&self.phrases[self.directory[suffix >> DIRECTORY_BITS]])
        prefetch(&self.phrases[self.directory[suffix >> DIRECTORY_BITS]] + 2)
        suffix = suffix_at(order, rank + 2 * AHEAD)
        tagged = &self.tagged_phrases[self.phrase_of(suffix).first_tagged]
        prefetch(tagged)
        prefetch(tagged + 1)
        tagged = &self.tagged_phrases[self.phrase_of(suffix_at(order, rank + AHEAD)).first_tagged]
        prefetch(&self.keys[tagged.pieces])
        prefetch(&self.keys[tagged.pieces] + 2 * tagged.piece_count - 1)

    cdef int64_t look_back(
        self, SortedSuffixes order, int64_t rank, int64_t* common
    ) noexcept nogil:
        """The length of the last owned suffix before `rank` (or -1), and their common prefix."""
        cdef const Phrase* phrase
        common[0] = self.size
        while rank:
            common[0] = min(common[0], common_before(order, rank))
            rank -= 1
            phrase = self.phrase_of(suffix_at(order, rank))
            if is_owned(phrase, suffix_at(order, rank)):
                return phrase[1].start - 1 - suffix_at(order, rank)
        return -1

    cdef int add_members(
        self, const Phrase* phrase, int64_t suffix, Vector members
    ) except -1 nogil:
        cdef int64_t number, offset = suffix - phrase.start
        cdef const TaggedPhrase* tagged
        cdef Member* member
        for number in range(phrase.first_tagged + 1, phrase[1].first_tagged):
            prefetch(&self.keys[self.tagged_phrases[number].pieces])
        for number in range(phrase.first_tagged, phrase[1].first_tagged):
            tagged = &self.tagged_phrases[number]
            member = <Member*>extend(members, 1)
            member.tagged = tagged
            member.next = &self.occurrences[tagged.list_start]
            if tagged.count == 1:  # its copy is in the cache
                member.next = &tagged.first
            member.end = member.next + tagged.count
            member.tag = self.tag_at(tagged, offset) if offset < phrase.owned else -1
            member.letter = self.dictionary[suffix - 1] - 1 if offset else tagged.preceding
        return 0

    cdef inline int64_t tag_at(self, const TaggedPhrase* tagged, int64_t offset) noexcept nogil:
        cdef const int64_t* piece = &self.keys[tagged.pieces]
        cdef int64_t size = tagged.piece_count, half
        while size > 1:
            half = size >> 1
            piece += 2 * half if piece[2 * half] <= offset else 0
            size -= half
        return piece[1] + self.slope * (offset - piece[0])

    cdef int emit_group(
        self, Vector members, Vector heap, int64_t common, int64_t to_next_phrase, Vector blocks
    ) except -1 nogil:
        cdef Member* group = <Member*>members.data
        cdef int64_t number, size = members.size, count = 0, inner
        cdef const Occurrence* first
        cdef const Occurrence* last
        if size == 0:
            return 0
        members.size = 0
        first, last = &group.tagged.first, &group.tagged.last
        for number in range(size):
            if self.is_single(group) or group[number].tag != group.tag \
                    or group[number].letter != group.letter:
                return self.merge(group, size, heap, common, to_next_phrase, blocks)
            count += group[number].tagged.count
            if group[number].tagged.first.rank < first.rank:
                first = &group[number].tagged.first
            if group[number].tagged.last.rank > last.rank:
                last = &group[number].tagged.last
        if size == 1:
            inner = group.tagged.common
        else:
            inner = range_minimum(self.parse_common, first.rank + 1, last.rank + 1)
        # The inner offset can stay 0: a group shares more than it does with its neighbours.
        (<Block*>extend(blocks, 1))[0] = Block(
            count, group.tag, first.position - to_next_phrase, last.position - to_next_phrase,
            0, saturated(to_next_phrase + inner), saturated(common), group.letter,
        )
        return 0

    cdef inline bint is_single(self, const Member* member) noexcept nogil:
        """LF leads nowhere from the start of a fragment, so each of those needs its own sample."""
        return self.one_by_one or member.letter == OTHER

    cdef int merge(
        self, Member* group, int64_t size, Vector heap, int64_t common, int64_t to_next_phrase,
        Vector blocks,
    ) except -1 nogil:
        """Interleave the members, taking from each as many occurrences as come in a row."""
        cdef int64_t number, rival, inner, inner_offset, previous_rank = -1
        cdef const Occurrence* first
        cdef const Occurrence* after
        cdef Member* member
        for number in range(size):
            prefetch(group[number].next)
            heap_push(heap, Keyed(group[number].tagged.first.rank, number))
        while heap.size:
            member, rival = group + heap_top(heap).value, 1LL << 32
            for number in range(1, min(heap.size, 3)):
                rival = min(rival, heap_top(heap)[number].key)
            first, after, inner, inner_offset = member.next, member.next + 1, UNBOUNDED, 0
            while after < member.end and after.rank < rival and not self.is_single(member):
                if after.common < inner:
                    inner, inner_offset = after.common, after - first
                after += 1
            if previous_rank >= 0:
                common = to_next_phrase + range_minimum(
                    self.parse_common, previous_rank + 1, heap_top(heap).key + 1
                )
            (<Block*>extend(blocks, 1))[0] = Block(
                after - first, member.tag,
                first.position - to_next_phrase, (after - 1).position - to_next_phrase,
                inner_offset, saturated(to_next_phrase + inner), saturated(common), member.letter,
            )
            previous_rank, member.next = (after - 1).rank, after
            if after < member.end:
                heap_replace_top(heap, Keyed(after.rank, member - group))
            else:
                heap_pop(heap)
        return 0


cdef inline bint is_owned(const Phrase* phrase, int64_t suffix) noexcept nogil:
    """The last phrase of a fragment owns its terminator too, which stands for the separator."""
    cdef int64_t end = phrase.start + phrase.owned
    return suffix < end or end == phrase[1].start - 1
