"""The forms of GFA that must be read."""

import bz2
import gzip
import logging
import lzma

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading import read
from spelling import TAG_KINDS, gfa, gfa_texts, spell, spell_gfa, texts

from wheelermap_cli.files import line_blocks
from wheelermap_cli.tagging.extract import read_pangenome

SEGMENTS = ("S 1 ACG", "S 2 T", "S 3 GGA")
CLEAN = gfa("H VN:Z:1.1", *SEGMENTS, "L 1 + 2 + 0M", "P a#1#c 1+,2+,3- *", "W b 2 c 0 6 >1>3")


def test_a_small_graph_by_hand():
    assert spell(read(gfa(*SEGMENTS, "P p 2+,1- *"))) == [
        ("p", [[("T", "2+:0"), ("C", "1-:0"), ("G", "1-:1"), ("T", "1-:2")]])
    ]


@given(gfa_texts(), st.sampled_from(TAG_KINDS), st.sampled_from([1, 7, 1 << 20]))
def test_any_graph_spells_what_the_definition_does(text, tag, block_size):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(line_blocks, "BLOCK_SIZE", block_size)
        assert spell(read(text, tag=tag)) == spell_gfa(text, tag)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("\n", "\r\n"),
        "\ufeff" + CLEAN,
        "\n\n" + CLEAN.replace("\n", "\n \n"),
        CLEAN.rstrip(),
        CLEAN.replace("\n", " \t\n"),
        CLEAN.replace("\n", "\n  "),
        CLEAN.replace("ACG", "acg"),
        CLEAN.replace("\nP", "\n\ufeffP"),
        gzip.compress(CLEAN[:30].encode()) + gzip.compress(CLEAN[30:].encode()),
        bz2.compress(CLEAN.encode()),
        lzma.compress(CLEAN.encode()),
        "# a comment\n" + CLEAN + "#P\tnot\t1+\n",
        CLEAN.replace("H\tVN:Z:1.1\n", ""),
        CLEAN + "H\tRS:Z:a\nH\n",
        CLEAN.replace("\n", "\txx:Z:a b\tyy:i:1\n"),
        gfa("X 1 2", "C 1 + 2 + 0 1M", "J 1 + 3 + *", "Something else") + CLEAN,
        CLEAN.replace("\t*", ""),
        CLEAN.replace("\t*", "\t3M,1M,3M"),
        CLEAN.replace("0M", "*"),
        CLEAN.replace("\t0M", ""),
        CLEAN + gfa("S unused *", "L 2 + 1 + 1M", "L unknown + 1 + 5M"),
    ],
    ids=range(21),
)
def test_harmless_differences_change_nothing(content):
    assert spell(read(content)) == spell_gfa(CLEAN)


def test_the_log_counts_the_paths_of_each_kind_and_the_unknown_lines(caplog):
    with caplog.at_level(logging.INFO, "wheelermap"):
        read(CLEAN + gfa("W b 1 c 0 1 >2", "X what"))
    assert "3 paths: 1 from P lines, 2 from W lines" in caplog.text
    assert "1 line of other types" in caplog.text


@pytest.mark.parametrize(
    "name", ["0", "007", str(2**70), "a,b", "a;b", "a+b", "x-", "+x", "chr1:5-9", "p", "n" * 5000]
)
def test_a_segment_keeps_any_legal_name(name):
    text = gfa("S 7 C", f"S {name} AG", f"P p {name}+,7+,{name}- *", f"W s 0 c 0 2 <{name}")
    (_, [path]), (_, [walk]) = spell(read(text, tag="node"))
    assert [tag for _, tag in path] == [f"{name}+"] * 2 + ["7+"] + [f"{name}-"] * 2
    assert walk == [("C", f"{name}-"), ("T", f"{name}-")]


def test_many_names_stay_apart():
    names = [
        f"{prefix}{number << shift}"
        for number in range(3000)
        for prefix, shift in [("", 0), ("s", 20)]
    ]
    text = gfa("W s 0 c * * >" + "<".join(reversed(names)), *(f"S {name} A" for name in names))
    assert spell(read(text)) == spell_gfa(text)


def test_a_segment_of_megabases_keeps_its_gap_in_place():
    pangenome = read(gfa("S 1 AC" + "N" * 3_000_000 + "RYGT", "P p 1+ *"))
    assert pangenome.segment_starts.tolist() == [0, 3_000_006]
    assert pangenome.bases[[0, 1, -2, -1]].tolist() == [0, 1, 2, 3]
    assert (pangenome.bases[2:-2] == 4).all()


