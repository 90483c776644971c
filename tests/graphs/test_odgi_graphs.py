"""odgi files, through the built-in reader and through the bindings."""

import gzip
import os
import sys
from importlib.util import find_spec

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from og_writer import words, write_og
from reading import read, refusal
from spelling import gfa, mutations, signs, spell, spell_gfa, texts

from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.graphs.odgi import bindings as odgi_bindings
from wheelermap_cli.tagging.extract import read_pangenome

NODES = {1: "ACGT", 2: "g", 5: "TNA"}
PATHS = [("a#1", [(1, 0), (2, 0), (2, 0), (5, 1)]), (None, [(2, 1)]), ("b#1", [(5, 0), (1, 1)])]
SMALL = write_og(NODES, PATHS)
OTHER_LAYOUT = SMALL[:60] + words(0, 77) + SMALL[76:]
PIECES = [b"", b"\0", b"\1", b"\2", b"\x40", b"\x41", b"\xff", words(2**63), words(2**64 - 1)]

needs_bindings = pytest.mark.skipif(not find_spec("odgi"), reason="odgi's module is not installed")
both_readers = pytest.mark.parametrize(
    "bindings", [False, pytest.param(True, marks=needs_bindings)]
)

# Stands in for an odgi of another layout: one path over one node, after `load` has done its worst.
STAND_IN = """
import os, signal, time
class graph:
    def load(self, path): {load}
    def for_each_handle(self, take): take(7)
    def for_each_path_handle(self, take): take("p")
    def for_each_step_in_path(self, path, take): take(7)
    def get_handle_of_step(self, step): return step
    def get_id(self, node): return node
    def get_is_reverse(self, node): return True
    def get_sequence(self, node): return "AC"
    def get_step_count(self, path): return 1
    def get_path_name(self, path): return path
    def __del__(self): time.sleep(1000)
"""


@pytest.fixture
def install_stand_in(tmp_path, monkeypatch):
    def install(load):
        (tmp_path / "odgi.py").write_text(STAND_IN.format(load=load))
        monkeypatch.syspath_prepend(tmp_path)
        monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)

    return install


@pytest.fixture
def no_bindings(monkeypatch):
    monkeypatch.setitem(sys.modules, "odgi", None)


def as_gfa(nodes, paths):
    lines = [f"P {name} {signs((str(n), r) for n, r in walk)} *" for name, walk in paths if name]
    return gfa(*(f"S {node} {bases}" for node, bases in nodes.items()), *lines)


@st.composite
def graphs(draw):
    increment = draw(st.sampled_from([0, 999, 2**40]))
    ids = st.integers(increment + 1, increment + 20)
    nodes = draw(st.dictionaries(ids, st.text("ACGTNa", max_size=5).map("A".__add__), min_size=1))
    step = st.tuples(st.sampled_from(sorted(nodes)), st.booleans())
    path = st.tuples(st.sampled_from(["x#1", "y", None]), st.lists(step, max_size=20))
    return nodes, [*draw(st.lists(path, max_size=4)), ("last", [draw(step)])], increment


@given(graphs(), st.sampled_from([1, 7, 33, 64]))
def test_any_graph_spells_what_its_gfa_does(graph, least_width):
    nodes, paths, increment = graph
    content = write_og(nodes, paths, increment, least_width)
    assert spell(read(content)) == spell_gfa(as_gfa(nodes, paths))


@both_readers
def test_compression_filters_and_tags_work_as_for_gfa(bindings):
    pangenome = read(gzip.compress(SMALL), tag="sample", exclude="^a", odgi_bindings=bindings)
    assert spell(pangenome) == spell_gfa(as_gfa(NODES, PATHS[1:]), "sample")


@both_readers
def test_every_cut_is_refused(bindings):
    for end in range(4, len(SMALL)):
        assert "is cut" in refusal(SMALL[:end], odgi_bindings=bindings)


