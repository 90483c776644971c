"""The framing of a part: checksummed records, each a list of columns of natural numbers."""

import struct
from collections.abc import Sequence
from enum import IntEnum
from typing import Any

import numpy as np
from isal.isal_zlib import crc32
from numpy.typing import NDArray

from wheelermap_cli.errors import DataError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.source import Source

Column = NDArray[np.integer[Any]]

_NAME = b"wheelermap part "
MAGIC = _NAME + b"1\n"

# The size of the body (a kind, then columns), twice so that a damaged one claims no memory, and
# the body's CRC-32.
_RECORD = struct.Struct("<QQI")
_COLUMN = struct.Struct("<BQ")  # bytes per number, and how many
MOST = 1 << 48  # no count comes near it, and sums over shards cannot overflow
_MOST_STORED = 1 << 62  # a path's name may claim coordinates of 18 digits


class Kind(IntEnum):
    REQUEST = 1
    READS = 2
    SEEDS = 3
    END = 4
    PLACE_NAMES = 5  # follows the request of a query that visits occurrences
    MORE_SEEDS = 6  # its first seed is the last of the record before


def pack_record(kind: Kind, columns: Sequence[Column]) -> bytes:
    pieces = [bytes([kind])]
    for column in columns:
        narrowest = np.min_scalar_type(column.max(initial=0)).newbyteorder("<")
        pieces += _COLUMN.pack(narrowest.itemsize, len(column)), column.astype(narrowest).tobytes()
    body = b"".join(pieces)
    return _RECORD.pack(len(body), len(body), crc32(body)) + body


class RecordReader:
    """Holds the next record in `kind` and `columns`. Only END may end the file."""

    def __init__(self, source: Source) -> None:
        self.name = source.name
        self.taken = 0
        self._source = source
        magic = source.read(len(MAGIC))
        if MAGIC.startswith(magic):
            self._advance()
        elif magic.startswith(_NAME):
            raise DataError(f"{self.name}: is a part from another version of wheelermap")
        else:
            seems = sniff.describe(source.head) or "text"
            raise DataError(f"{self.name}: seems to be {seems}, not a part from `query --partial`")

    def take(self, kind: Kind, width: int) -> list[Column]:
        """The columns of the next record, which must be as described."""
        columns = self.columns
        self.require(self.kind == kind and len(columns) == width)
        self.taken += 1
        if kind == Kind.END:
            self.require(not self._source.read(1), "data follow its end")
        else:
            self._advance()
        return columns

    def require(self, holds: object, otherwise: str = "its records do not fit together") -> None:
        if not holds:
            raise DataError(f"{self.name}: is damaged ({otherwise}); run its query again")

    def _advance(self) -> None:
        size, size_again, checksum = _RECORD.unpack(self._read(_RECORD.size))
        self.require(0 < size == size_again < MOST, "a record's size is wrong")
        body = self._read(size)
        self.require(crc32(body) == checksum, "a record does not match its checksum")
        self.kind = body[0]
        self.columns: list[Column] = []
        place = 1
        while place < size:
            self.require(place + _COLUMN.size <= size)
            width, count = _COLUMN.unpack_from(body, place)
            place += _COLUMN.size
            self.require(width in (1, 2, 4, 8) and place + width * count <= size)
            column = np.frombuffer(body, f"<u{width}", count, place)
            self.require(width < 8 or column.max(initial=0) < _MOST_STORED)
            self.columns.append(column)
            place += width * count

    def _read(self, size: int) -> bytes:
        data = self._source.read(size)
        if len(data) < size:
            raise DataError(f"{self.name}: is cut short; run its query again")
        return data
