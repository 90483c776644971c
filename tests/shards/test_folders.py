"""A folder of shards on disk acts as one index, or says why it cannot."""

import json
import shutil

import pytest
from plain_scan import reads_of
from sharding import DATA, Comparison, Sharded

from wheelermap_cli import WheelerMap

GRAPH, READS = DATA / "graph.gfa", DATA / "reads.fq"


@pytest.fixture(scope="module")
def sharded(run, tmp_path_factory):
    return Sharded(run, tmp_path_factory.mktemp("shards"), GRAPH, 2, "position")


@pytest.fixture
def folder(sharded, tmp_path):
    """Indexes that were built one by one, under names in another order, among other things."""
    (folder := tmp_path / "folder").mkdir()
    for name, index in zip(["chrY", "chrX"], sharded.indexes, strict=True):
        (folder / name).symlink_to(index)
    (folder / ".unfinished").symlink_to(sharded.whole)
    (folder / "tags.zarr").symlink_to(sharded.folder / "shards/shard-000.zarr")
    (folder / "build.log").touch()
    return folder


@pytest.fixture
def refusal(run, folder):
    """The one line with which every command fails."""

    def refuse():
        commands = [["info"], ["verify"], ["query", READS], ["tag-stats", READS]]
        results = [run(command, folder, *reads) for command, *reads in commands]
        ((status, output, message),) = {(r.returncode, r.stdout, r.stderr) for r in results}
        assert (status, output, message.count("\n")) == (1, "", 1)
        with pytest.raises(ValueError) as caught:
            WheelerMap.open(folder)
        assert str(caught.value) in message
        return message

    return refuse


def test_however_it_was_built_it_gives_the_whole_graphs_seeds(run, sharded, folder, tmp_path):
    run("build", GRAPH, "--shards", 2, "-o", tmp_path / "built")
    expected = sorted(run("query", sharded.whole, READS, "--counts").stdout.splitlines())
    for index, *options in [(folder, "--in-memory"), (tmp_path / "built", "-t", 3)]:
        result = run("query", index, READS, "--counts", *options)
        assert sorted(result.stdout.splitlines()) == expected and "warning" not in result.stderr


def test_info_adds_up_the_shards(run, sharded, folder):
    whole, *shards, both, tags = (
        json.loads(run("info", path, "--json").stdout)
        for path in (sharded.whole, *sharded.indexes, folder, sharded.folder / "shards")
    )
    for key in ("n", "r", "t", "bytes"):
        assert both[key] == sum(shard[key] for shard in shards)
    assert both["slp_height"] == max(shard["slp_height"] for shard in shards)
    assert (both["kind"], both["shards"], both["paths"]) == ("index", 2, whole["paths"])
    assert (tags["kind"], tags["shards"], tags["paths"]) == ("tags", 2, whole["paths"])
    assert both["node_ids"] is False and "GFA segments" in run("info", folder).stdout
    assert WheelerMap.open(folder).counts.items() <= both.items()


def test_verify_names_the_damaged_shard(run, sharded, folder):
    assert "intact (2 shards" in run("verify", folder).stderr
    (folder / "chrX").unlink()
    shutil.copytree(sharded.indexes[1], folder / "chrX")
    chunk = folder / "chrX/paths/names/data/c/0"
    chunk.write_bytes(chunk.read_bytes()[::-1])
    result = run("verify", folder)
    assert result.returncode == 1 and "chrX: damaged: array paths/names/data" in result.stderr


def test_tag_statistics_are_those_of_the_shard_with_the_longest_match(run, sharded, folder):
    read = "".join(reads_of(READS, 12).values()) + "N"
    whole, *shards, both = (
        [
            line.split("\t")
            for line in run("tag-stats", index, "-", stdin=f">r\n{read}").stdout.splitlines()
        ]
        for index in (sharded.whole, *sharded.indexes, folder)
    )
    assert both[0] == [*whole[0], "shard"] and {row[-1] for row in both[1:]} == {"0", "1"}
    assert [row[:3] for row in both] == [row[:3] for row in whole]
    assert all(row[:-1] == shards[int(row[-1])][n] for n, row in enumerate(both[1:], 1))
    statistics = WheelerMap.open(folder).match(read).statistics.tolist()
    assert statistics == [tuple(map(int, row[2:])) for row in both[1:]]


@pytest.mark.parametrize("kind", ["position", "sample"])
def test_the_api_answers_as_for_the_whole_graph(run, tmp_path, kind):
    sharded, (read,) = Comparison(run, tmp_path, GRAPH, 3, tag=kind), reads_of(READS, 1).values()
    whole, both = (
        WheelerMap(sharded.open(n).indexes).match(read) for n in (sharded.whole, "folder")
    )
    for min_occ in (1, 2, 18, 40, 3000):
        assert both.mems(1, min_occ) == whole.mems(1, min_occ) != []
    for i, j in [(0, 3), (0, 6), (20, 27), (57, 135), (0, len(read))]:
        assert (both.count(i, j), both.count_tags(i, j)) == (
            whole.count(i, j),
            whole.count_tags(i, j),
        )
        for f in (1, 3, 9):
            assert sorted(both.frequent(i, j, f)) == sorted(whole.frequent(i, j, f))
        top, counts = both.top_k(i, j, 2), dict(whole.top_k(i, j, 10**6))
        assert [count for _, count in top] == [count for _, count in whole.top_k(i, j, 2)]
        assert all(counts[tag] == count for tag, count in top)


def test_a_missing_shard(folder, refusal):
    (folder / "chrY").unlink()
    assert "is one of 2 indexes; missing are those of shards: 0" in refusal()


def test_a_doubled_shard(sharded, folder, refusal):
    (folder / "copy").symlink_to(sharded.indexes[1])
    assert "copy: repeats shard 1" in refusal()


def test_an_index_that_is_no_shard(sharded, folder, refusal):
    (folder / "whole").symlink_to(sharded.whole)
    assert "whole: is of a whole graph" in refusal()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--exclude sampleD", "another graph"),
        ("--forward-only", "differ in `build --forward-only`"),
    ],
)
def test_a_foreign_shard(sharded, folder, refusal, tmp_path, options, cause):
    sharded.succeed("build", GRAPH, "--shards", 2, *options.split(), "-o", tmp_path / "other")
    (folder / "chrX").unlink()
    (folder / "chrX").symlink_to(tmp_path / "other/shard-001.wm.zarr")
    assert cause in refusal()


def test_what_a_folder_cannot_do(run, sharded, folder, tmp_path):
    assert "tags bundles but no index" in run("query", sharded.folder / "shards", READS).stderr
    result = run("query", folder, READS, "--partial", "-o", tmp_path / "part")
    assert (result.returncode, "drop --partial" in result.stderr) == (2, True)
