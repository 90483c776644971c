"""Tables as columns of arrays, which become tab-separated lines, or a batch in Python."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.files.packing import Text
from wheelermap_cli.output._tables import decoded, spell

_BREAKS_A_LIST = re.compile(rb"[,\x00-\x1f]")


class Texts(NamedTuple):
    """A column of text. Rows may share their bytes."""

    data: NDArray[np.uint8]
    starts: Integers
    ends: Integers

    @classmethod
    def of(cls, strings: ByteStrings) -> Self:
        return cls(strings.data, strings.starts[:-1], strings.starts[1:])

    def take(self, rows: Integers) -> "Texts":
        return Texts(self.data, self.starts[rows], self.ends[rows])


Column = Texts | Integers | NDArray[np.float64]
Table = dict[str, Column]


def list_item(name: bytes) -> bytes:
    """A comma in it becomes %2C, as in GFF3."""
    return _BREAKS_A_LIST.sub(lambda found: b"%%%02X" % found[0][0], name)


def comma_lists(items: Texts, owners: Integers, count: int) -> Texts:
    """For each of `count` rows, the items that it owns, or `.`. The owners must not fall."""
    spelled = spell([items, b","], len(owners))
    bounds = spelled.starts[np.append(0, np.cumsum(np.bincount(owners, minlength=count)))]
    is_empty, dot = bounds[:-1] == bounds[1:], len(spelled.data)
    return Texts(
        np.append(spelled.data, np.uint8(ord("."))),
        np.where(is_empty, dot, bounds[:-1]),
        np.where(is_empty, dot + 1, bounds[1:] - 1),
    )


def header_of(titles: Iterable[str]) -> bytes:
    return "\t".join(titles).encode() + b"\n"


def lines_of(columns: Iterable[Column]) -> Text:
    first, *others = columns
    parts: list[bytes | Column] = [first]
    for column in others:
        parts += [b"\t", column]
    return spell(
        [*parts, b"\n"], len(first.starts if isinstance(first, Texts) else first)
    ).data.data


def with_columns(pieces: Iterable[Text], columns: Sequence[Column]) -> Iterator[Text]:
    """The same pieces of whole lines, with more columns at the end of each line."""
    done = 0
    for piece in pieces:
        letters = np.frombuffer(piece, np.uint8)
        ends = np.flatnonzero(letters == ord("\n"))
        rows, done = np.arange(done, done + len(ends)), done + len(ends)
        lines = Texts(letters, np.append(0, ends + 1)[:-1], ends)
        yield lines_of([lines, *(column.take(rows) for column in columns)])


def as_arrays(table: Table) -> dict[str, NDArray[Any]]:
    return {title: decoded(own) if isinstance(own, Texts) else own for title, own in table.items()}