@pytest.mark.parametrize(
    ("name", "sample"),
    [("x", "x"), ("a#c", "a"), ("a#1#c", "a"), ("a#1#c#0", "a"), ("a#1#c:5-9", "a"), ("#[", "")],
)
def test_path_names_are_opaque(name, sample):
    text = gfa(*SEGMENTS, f"P {name} 2+ *")
    assert spell(read(text, tag="sample")) == [(name, [[("T", sample)]])]
    assert spell(read(text, tag="path")) == [(name, [[("T", name)]])]


def test_walks_are_named_by_their_fields(caplog):
    walks = ["W s 1 c 0 1 >2", "W s 1 c 10 11 >2", "W s 1 d * * >2", "W * 0 e 5 * >2"]
    paths = spell(read(gfa(*SEGMENTS, *walks), tag="sample"))
    assert [name for name, _ in paths] == ["s#1#c", "s#1#c[10]", "s#1#d", "*#0#e[5]"]
    assert [walks[0][0][1] for _, walks in paths] == ["s", "s", "s", "*"]
    assert not caplog.text


def test_a_jump_ends_a_walk_but_not_the_path():
    text = gfa(*SEGMENTS, "L 2 + 3 + 1M", "P p 1+,2+;3+;1- *")
    assert texts(read(text)) == [("p", "ACGT;GGA;CGT")]


@pytest.mark.parametrize("column", ["0M,0M", "*,0M", "0M", "0M,12J", ".,-3J", "3M,1M,3M", "n:Z:4M"])
def test_these_columns_state_no_overlap(column, caplog):
    assert texts(read(gfa(*SEGMENTS, f"P p 1+,2+;3+ {column}"))) == [("p", "ACGT;GGA")]
    assert not caplog.text


def test_rules_may_be_nested_reversed_and_late():
    text = gfa("Z s 1 c * * <b>a", "W s 2 c * * >b", "Q b >a<3", "Q a >1>2", *SEGMENTS)
    assert texts(read(text)) == [("s#1#c", "GGAACGTACGT"), ("s#2#c", "ACGTTCC")]


@pytest.mark.parametrize("empty", ["P e  *", "P e * *", "P e ", "W e 0 c 0 0 *", "W e 0 c 0 0 "])
def test_an_empty_path_is_skipped_with_a_warning(empty, caplog):
    assert spell(read(gfa(empty) + CLEAN)) == spell_gfa(CLEAN)
    assert "is empty and was skipped" in caplog.text


def test_two_paths_of_one_name_are_kept_with_a_warning(caplog):
    pangenome = read(gfa(*SEGMENTS, "P p 1+ *", "P p 2+ *"), tag="path")
    assert texts(pangenome) == [("p", "ACG"), ("p", "T")]
    assert list(pangenome.labels) == [b"p"]
    assert "several paths are named 'p'" in caplog.text


def test_a_walk_that_contradicts_its_ends_is_kept_with_a_warning(caplog):
    assert texts(read(gfa(*SEGMENTS, "W s 1 c 0 9 >1"))) == [("s#1#c", "ACG")]
    assert "line 4: path 's#1#c' spells 3 bases, but its start and end say 9" in caplog.text


def test_wrong_ends_throughout_are_no_sign_of_a_cut(caplog):
    text = gfa(*SEGMENTS, "W s 1 c 0 4 >1", "W s 2 c 0 2 >2")
    assert spell(read(text.rstrip())) == spell_gfa(text)
    assert "and 1 more" in caplog.text


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ({"include": "#c$"}, ["a#1#c", "b#2#c"]),
        ({"exclude": "^(a|bad)"}, ["b#2#c"]),
        ({"include": "a", "exclude": "bad"}, ["a#1#c"]),
    ],
)
def test_filters_choose_paths_before_they_are_judged(options, kept):
    assert [name for name, _ in spell(read(CLEAN + gfa("P bad 9+ *"), **options))] == kept


def test_only_visited_segments_are_kept():
    assert list(read(CLEAN, include="^b").segment_names) == [b"1", b"3"]


def test_public_forms(public_data):
    files = [*(public_data / "gfa-forms").glob("*.gfa"), public_data / "DRB1-3123.gfa.gz"]
    assert len(files) == 7
    for file in files:
        data = file.read_bytes()
        text = (gzip.decompress(data) if file.suffix == ".gz" else data).decode()
        assert spell(read_pangenome(file)) == spell_gfa(text), file
