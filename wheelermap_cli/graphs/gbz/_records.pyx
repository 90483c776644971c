"""The records of a GBWT, which say where each visit to a node goes next.

A *step* is a node in one direction: twice the node's place among the nodes, plus one in reverse.
Its record numbers the walks' visits to it by *rank*, and lists its *edges* and then, in runs, the
edge that each visit takes. An edge has a target and the rank there of the first visit to take it.

    edges  A: to 30 from rank 5      B: to 32 from rank 0
    runs   A A B A                   so visit 3 goes on to step 30 with rank 7

Record 0 does the same for the starts of the walks. A fault is a ValueError with the cause.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t

from wheelermap_cli.core._vector cimport Vector, extend, push

import numpy as np

cdef int64_t MAX_VISITS = 2**32 - 1

cdef struct Edge:
    int64_t target
    int64_t rank


cdef inline int64_t read_varint(const uint8_t** at, const uint8_t* end) except -1 nogil:
    """Seven bits to a byte, lowest first; a set top bit says that more follow."""
    cdef int64_t value = 0
    cdef int shift = 0
    cdef uint8_t byte
    while at[0] < end and shift < 63:
        byte = at[0][0]
        at[0] += 1
        value |= <int64_t>(byte & 127) << shift
        if byte < 128 and not value >> 61:
            return value
        shift += 7
    raise ValueError("a record has a broken number")


cdef inline int64_t read_run(
    const uint8_t** at, const uint8_t* end, int64_t edge_count, int64_t* edge
) except -1 nogil:
    """Set the edge and return the length. With few edges, one byte holds both if it can."""
    cdef uint32_t byte = at[0][0], length, longest
    if edge_count >= 255:
        edge[0] = read_varint(at, end)
        if edge[0] < edge_count:
            return read_varint(at, end) + 1
    elif edge_count:
        at[0] += 1
        edge[0], length = byte % <uint32_t>edge_count, byte // <uint32_t>edge_count + 1
        longest = 256U // <uint32_t>edge_count
        if length <= longest:
            return length if length < longest else length + read_varint(at, end)
    raise ValueError("a visit takes an edge that its record lacks")


@cython.final
cdef class Records:
    """Creating them checks that each visit comes from exactly one other, so every walk ends.

    `segment_of` gives each node's segment. `visits` counts those of each step. `split_crossing` is
    a step at which some walk enters or leaves a segment midway, or -1. Records of `long_record`
    bytes or more stay decoded: a walk through a collapsed repeat returns to them again and again.
    """

    def __init__(self, records, int64_t offset, segment_of, int64_t long_record):
        cdef int64_t step
        self.data, self.starts, self.segment_of = records.data, records.starts, segment_of
        self.first_handle = 2 * (offset // 2 + 1)
        self.first_record = self.first_handle - offset
        self.step_count = 2 * len(segment_of)
        if len(records) != self.first_record + self.step_count:
            raise ValueError("the records and the nodes' sequences differ in number")
        self.long_record, self.split_crossing = long_record, -1
        self.edges = Vector(f"V{sizeof(Edge)}")
        self.latest, self.kept = Vector(f"V{sizeof(Run)}"), Vector(f"V{sizeof(Run)}")
        self.kept_records, self.kept_starts = Vector(np.int64), Vector(np.int64)
        push(self.kept_starts, 0)
        self.visits = np.zeros(self.step_count, np.uint32)
        cdef uint32_t[::1] visits = self.visits, arrivals = np.zeros_like(self.visits)
        with nogil:
            self.walk_count = self.check(0, arrivals)
            for step in range(self.step_count):
                visits[step] = self.check(self.first_record + step, arrivals)
            for step in range(self.step_count):
                if not visits[step] == arrivals[step] == visits[step ^ 1]:
                    raise ValueError("a node is entered and left unequally often")

    def empty_paths(self):
        """For each path, whether it ends before its first step."""
        cdef Runs runs
        cdef int64_t at, start = 0
        is_empty = np.zeros(self.walk_count, bool)
        self.runs_of(0, &runs)
        for at in range(runs.count):
            is_empty[start : runs.first[at].end] = runs.first[at].target == END
            start = runs.first[at].end
        if (is_empty[::2] != is_empty[1::2]).any():
            raise ValueError("a path differs from its reverse")
        return is_empty[::2]

    cdef int64_t check(self, int64_t record, uint32_t[::1] arrivals) except -1 nogil:
        """Count where a record's visits arrive, in the order of the records; return how many."""
        cdef int64_t at, start = 0, step = record - self.first_record
        cdef bint must_stay = record and not self.enters_segment(step ^ 1)
        cdef bint is_long = self.starts[record + 1] - self.starts[record] >= self.long_record
        cdef Runs runs
        cdef Run run
        if is_long:
            self.decode(record, self.kept)
            push(self.kept_records, record)
            push(self.kept_starts, self.kept.size)
        self.runs_of(record, &runs)
        for at in range(runs.count):
            run = runs.first[at]
            if run.target != END:
                if <uint32_t>(start + run.shift) != arrivals[run.target]:
                    raise ValueError("the ranks of a node's visits overlap or leave a gap")
                if arrivals[run.target] + (run.end - start) > MAX_VISITS:
                    raise ValueError("a node has too many visits")
                arrivals[run.target] += run.end - start
            if must_stay:
                if run.target != (step - 2 if step & 1 else step + 2):
                    self.split_crossing = step
            elif run.target != END and not self.enters_segment(run.target):
                self.split_crossing = run.target
            start = run.end
        return start

    cdef bint enters_segment(self, uint32_t step) noexcept nogil:
        """Whether the node is the first of its segment in this direction."""
        cdef int64_t node = step >> 1
        cdef int64_t before = node + 1 if step & 1 else node - 1
        return (
            not 0 <= before < self.segment_of.shape[0]
            or self.segment_of[before] != self.segment_of[node]
        )

    cdef int runs_of(self, int64_t record, Runs* runs) except -1 nogil:
        """They hold until the next call."""
        cdef const int64_t* records = <int64_t*>self.kept_records.data
        cdef const int64_t* starts = <int64_t*>self.kept_starts.data
        cdef int64_t middle, low = 0, high = self.kept_records.size
        if self.starts[record + 1] - self.starts[record] < self.long_record:
            self.latest.size = 0
            self.decode(record, self.latest)
            runs[0] = Runs(<Run*>self.latest.data, self.latest.size)
            return 0
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if records[middle] <= record else (low, middle)
        runs[0] = Runs(<Run*>self.kept.data + starts[low], starts[low + 1] - starts[low])
        return 0

    cdef int decode(self, int64_t record, Vector runs) except -1 nogil:
        """Append the record's runs."""
        if self.starts[record] == self.starts[record + 1]:
            raise ValueError("a record is empty")
        cdef const uint8_t* at = &self.data[self.starts[record]]
        cdef const uint8_t* end = at + (self.starts[record + 1] - self.starts[record])
        cdef int64_t edge_count = self.read_edges(&at, end)
        cdef Edge* edges = <Edge*>self.edges.data
        cdef int64_t length, edge = 0, rank = 0
        while at < end:
            length = read_run(&at, end, edge_count, &edge)
            if max(rank, edges[edge].rank) + length > MAX_VISITS:
                raise ValueError("a node has too many visits")
            (<Run*>extend(runs, 1))[0] = Run(
                rank + length, edge, edges[edge].target, edges[edge].rank - rank
            )
            edges[edge].rank += length
            rank += length
        return 0

    cdef int64_t read_edges(self, const uint8_t** at, const uint8_t* end) except -1 nogil:
        cdef int64_t rank, target, handle = 0, count = read_varint(at, end)
        self.edges.size = 0
        while self.edges.size < count:
            handle += read_varint(at, end)
            rank = read_varint(at, end)
            target = handle - self.first_handle
            if handle and not 0 <= target < self.step_count:
                raise ValueError("an edge leads to a node that does not exist")
            (<Edge*>extend(self.edges, 1))[0] = Edge(target, rank) if handle else Edge(END, 0)
        self.most_edges = max(self.most_edges, count)
        return count
