"""Writing and loading tags bundles, and the command that makes them."""

import gzip
import io
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import zarr
from hypothesis import given
from hypothesis import strategies as st
from reading import read
from spelling import TAG_KINDS, gfa, gfa_texts, spell, spell_gfa

from wheelermap_cli.bundle import create_bundle, open_bundle
from wheelermap_cli.errors import DataError
from wheelermap_cli.tagging import table
from wheelermap_cli.tagging._packing import pack_steps, unpack_steps
from wheelermap_cli.tagging.pangenome import Shard
from wheelermap_cli.tagging.store import load_tags, write_tags

GRAPH = gfa("S 1 ACNNG", "S 2 T", "P a 1+,2-;1- *", "W b 1 c 0 1 >2")


def save(pangenome, path):
    with create_bundle(path, "tags") as writer:
        write_tags(writer, pangenome)
    return path


def rows(paths):
    return "path\toffset\tbase\ttag\n" + "".join(
        f"{name}\t{offset}\t{base}\t{tag}\n"
        for name, walks in paths
        for offset, (base, tag) in enumerate(character for walk in walks for character in walk)
    )


@pytest.fixture
def graph(tmp_path):
    (tmp_path / "graph.gfa").write_text(GRAPH)
    return tmp_path / "graph.gfa"


@given(gfa_texts(), st.sampled_from(TAG_KINDS), st.sampled_from([None, Shard("digest", 1, 2)]))
def test_a_bundle_gives_back_what_was_written(text, tag, shard):
    with tempfile.TemporaryDirectory() as folder:
        loaded = load_tags(save(replace(read(text, tag=tag), shard=shard), Path(folder, "tags")))
    assert spell(loaded) == spell_gfa(text, tag)
    assert loaded.shard == shard


def test_labels_survive(tmp_path):
    pangenome = read(">a\nACGT\n", labels="a\t1\t2\tx\n")
    assert spell(load_tags(save(pangenome, tmp_path / "tags"))) == spell(pangenome)


@given(st.lists(st.sampled_from([0, 1, 127, 128, 129, 255, 256, 2**31, 2**32 - 5])))
def test_steps_pack_across_any_distance(steps):
    assert unpack_steps(*pack_steps(np.array(steps, np.uint32))).tolist() == steps


def test_a_base_takes_two_bits_and_a_near_step_a_byte(tmp_path):
    text = gfa("S 1 " + "ACGT" * 500 + "N" * 2000, "W s 1 c * * " + ">1" * 5000)
    assert sum(open_bundle(save(read(text), tmp_path / "tags")).sizes.values()) < 1000 + 5000 + 50


def test_zarr_reads_every_array(tmp_path):
    bundle = open_bundle(save(read(GRAPH), tmp_path / "tags"))
    group = zarr.open_group(bundle.path, mode="r")
    for name in bundle.sizes:
        assert group[name][:].tolist() == bundle.array(name).tolist()


def test_a_changed_byte_is_caught(tmp_path):
    path = save(read(GRAPH), tmp_path / "tags")
    (path / "segments/bases/c/0").write_bytes(b"xx")
    with pytest.raises(DataError, match="segments/bases does not match its checksum"):
        load_tags(path)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("segments/bases", np.uint8([0])),
        ("segments/bases", np.uint16([0, 0])),
        ("segments/lengths", np.uint8([6, 0])),
        ("segments/lengths", np.uint64([2**63, 2**63 + 6])),
        ("segments/lengths", np.uint64([2**61] * 8 + [6])),
        ("segments/lengths", np.int8([7, -1])),
        ("segments/gap_bounds", np.uint8([2])),
        ("segments/gap_bounds", np.uint8([4, 2])),
        ("segments/gap_bounds", np.uint8([2, 7])),
        ("steps/differences", np.int8([0, 4, 0, 0])),
        ("steps/differences", np.int8([-1, 1, 0, 0])),
        ("steps/differences", np.int8([0, -128, 0, 0])),
        ("steps/differences", np.int8([])),
        ("steps/far", np.uint32([1])),
        ("walks/step_counts", np.uint8([2, 1, 2])),
        ("walks/step_counts", np.uint8([2, 2, 0])),
        ("paths/walk_counts", np.uint8([2, 2])),
        ("paths/name_lengths", np.uint8([6])),
        ("paths/names", np.uint8([1])),
        ("labels/assigned", np.uint8([0, 2])),
        ("labels/assigned", np.uint8([0])),
        ("tag_kind", "position"),
        ("tag_kind", ["sample"]),
        ("reference_samples", "a"),
        ("reference_samples", [1]),
        ("node_ids", 1),
        ("shard", {"graph": "digest", "number": 2, "count": 2}),
    ],
)
def test_parts_that_do_not_fit_are_refused_despite_good_checksums(tmp_path, name, value):
    good = open_bundle(save(read(GRAPH, tag="sample"), tmp_path / "good"))
    with create_bundle(tmp_path / "bad", "tags") as writer:
        writer.attributes.update(good.attributes)
        if name in good.attributes:
            writer.attributes[name] = value
        for array in good.sizes:
            writer.write(array, value if array == name else good.array(array))
    with pytest.raises(DataError, match="does not fit the rest"):
        load_tags(tmp_path / "bad")


@given(gfa_texts(), st.sampled_from(TAG_KINDS), st.sampled_from([1, 1 << 20]))
def test_the_table_has_a_row_per_character(text, tag, block_size):
    file = io.BytesIO()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(table, "BLOCK_SIZE", block_size)
        table.write_table(file, read(text, tag=tag))
    assert file.getvalue().decode() == rows(spell_gfa(text, tag))


def test_the_command_writes_bundle_and_table(run, graph, tmp_path):
    tsv = tmp_path / "rows.tsv.gz"
    result = run("extract-tags", graph, "-o", tmp_path / "tags", "--tag", "node", "--tsv", tsv)
    assert result.returncode == 0 and "characters 12" in result.stderr
    assert spell(load_tags(tmp_path / "tags")) == spell_gfa(GRAPH, "node")
    assert gzip.decompress(tsv.read_bytes()).decode() == rows(spell_gfa(GRAPH, "node"))


def test_the_command_labels_piped_sequences(run, tmp_path):
    (bed := tmp_path / "labels.bed").write_text("s\t1\t2\tx\n")
    arguments = ["-", "--labels", bed, "-o", tmp_path / "tags", "--tsv", "-", "-q"]
    result = run("extract-tags", *arguments, stdin=">s\nAC\n")
    assert (result.stdout, result.stderr) == (rows([("s", [[("A", "."), ("C", "x")]])]), "")


def test_a_bad_graph_leaves_nothing_and_spares_the_old_bundle(run, graph, tmp_path):
    old = save(read(GRAPH), tmp_path / "tags")
    graph.write_text(GRAPH + "P\tp\t9+\n")
    result = run("extract-tags", graph, "-o", old, "--force", "--tsv", tmp_path / "rows.tsv")
    assert result.returncode == 1 and len(result.stderr.splitlines()) == 1
    assert sorted(tmp_path.iterdir()) == [graph, old]
    assert spell(load_tags(old)) == spell_gfa(GRAPH)


@pytest.mark.parametrize("target", ["graph.gfa", "tags", "tags/rows.tsv"])
def test_the_table_may_not_replace_the_input_or_the_bundle(run, graph, tmp_path, target):
    result = run("extract-tags", graph, "-o", tmp_path / "tags", "--tsv", tmp_path / target)
    assert result.returncode == 2 and "would write over" in result.stderr
    assert graph.read_text() == GRAPH
