"""`build --shards`, `--max-memory` and `--estimate`."""

import json
import re
import weakref

import pytest
from faults import files_under
from islands import dna, islands
from reading import read
from text_forms import flip_byte

from wheelermap_cli.bundle import open_bundle
from wheelermap_cli.construct import estimate as estimates
from wheelermap_cli.construct.estimate import Needs, ParseSize, measure_parse
from wheelermap_cli.jobs import build as jobs
from wheelermap_cli.jobs import build_estimate, build_request
from wheelermap_cli.shards import budget
from wheelermap_cli.tagging.path_sets import LoadedPaths

NAMES = [f"shard-00{number}.wm.zarr" for number in range(3)]


GRAPH = islands(300, 200, 100)


def listing(folder):
    return sorted(entry.name for entry in folder.iterdir())


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "index"


@pytest.fixture
def build(run, tmp_path, folder):
    (scratch := tmp_path / "scratch").mkdir()

    def run_build(*options, graph=GRAPH):
        result = run("build", "-", "-o", folder, "--tmp-dir", scratch, *options, stdin=graph)
        assert listing(scratch) == []
        return result

    return run_build


@pytest.fixture
def builds(monkeypatch):
    """Records the shards that are built; one whose number is in `fatal` is interrupted."""

    def watched(load, sink, **options):
        pangenome = load()
        if pangenome.shard.number in watched.fatal:
            raise KeyboardInterrupt
        watched.numbers.append(pangenome.shard.number)
        build_index(lambda: pangenome, sink, **options)

    build_index, watched.numbers, watched.fatal = jobs.build_index, [], set()
    monkeypatch.setattr(jobs, "build_index", watched)
    return watched


@pytest.fixture
def memory_is_letters(monkeypatch):
    """A build needs a MiB per letter of its parse's dictionary."""
    monkeypatch.setattr(ParseSize, "needs", lambda size, _=0: Needs(size.dictionary << 20, 1, 1))


def test_the_shards_are_those_of_split_and_build(build, run, folder, tmp_path):
    assert "3 of 4 shards" in build("--shards", 4, "--min-freq", 2).stderr
    run("split", "-", "-n", 4, "-o", tmp_path / "tags", stdin=GRAPH)
    run("build", tmp_path / "tags/shard-001.zarr", "--min-freq", 2, "-o", tmp_path / "one")
    assert listing(folder) == NAMES
    assert files_under(folder / NAMES[1]) == files_under(tmp_path / "one")
    again = run("build", tmp_path / "tags/shard-001.zarr", "--shards", 2, "-o", tmp_path / "more")
    assert "is a shard already" in again.stderr and not (tmp_path / "more").exists()


def test_a_rerun_keeps_the_finished_shards(build, builds, folder):
    builds.fatal = {1}
    assert build("--shards", 3).returncode == 130
    assert listing(folder) == NAMES[:1]
    builds.fatal = set()
    assert "keeping 1 of 3" in build("--shards", 3).stderr
    assert build("--shards", 3, "-t", 2, "--min-freq", 1).returncode == 0
    assert builds.numbers == [0, 1, 2] and listing(folder) == NAMES


def test_other_shards_are_not_taken_for_finished(build, folder):
    build("--shards", 2)
    before = files_under(folder)
    for options, graph in [
        (["--shards", 2], GRAPH.replace("ACG", "ATG", 1)),
        (["--shards", 2], GRAPH + "H\tRS:Z:p0\n"),
        (["--shards", 1], GRAPH),
        (["--shards", 2, "--tag", "node"], GRAPH),
        (["--shards", 2, "--exclude", "p2"], GRAPH),
        (["--shards", 2, "--forward-only"], GRAPH),
        (["--shards", 2, "--min-freq", 3], GRAPH),
    ]:
        result = build(*options, graph=graph)
        assert result.returncode == 1 and "--force" in result.stderr, options
    assert files_under(folder) == before


def test_a_damaged_shard_alone_is_rebuilt(build, builds, folder):
    build("--shards", 2)
    before = files_under(folder)
    chunk = folder / NAMES[1] / "graph/names/data/c/0"
    chunk.write_bytes(flip_byte(chunk.read_bytes(), 0))
    assert f"{NAMES[1]}: is damaged" in build("--shards", 2).stderr
    build("--shards", 2, "--force")
    assert builds.numbers == [0, 1, 1] and files_under(folder) == before


def test_old_shards_stay_until_all_new_ones_are_whole(build, builds, folder):
    build("--shards", 3)
    (folder / "notes.txt").write_text("mine")
    before = files_under(folder)
    builds.numbers, builds.fatal = [], {1}
    build("--shards", 2, "--force")
    assert before.items() <= files_under(folder).items()
    builds.fatal = set()
    build("--shards", 2, "--force")
    assert builds.numbers == [0, 1] and listing(folder) == ["notes.txt", *NAMES[:2]]
    assert [open_bundle(folder / name).attributes["shard"]["count"] for name in NAMES[:2]] == [2, 2]


