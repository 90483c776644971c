"""What the stages of mapping hand to each other; `_records.pxd` explains the fields."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.mapping.pairs.fragments import FragmentModel
from wheelermap_cli.query.records import Records

Mask = NDArray[np.bool_]

MAX_MAPQ = 60
CONFIDENT_MAPQ = 30


def _record(integers: str, reals: str = "") -> np.dtype[np.void]:
    fields = [(name, "i8") for name in integers.split()]
    return np.dtype(fields + [(name, "f8") for name in reals.split()])


HIT = _record("read start end position graph_mapq", "rarity copies")
SEED_EVIDENCE = _record("letters rare_letters crowded_places")
STEP = _record("handle start end")
ALIGNMENT = _record(
    "read start end position end_position text_letters first_step end_step first_edit end_edit "
    "matches edits score mapq fragment has_poor_end ties is_secondary"
)
WINDOW = _record("record start end text_start text_end score doubt anchor_start anchor_end")


class Alignments(NamedTuple):
    """Those of one batch, by read: the best alignment, further pieces, and secondary ones."""

    records: Records
    steps: Records
    edits: NDArray[np.int64]
    fragments: FragmentModel | None = None  # with which the batch was paired

    @property
    def is_primary(self) -> Mask:
        return np.diff(self.records["read"], prepend=-1) > 0

    def revised(self, is_redone: Mask, again: Self) -> Self:
        """With those of `again` in place of its own, for the reads that were redone."""
        kept = self.records.compress(~is_redone[self.records["read"]])
        return self._replace(records=kept).with_added(again)

    def with_added(self, other: Self) -> Self:
        """Each read's own come first."""
        records = joined([self.records, self._moved_behind(other)])
        return self._followed_by(other, records.take(np.argsort(records["read"], kind="stable")))

    def without_secondaries(self) -> Self:
        return self._replace(records=self.records.compress(self.records["is_secondary"] == 0))

    def replaced(self, numbers: NDArray[np.int64], better: Self) -> Self:
        """With those of `better` in place of the records that have these numbers."""
        records = joined([self.records])
        records[numbers] = self._moved_behind(better)
        return self._followed_by(better, records)

    def _moved_behind(self, other: Self) -> Records:
        moved = other.records.copy()
        for part, size in (("step", len(self.steps)), ("edit", len(self.edits))):
            moved[f"first_{part}"] += size
            moved[f"end_{part}"] += size
        return moved

    def _followed_by(self, other: Self, records: Records) -> Self:
        steps, edits = joined([self.steps, other.steps]), np.append(self.edits, other.edits)
        return self._replace(records=records, steps=steps, edits=edits)


def joined(parts: list[Records]) -> Records:
    """As `np.concatenate`, which would copy a field at a time."""
    return np.concatenate([part.view(np.uint8) for part in parts]).view(parts[0].dtype)
