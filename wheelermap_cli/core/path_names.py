"""What a path's name says of the contig that it is a part of."""

import re
from typing import NamedTuple

_NUMBER = rb"(\d{1,18}|\d{1,3}(?:,\d{3}){1,5})"
_RANGE = re.compile(rb"(.+)(?:\[%b(?:-%b)?\]|:%b-%b)" % ((_NUMBER,) * 4), re.DOTALL)


class Range(NamedTuple):
    """From `chr1[100]`, `chr1[100-200]` or `chr1:100-200`."""

    contig: bytes
    start: int
    end: int | None

    def offset(self, length: int) -> int | None:
        """Where a path of this length starts, from 0; None if it cannot be this range.

        BED, odgi and vg call the first 100 bases 0-100, and samtools calls them 1-100.
        """
        if self.end is None or self.end - self.start == length:
            return self.start
        return self.start - 1 if self.start and self.end - self.start + 1 == length else None


def range_in(name: bytes) -> Range | None:
    if not (found := _RANGE.fullmatch(name)):
        return None
    start, *end = (int(number.replace(b",", b"")) for number in found.groups()[1:] if number)
    return Range(found[1], start, end[0] if end else None)


def without_range(name: bytes) -> bytes:
    return part.contig if (part := range_in(name)) else name
