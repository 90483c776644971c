"""The segments of an index, and the parts of them that stretches of the haplotypes cover."""

from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.graph._haplotypes cimport (
    SHARD_SHIFT, Haplotypes, Range, Step, clipped, within_shard,
)
from wheelermap_cli.index.graph._tag_names cimport TagNames
from wheelermap_cli.index.graph._walks cimport Walks

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings


cdef struct Span:
    int64_t stretch  # the number of the one that it is a part of
    int64_t segment  # among those of all shards
    int64_t start  # among the bases of all segments, each forwards
    int64_t end
    int64_t is_reverse


SPAN = np.dtype([(name, np.int64) for name in "stretch segment start end is_reverse".split()])


def stored_names(TagNames names not None):
    """Of the segments, or of the labels."""
    starts = names.starts.read(slice(0, len(names.starts))).clip(0, len(names.data))
    return ByteStrings(np.asarray(names.data), np.maximum.accumulate(starts))


def segment_lengths(Walks walks not None):
    return np.diff(walks.segment_starts.read(slice(0, len(walks.segment_starts))))


def spans_of(
    Haplotypes haplotypes not None,
    const int64_t[::1] first_segments,
    const int64_t[::1] first_bases,
    const int64_t[::1] positions,
    const int64_t[::1] sizes,
):
    """A span for each step of each stretch, in order.

    `first_segments` is of each shard and `first_bases` of each segment, both with their end.
    """
    cdef Vector spans = Vector(SPAN, 4 * len(positions) + 1)
    cdef Vector steps = Vector(f"V{sizeof(Step)}")
    cdef int64_t stretch, number, shard, segment, base, length
    cdef Range text, part
    cdef Step step
    if len(positions) != len(sizes):
        raise ValueError("each stretch needs a size")
    with nogil:
        for stretch in range(positions.shape[0]):
            text = Range(positions[stretch], positions[stretch] + sizes[stretch])
            text, steps.size = clipped(text.start, text.end, haplotypes.walk_around(text.start)), 0
            if text.start < text.end and (shard := text.start >> SHARD_SHIFT) >= 0:
                haplotypes.add_steps(text, 0, steps)
            for number in range(steps.size):
                step = (<Step*>steps.data)[number]
                segment = first_segments[shard] + (within_shard(step.handle) >> 1)
                segment = min(segment, first_segments[shard + 1] - 1)
                base = first_bases[segment]
                length = first_bases[segment + 1] - base
                part = clipped(-step.start, text.end - text.start - step.start, Range(0, length))
                if step.handle & 1:
                    part = Range(length - part.end, length - part.start)
                if part.start < part.end:
                    (<Span*>extend(spans, 1))[0] = Span(
                        stretch, segment, base + part.start, base + part.end, step.handle & 1
                    )
    return spans.array()
