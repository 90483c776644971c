"""Multiple alignments, read with --msa."""

import re

from hypothesis import given
from hypothesis import strategies as st
from plain_variants import fasta_text
from reading import read, refusal
from spelling import spell, texts


@st.composite
def alignments(draw):
    width = draw(st.integers(1, 14))
    first = draw(st.text("ACGT", min_size=width, max_size=width))
    changes = st.lists(st.tuples(st.integers(0, width - 1), st.sampled_from("ACGTacgtNR--..")))
    rows = [dict(enumerate(first)) | dict(draw(changes)) for _ in range(draw(st.integers(0, 4)))]
    rows = ["".join(row.values()) for row in rows]
    gap = draw(st.integers(0, width))  # a column that no row has
    return {f"r{n}": row[:gap] + "-" + row[gap:] for n, row in enumerate([*rows, first])}


@given(alignments())
def test_a_path_is_its_row_without_gaps_and_a_tag_tells_its_column(rows):
    cells = {
        name: [(c, re.sub("[^ACGT]", "N", x.upper())) for c, x in enumerate(row) if x not in "-."]
        for name, row in rows.items()
    }
    paths = spell(read(fasta_text(rows), msa=True))
    assert [name for name, _ in paths] == [name for name in rows if cells[name]]
    tags = {}
    for name, [walk] in paths:
        for cell, (base, tag) in zip(cells[name], walk, strict=True):
            first, offset = re.fullmatch(r"(\d+)_[1-5]\+:(\d+)", tag).groups()
            assert (int(first) + int(offset), base) == cell
            assert tags.setdefault(cell, tag) == tag
    assert len(set(tags.values())) == len(tags)


def test_a_segment_runs_on_while_the_same_rows_have_it():
    pangenome = read(">a\nACGG-AT\n>b\nACTT-AT\n>c\n-------\n", msa=True)
    assert list(pangenome.segment_names) == [b"0_1", b"2_1", b"2_2", b"5_1"]
    assert texts(pangenome) == [("a", "ACGGAT"), ("b", "ACTTAT")]


def test_rows_of_different_lengths_are_refused():
    assert "'b' has 3 columns and the first row has 4" in refusal(">a\nAC-T\n>b\nACT\n", msa=True)


def test_a_read_matches_across_a_gap_only_with_msa(run, tmp_path):
    left, right = "GATTACAGGCTTAACGTCCATG", "TTGACCGGTAAGCTCATAGGCA"
    (rows := tmp_path / "rows").write_text(f">a\n{left}---{right}\n>b\n{left}CCC{right}\n")
    built = run("build", rows, "--msa", "-o", tmp_path / "index")
    found = run("query", tmp_path / "index", "-", stdin=f">read\n{left}{right}\n")
    assert found.stdout.splitlines()[1:] == ["read\t0\t44\t1\t0_1+:0"]
    assert "warning" not in built.stderr
    plain = run("extract-tags", rows, "-o", tmp_path / "tags")
    assert re.search("warning: .*'a' has gaps.*--msa", plain.stderr)
