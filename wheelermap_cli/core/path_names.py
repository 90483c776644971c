"""What a path's name says of the contig that it is a part of."""

import re
from typing import NamedTuple, Self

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


class Piece(NamedTuple):
    """The stretch of a contig that a path spells."""

    contig: bytes
    start: int
    end: int
    path: bytes

    @classmethod
    def of(cls, path: bytes, length: int) -> Self:
        """A name without a range, or with one that does not fit, is a contig's own."""
        if (part := range_in(path)) and (start := part.offset(length)) is not None:
            return cls(part.contig, start, start + length, path)
        return cls(path, 0, length, path)

    @property
    def length(self) -> int:
        return self.end - self.start


def range_in(name: bytes) -> Range | None:
    if not (found := _RANGE.fullmatch(name)):
        return None
    start, *end = (int(number.replace(b",", b"")) for number in found.groups()[1:] if number)
    return Range(found[1], start, end[0] if end else None)


def without_range(name: bytes) -> bytes:
    return part.contig if (part := range_in(name)) else name


def name_matches(pattern: str | re.Pattern[str], path: bytes) -> bool:
    """A pattern that is found in a contig's name takes all its pieces."""
    names = {path, without_range(path)}
    return any(re.search(pattern, name.decode(errors="surrogateescape")) for name in names)