def test_the_graph_is_out_of_memory_while_a_shard_is_built(build, monkeypatch):
    graphs, alive = [], []

    def open_paths(*files, original=build_request.open_paths, **options):
        paths = original(*files, **options)
        graphs.append(weakref.ref(paths.whole()))
        return paths

    def build_index(*arguments, original=jobs.build_index, **options):
        alive.append(graphs[0]() is not None)
        original(*arguments, **options)

    monkeypatch.setattr(build_request, "open_paths", open_paths)
    monkeypatch.setattr(jobs, "build_index", build_index)
    build("--shards", 2)
    assert alive == [False, False]


def test_a_component_without_bases_gets_no_shard_of_its_own(build, folder):
    assert build("--shards", 2, graph=f">gap\nNNNN\n>real\n{dna(50, 0)}\n").returncode == 0
    assert listing(folder) == NAMES[:1]
    assert open_bundle(folder / NAMES[0]).attributes["counts"]["paths"] == 2


@pytest.mark.usefixtures("memory_is_letters")
@pytest.mark.parametrize("batches", [1, 4, 256])
@pytest.mark.parametrize(("share", "count"), [(1.1, 1), (0.6, 2), (0.45, 3)])
def test_as_few_shards_as_fit(monkeypatch, batches, share, count):
    monkeypatch.setattr(budget, "_BATCHES", batches)
    whole = read(islands(8000, 5000, 3000, *[500] * 8))
    limit = int(share * measure_parse(whole, False).needs().memory)
    split = budget.split_to_fit(LoadedPaths(whole), budget.Budget(limit, False, 0), "graph")
    shards = [split.pangenome(shard) for shard in split.shards]
    assert len(shards) == count
    assert all(measure_parse(shard, False).needs().memory <= limit for shard in shards)
    assert sorted(name for s in shards for name in s.path_names) == sorted(whole.path_names)


@pytest.mark.usefixtures("memory_is_letters")
def test_similar_genomes_share_a_shard():
    whole = read("".join(f">{n}\n{dna(5000, 0)}\n" for n in range(5)))
    limit = budget.Budget(measure_parse(whole, False).needs().memory, False, 0)
    assert len(budget.split_to_fit(LoadedPaths(whole), limit, "genomes").shards) == 1


@pytest.mark.usefixtures("memory_is_letters")
def test_a_component_that_cannot_fit_is_named_with_its_need(build, builds, folder):
    refused = build("--max-memory", "1M", graph=islands(100, 900))
    assert refused.returncode == 1 and "the component of 'p1' (1 path)" in refused.stderr
    assert builds.numbers == [] and not folder.exists()
    need = int(re.search(r"--max-memory (\d+)M", refused.stderr)[1])
    assert build("--max-memory", f"{need - 1}mb", graph=islands(100, 900)).returncode == 1
    assert build("--max-memory", f"{need / 1024}GiB", graph=islands(100, 900)).returncode == 0
    assert listing(folder) == NAMES[:2]


@pytest.mark.parametrize(
    ("module", "limit", "measure"),
    [(estimates, "MAX_ROWS", "dictionary"), (budget, "MAX_ENTRIES", "entries")],
)
@pytest.mark.parametrize("tag", ["position", "path"])
def test_ample_memory_puts_no_more_in_a_shard_than_an_index_holds(
    monkeypatch, module, limit, measure, tag
):
    whole = read(islands(4000, 4000), tag=tag)
    monkeypatch.setattr(module, limit, getattr(measure_parse(whole, False), measure) * 3 // 4)
    split = budget.split_to_fit(LoadedPaths(whole), budget.Budget(2**50, False, 0), "graph")
    assert len(split.shards) == 2


@pytest.mark.parametrize("options", [["--max-memory", "1T"], ["--estimate"]])
def test_what_no_index_can_hold_is_refused_before_any_build(build, builds, monkeypatch, options):
    monkeypatch.setattr(estimates, "MAX_ROWS", 500)
    refused = build(*options, graph=islands(100, 900))
    assert refused.returncode == 1 and "has over 500 letters" in refused.stderr
    assert builds.numbers == []


@pytest.mark.parametrize(
    "options",
    [["--max-memory", "lots"], ["--max-memory", "0G"], ["--max-memory", "1G", "--shards", 2]],
)
def test_senseless_options(build, options):
    assert build(*options).returncode == 2


def test_an_estimate_builds_nothing(run, tmp_path, monkeypatch):
    def estimate(*options):
        return json.loads(run("build", "-", "--estimate", *options, stdin=GRAPH).stdout)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(build_estimate, "peak_memory", lambda: 0)
    needs = measure_parse(read(GRAPH), True).needs(1)
    assert estimate("--forward-only", "--min-freq", 2, "-o", "index") == {
        "memory_bytes": needs.memory,
        "scratch_bytes": needs.scratch,
        "index_bytes": needs.index,
    }
    sharded = estimate("--shards", 9)
    assert sharded["shards"] == 3 and sharded["memory_bytes"] < estimate()["memory_bytes"]
    monkeypatch.setattr(build_estimate, "peak_memory", lambda: 10**10)
    assert estimate()["memory_bytes"] >= 10**10
    assert listing(tmp_path) == []
    assert run("build", "-", stdin=GRAPH).returncode == 2
