"""Numbers are spelled right, and text comes in pieces of bounded size."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sharding import Comparison

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.files.packing import Output
from wheelermap_cli.output import _lines
from wheelermap_cli.output._lines import ReadColumns
from wheelermap_cli.output._tsv import LetterLines
from wheelermap_cli.shards import pooling

EDGES = [sign * 10**power + step for power in range(19) for sign in (1, -1) for step in (-1, 0, 1)]


@given(st.lists(st.integers(-(2**63), 2**63 - 1)))
def test_numbers(drawn):
    numbers = [*drawn, *EDGES, -(2**63), 2**63 - 1, *range(0, 10**8, 99_991)]
    reads = ReadColumns(ByteStrings.of([b"r"]), np.array([0, 1]))
    (line,) = LetterLines(reads, 0, np.array([numbers]))
    assert bytes(line).decode() == "\t".join(map(str, ["r", 0, *numbers])) + "\n"


@pytest.mark.parametrize("index", ["index-0", "folder"])
def test_long_walks_come_in_small_pieces(run, tmp_path, monkeypatch, index):
    """One seed has 101 tags, each with a walk of 100 steps."""
    segments = "".join(f"S\t{n}\tA\n" for n in range(200))
    walk = "".join(f">{n}" for n in range(200))
    graph, reads = tmp_path / "graph.gfa", tmp_path / "reads.fa"
    graph.write_text(f"{segments}S\tc\tC\nW\ta\t0\tc\t*\t*\t{walk}\nW\tb\t0\tc\t*\t*\t>c\n")
    reads.write_text(f">r\n{'A' * 100}\n")
    sharded = Comparison(run, tmp_path, graph, 2, tag="position")
    expected, sizes = sharded.succeed("query", index, reads, "--format", "gaf"), []
    for module in (_lines, pooling):
        monkeypatch.setattr(module, "PIECE_BYTES", 1000)
    assert sharded.pooled(reads, "--format", "gaf") == expected
    monkeypatch.setattr(Output, "pack", lambda _, text: sizes.append(len(text)) or text)
    assert sharded.succeed("query", index, reads, "--format", "gaf") == expected
    assert expected.count("\n") == 101 and max(sizes) < 1500
