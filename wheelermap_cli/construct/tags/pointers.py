"""Writes the pointers between large nodes that `index/tags/_pointers.pxd` describes."""

from collections.abc import Iterable

import numpy as np

from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.array_types import Integers

_TARGET, _SOURCE = 0, 1


def write_pointers(
    out: IndexWriter, name: str, tables: Iterable[Integers], nodes: int, scratch: Scratch
) -> None:
    """`tables` have the columns target, source, run and value."""
    by_source = scratch.sorted_by(_SOURCE, tables, 0, nodes)
    columns = {field: scratch.column() for field in ("sources", "runs", "values")}
    group_sizes = scratch.zeros(np.int64, nodes)
    for table in scratch.sorted_by(_TARGET, by_source, 0, nodes):
        np.add.at(group_sizes, table[:, _TARGET], 1)
        for column, values in zip(columns.values(), table.T[1:], strict=True):
            column.append(values)
    out.packed(f"{name}/groups", out.running_sums(group_sizes))
    out.maxima(f"{name}/maxima", columns["values"])
    for field, column in columns.items():
        out.packed_and_discarded(f"{name}/{field}", column)
