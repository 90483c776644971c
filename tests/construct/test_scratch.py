"""Columns and sorting on disk, against lists in memory."""

import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wheelermap_cli.construct.scratch import Scratch

numbers = st.integers(0, 9) | st.integers(0, 2**62)
pieces = st.lists(st.lists(numbers, max_size=30), max_size=6)


@given(pieces, st.integers(1, 8))
def test_a_column_gives_back_even_chunks(appended, chunk_size):
    with tempfile.TemporaryDirectory() as folder:
        column = Scratch(Path(folder), chunk_size).column()
        for values in appended:
            column.append(np.array(values, np.int64))
        expected = [value for values in appended for value in values]
        starts = range(0, len(expected), chunk_size)
        assert [chunk.tolist() for chunk in column] == [
            expected[s : s + chunk_size] for s in starts
        ]
        assert (len(column), column.maximum) == (len(expected), max(expected, default=0))


@given(pieces, st.integers(1, 8))
def test_sorting_on_disk_is_stable_and_leaves_no_files(keys, chunk_size):
    serials = iter(range(1000))
    tables = [[[next(serials), key] for key in piece] for piece in keys]
    with tempfile.TemporaryDirectory() as folder:
        arrays = (np.array(table, np.int64).reshape(-1, 2) for table in tables)
        chunks = Scratch(Path(folder), chunk_size).sorted_by(1, arrays, 0, 2**62 + 1)
        found = [row for chunk in chunks for row in chunk.tolist()]
        assert found == sorted((row for table in tables for row in table), key=lambda row: row[1])
        assert not list(Path(folder).iterdir())


@given(st.dictionaries(st.integers(0, 40), numbers), st.integers(41, 50), st.integers(1, 8))
def test_pairs_are_spread_to_their_places(values, count, chunk_size):
    with tempfile.TemporaryDirectory() as folder:
        scratch = Scratch(Path(folder), chunk_size)
        column = scratch.spread((np.array([pair]) for pair in values.items()), count)
        assert scratch.unpacked(column).tolist() == [values.get(n, 0) for n in range(count)]


def test_a_failure_stops_the_tasks_beside_it(tmp_path):
    scratch = Scratch(tmp_path, 1)

    def endless():
        for _ in scratch.slices(2**62):
            pass

    with pytest.raises(ZeroDivisionError):
        scratch.side_by_side([endless, lambda: 1 // 0], threads=2)
