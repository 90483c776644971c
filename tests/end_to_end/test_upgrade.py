"""Bundles of format 1, converted on opening or by `upgrade`, against new builds of their inputs."""

import tarfile
from pathlib import Path

import pytest

from wheelermap_cli import WheelerMap
from wheelermap_cli.bundle import FORMAT_VERSION, open_bundle

RELEASED = Path(__file__).parents[1] / "released"
# How each index of the archive was built. The graph has N at both ends, inversions and a cycle.
BUILDS = {
    "position": "graph.gfa",
    "node": "graph.gfa --tag node --forward-only",
    "sample": "graph.gfa --tag sample --min-freq 2",
    "path": "graph.gfa --tag path --forward-only",
    "label": "genomes.fa --labels labels.bed",
}


@pytest.fixture(autouse=True)
def in_old_folder(tmp_path, monkeypatch):
    for name in ("format-1", "format-1-kinds"):
        with tarfile.open(RELEASED / f"{name}.tar.xz") as archive:
            archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)


def files_of(bundle):
    return {path: path.read_bytes() for path in sorted(Path(bundle).rglob("*")) if path.is_file()}


@pytest.mark.parametrize("kind", BUILDS)
def test_an_old_index_answers_as_a_new_one(run, kind):
    old = f"{kind}.zarr"
    before = files_of(old)
    assert run("build", *BUILDS[kind].split(), "-o", "new.zarr").returncode == 0
    assert run("upgrade", old, "-o", "upgraded.zarr").returncode == 0
    assert files_of(old) == before
    new, upgraded = open_bundle("new.zarr"), open_bundle("upgraded.zarr")
    assert upgraded.version == FORMAT_VERSION
    for key in ("tag_kind", "forward_only", "counts"):
        assert upgraded.attributes[key] == new.attributes[key]
    for command, *options in ["tag-stats"], ["query", "--kmer=3", "--counts"], ["query", "-l5"]:
        expected = run(command, "new.zarr", "reads.fa", *options).stdout
        assert expected.count("\n") > 3
        for index in (old, "upgraded.zarr"):
            assert run(command, index, "reads.fa", *options).stdout == expected


def test_one_line_says_that_an_index_is_converted(run):
    lines = run("query", "position.zarr", "reads.fa").stderr.splitlines()
    assert "has format 1" in lines[0]
    assert "wheelermap upgrade" in lines[0]
    assert len(lines) == 2  # and the closing summary


def test_the_api_opens_an_old_index():
    letters = Path("reads.fa").read_text().split()[1]
    assert WheelerMap.open("position.zarr").match(letters).tags(2, 30) == ["0+:2"]


@pytest.mark.parametrize("bundle", ["tags.zarr", "index.zarr"])
def test_upgrading_twice_changes_nothing(run, bundle):
    assert run("upgrade", bundle, "-o", "once").returncode == 0
    assert run("upgrade", "once", "-o", "twice").returncode == 0
    assert list(files_of("once").values()) == list(files_of("twice").values())
    assert open_bundle("twice").version == FORMAT_VERSION


def test_an_upgraded_tags_bundle_builds_the_same_index(run):
    run("upgrade", "tags.zarr", "-o", "upgraded")
    for tags in ("tags.zarr", "upgraded"):
        assert run("build", tags, "-o", f"{tags}.index").returncode == 0
    assert (
        Path("upgraded.index/zarr.json").read_text()
        == Path("tags.zarr.index/zarr.json").read_text()
    )


@pytest.mark.parametrize("output", ["index.zarr", "index.zarr/new"])
def test_the_old_bundle_is_never_written_over(run, output):
    before = files_of("index.zarr")
    result = run("upgrade", "index.zarr", "-o", output, "--force")
    assert (result.returncode, files_of("index.zarr")) == (2, before)


def test_a_damaged_old_index_is_refused(run):
    chunk = Path("position.zarr/slp/symbols/c/0")
    chunk.write_bytes(chunk.read_bytes()[::-1])
    result = run("upgrade", "position.zarr", "-o", "new.zarr")
    assert result.returncode == 1
    assert "slp/symbols" in result.stderr
    assert not Path("new.zarr").exists()


def test_an_index_of_format_2_gets_the_leaps_and_the_filter_of_a_new_build(run):
    with tarfile.open(RELEASED / "format-2.tar.xz") as archive:
        archive.extractall("two", filter="data")
    assert run("upgrade", "two/index.zarr", "-o", "upgraded").returncode == 0
    assert run("build", "two/tags.zarr", "-o", "new").returncode == 0
    assert not files_of("two/index.zarr/leaps")
    assert list(files_of("upgraded/leaps").values()) == list(files_of("new/leaps").values()) != []
    older, upgraded = (open_bundle(at) for at in ("two/index.zarr", "upgraded"))
    assert upgraded.attributes["parameters"]["filter_hashes"] == 4
    assert list(older.array("filter/bits")) != list(upgraded.array("filter/bits"))
    old, new = (
        run("query", at, "two/reads.fq", "--counts") for at in ("two/index.zarr", "upgraded")
    )
    assert old.stdout == new.stdout != ""