def with_word(offset, value):
    return SMALL[:offset] + words(value) + SMALL[offset + 8 :]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (with_word(20, 2**40), "the limit is 2,147,483,646"),
        (with_word(20, 2**31 - 2), "node record 6 of 2,147,483,646"),
        (with_word(36, 2**63), "ends within path record 3"),
        (with_word(60, 2**64 - 1), "ends within node record 1"),
        (with_word(len(SMALL) - 51, 2**62), "but the nodes hold 7"),
        (with_word(len(SMALL) - 51, 1), "path 'b#1': it does not end at its last step"),
        (with_word(len(SMALL) - 43, 2**33), "path 'b#1': a step leads to no node"),
        (with_word(len(SMALL) - 35, 2), "path 'b#1': it has a step that its node lacks"),
        (with_word(len(SMALL) - 11, 2**64 - 1), "ends within path record 2"),
        (SMALL + b"\0", "1 byte after the last path"),
        (SMALL.replace(b"TNA", b"T\0A"), "the sequence of node '5'"),
        (SMALL.replace(b"ACGT", b"A\0GT"), "the sequence of node '1'"),
        (SMALL.replace(b"b#1", b"b\t1"), "holds a tab"),
        (write_og({1: "A", 2: ""}, [("p", [(1, 0), (2, 0)])]), "node '2', which has no sequence"),
        (write_og(NODES, []), "haplotype paths are needed"),
        (write_og({}, []), "haplotype paths are needed"),
    ],
    ids=range(16),
)
def test_false_claims_are_refused(content, cause):
    assert cause in refusal(content)


@settings(max_examples=6 * settings().max_examples)
@given(content=mutations(SMALL, PIECES))
def test_a_mutated_file_gives_a_result_or_one_line(content):
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setitem(sys.modules, "odgi", None)
            pangenome = read(content)
    except DataError as error:
        assert "input: " in str(error) and str(error).isprintable()
    else:
        assert all(walks for _, walks in spell(pangenome))


def test_another_layout_is_named(no_bindings):
    assert "layout from before v0.5" in refusal(OTHER_LAYOUT)


def test_missing_bindings_are_named(no_bindings):
    with pytest.raises(OptionError, match="conda install"):
        read(SMALL, odgi_bindings=True)


def test_bindings_read_a_layout_that_only_they_know(install_stand_in, caplog):
    install_stand_in("pass")
    assert spell(read(OTHER_LAYOUT)) == [("p", [[("G", "7-:0"), ("T", "7-:1")]])]
    assert "unknown layout" in caplog.text


@pytest.mark.parametrize(
    ("load", "cause"),
    [
        ("raise ValueError('bad magic')", "ValueError: bad magic"),
        ("os.kill(os.getpid(), signal.SIGKILL)", "killed by a signal"),
        ("os._exit(1)", "exit status 1"),
    ],
)
def test_failing_bindings_give_one_line(install_stand_in, load, cause):
    install_stand_in(load)
    assert cause in refusal(SMALL, odgi_bindings=True)


def test_hanging_bindings_are_stopped(install_stand_in, monkeypatch):
    install_stand_in("time.sleep(1000)")
    monkeypatch.setattr(odgi_bindings, "BASE_SECONDS", 0.2)
    assert "no answer" in refusal(OTHER_LAYOUT)


@both_readers
def test_public_files_spell_what_odgi_prints(public_data, bindings):
    files = sorted((public_data / "odgi").glob("*.gfa"))
    assert len(files) == 10
    for file in files:
        content = file.with_suffix(".og").read_bytes()
        if expected := spell_gfa(file.read_text()):
            assert spell(read(content, odgi_bindings=bindings)) == expected, file
        else:
            assert "haplotype paths are needed" in refusal(content, odgi_bindings=bindings)
    old = (public_data / "odgi/old_layout_2020.og").read_bytes()
    assert "before v0.5" in refusal(old, odgi_bindings=bindings)


@both_readers
def test_public_loci_match_their_gfa(public_data, bindings):
    def pair(og, text):
        binary = read_pangenome(public_data / "odgi" / og, odgi_bindings=bindings)
        return binary, read_pangenome(public_data / text)

    binary, text = pair("chr6.C4.og", "chr6.C4.gfa.gz")
    for part in ("bases", "segment_starts", "steps", "walk_starts", "segment_names", "path_names"):
        assert list(getattr(binary, part)) == list(getattr(text, part))
    # This one was sorted, which renumbers its nodes.
    binary, text = pair("DRB1-3123_sorted.og", "DRB1-3123.gfa.gz")
    assert texts(binary) == texts(text)
