"""Cutting a graph into shards."""

import errno
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading import read, split_pangenome
from spelling import TAG_KINDS, gfa, gfa_texts, spell, spell_gfa

from wheelermap_cli.tagging.extract import read_pangenome
from wheelermap_cli.tagging.store import load_tags

SIZES = [2, 6, 3, 4, 3]
ISLANDS = gfa(
    *(line for n, size in enumerate(SIZES) for line in (f"S {n} {'A' * size}", f"P p{n} {n}+ *"))
)


def components(text):
    """The slow definition: merge groups of paths for as long as two share a segment."""
    groups = []
    for name, walks in spell_gfa(text, "node"):
        names, segments = {name}, {tag[:-1] for walk in walks for _, tag in walk}
        for group in [group for group in groups if group[1] & segments]:
            groups.remove(group)
            names, segments = names | group[0], segments | group[1]
        groups.append((names, segments))
    return [names for names, _ in groups]


def listing(folder):
    return sorted(entry.name for entry in folder.iterdir())


@pytest.fixture
def split(run, tmp_path):
    def run_split(count, *options, graph=ISLANDS):
        return run("split", "-", "-n", count, "-o", tmp_path / "shards", *options, stdin=graph)

    return run_split


@given(gfa_texts(), st.sampled_from(TAG_KINDS), st.integers(1, 6))
def test_shards_hold_whole_components_with_their_own_tags(text, tag, most):
    shards = list(split_pangenome(read(text, tag=tag), most))
    groups = components(text)
    count = min(most, len(groups))
    assert [(s.shard.number, s.shard.count) for s in shards] == [(n, count) for n in range(count)]
    paths = [spell(shard) for shard in shards]
    assert sorted(path for own in paths for path in own) == sorted(spell_gfa(text, tag))
    assert all(any(group <= set(dict(own)) for own in paths) for group in groups)


def test_a_jump_joins_components():
    assert len(list(split_pangenome(read(ISLANDS + gfa("P bridge 0+;1+;2+ *")), 9))) == 3


def test_shards_are_of_similar_size():
    assert [len(shard.bases) for shard in split_pangenome(read(ISLANDS), 3)] == [6, 6, 6]


def test_labels_stay_with_their_bases():
    whole = read(">a\nACG\n>b\nTT\n", labels="a\t1\t2\tx\nb\t0\t1\ty\n")
    assert [path for shard in split_pangenome(whole, 2) for path in spell(shard)] == spell(whole)


def test_the_digest_tells_splits_apart():
    def digests(text=ISLANDS, most=2, **options):
        return {shard.shard.graph for shard in split_pangenome(read(text, **options), most)}

    assert digests() == digests() and len(digests()) == 1
    others = [digests(most=3), digests(tag="node"), digests(ISLANDS.replace("AAAA", "AACA"))]
    assert len(digests().union(*others)) == 4


def test_the_command_replaces_shards_only_by_force_and_leaves_none_stale(split, tmp_path):
    folder = tmp_path / "shards"
    assert "5 of 9 shards" in split(9).stderr
    (folder / "notes.txt").write_text("mine")
    refused = split(2)
    assert refused.returncode == 1 and "--force" in refused.stderr
    assert split(2, "--force", "--tag", "path").returncode == 0
    assert listing(folder) == ["notes.txt", "shard-000.zarr", "shard-001.zarr"]
    paths = [path for shard in folder.glob("*.zarr") for path in spell(load_tags(shard))]
    assert sorted(paths) == spell_gfa(ISLANDS, "path")


def test_a_bad_graph_leaves_no_directory(split, tmp_path):
    assert split(2, graph=ISLANDS + "S\n").returncode == 1
    assert listing(tmp_path) == []


def test_something_else_of_a_shard_s_name_is_never_replaced(split, tmp_path):
    (tmp_path / "shards/shard-007.zarr").mkdir(parents=True)
    assert "never replaced" in split(2, "--force").stderr


def test_a_failed_swap_restores_the_old_shards(split, tmp_path, monkeypatch):
    split(3)
    rename, failures = Path.rename, [OSError(errno.EIO, "Input/output error")]

    def failing_once(origin, target):
        if Path(target).parts[-2:] == ("shards", "shard-001.zarr") and failures:
            raise failures.pop()
        return rename(origin, target)

    monkeypatch.setattr(Path, "rename", failing_once)
    assert split(2, "--force").returncode == 1
    assert [load_tags(shard).shard.count for shard in (tmp_path / "shards").iterdir()] == [3] * 3


def test_the_public_graph_has_two_components(public_data):
    shards = list(split_pangenome(read_pangenome(public_data / "micb-kir3dl1.gfa.gz"), 4))
    assert [len(shard.path_names) for shard in shards] == [91, 78]
    assert not set(shards[0].segment_names) & set(shards[1].segment_names)
