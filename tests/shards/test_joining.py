"""`join`, `build --join`, and a plain `build` of a graph that is too large for one pass."""

import json
import resource
import shutil
import signal
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from faults import SIGNALLING_WHEELERMAP, WHEELERMAP, file_size_limit, files_under
from gbz_writer import write_gbz
from islands import dna, islands
from text_forms import flip_byte

from wheelermap_cli.bundle import is_bundle, open_bundle
from wheelermap_cli.construct import estimate as estimates
from wheelermap_cli.construct.estimate import Needs, ParseSize
from wheelermap_cli.jobs import build as jobs
from wheelermap_cli.jobs import build_request
from wheelermap_cli.tagging.path_sets import EncodedPaths

RELEASED = Path(__file__).parents[1] / "released"
DATA = Path(__file__).parents[2] / "test-data"
# How each folder of the archive was built, but for --shards.
BUILDS = {
    "position": "graph.gfa --min-freq 3",
    "node": "graph.gfa --tag node --forward-only",
    "sample": "graph.gfa --tag sample --min-freq 2",
    "path": "graph.gfa --tag path",
    "haplotype": "graph.gfa --tag haplotype",
    "label": "genomes.fa --labels labels.bed",
}


def released_shards(version, folder):
    with tarfile.open(RELEASED / f"format-{version}-shards.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    return released_shards(2, tmp_path_factory.mktemp("released"))


@pytest.fixture
def shards(released, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Path(shutil.copytree(released / "position", "shards"))


def listing():
    return sorted(entry.name for entry in Path().iterdir())


def rows(result):
    assert result.returncode == 0, result.stderr
    return sorted(result.stdout.splitlines())


@pytest.mark.parametrize(
    ("kind", "version"),
    [(kind, n) for kind in BUILDS for n in (2, 3) if (kind, n) != ("haplotype", 2)],
)
def test_released_shards_answer_as_a_folder_and_joined(run, tmp_path, monkeypatch, kind, version):
    monkeypatch.chdir(released_shards(version, tmp_path / "released"))
    before, plain, joined = files_under(Path(kind)), tmp_path / "plain", tmp_path / "joined"
    assert run("build", *BUILDS[kind].split(), "-o", plain).returncode == 0
    assert run("join", kind, "-o", joined, "-t", 2).returncode == 0
    assert run("verify", joined).returncode == run("verify", kind).returncode == 0
    assert files_under(Path(kind)) == before
    assert open_bundle(joined).attributes["shard"] is None
    last = "--format paf" if kind in ("position", "node") else "--summary"
    for options in ["-l 12 --counts", "--kmer 9 --min-freq 3", "--min-occ 3", last]:
        expected = rows(run("query", plain, "reads.fq", *options.split()))
        assert len(expected) > 5
        for index in (kind, joined):
            assert rows(run("query", index, "reads.fq", *options.split())) == expected


def test_a_joined_index_maps_as_a_plain_one(run, released, shards):
    run("build", released / "graph.gfa", "-o", "plain")
    run("join", *sorted(shards.iterdir(), reverse=True), "-o", "joined")
    plain, joined = (
        rows(run("map", index, DATA / "reads.fq", "--format", "sam", "--onto", "ref"))
        for index in ("plain", "joined")
    )
    assert [line for line in joined if line[0] != "@"] == [line for line in plain if line[0] != "@"]


def test_released_tags_shards_build_and_join_with_released_indexes(run, released, shards):
    tags, index = released / "tags/shard-001.zarr", shards / "shard-001.wm.zarr"
    assert run("build", tags, "-o", index, "--force").returncode == 0
    result = run("join", shards, "-o", "joined")
    assert "only some shards have --min-freq 3" in result.stderr
    reads = released / "reads.fq"
    assert rows(run("query", "joined", reads)) == rows(run("query", released / "position", reads))


def test_shards_of_format_1_are_converted_on_the_way(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with tarfile.open(RELEASED / "format-1-shards.tar.xz") as archive:
        archive.extractall(filter="data")
    assert "converting it from format 1" in run("join", "position", "-o", "joined").stderr
    assert not open_bundle("joined").attributes["has_path_names"]
    run("build", "graph.gfa", "-o", "plain")
    plain, joined = (rows(run("query", name, DATA / "reads.fq")) for name in ("plain", "joined"))
    assert joined == plain and len(plain) > 50


def test_a_folder_of_many_shards_says_what_join_would_save(run, released):
    reads = released / "reads.fq"
    assert "wheelermap join" in run("query", released / "position", reads).stderr
    assert "wheelermap join" not in run("query", released / "sample", reads).stderr


def test_wrong_shards_are_refused_before_any_work(run, released, shards):
    first, second, third = sorted(shards.iterdir())
    run("build", released / "graph.gfa", "-o", "whole")
    for paths, message in [
        ([first, third], "missing are those of shards: 1"),
        ([shards, second], "repeats shard 1"),
        ([first, second, released / "path/shard-002.wm.zarr"], "another graph or another split"),
        (["whole"], "is of a whole graph"),
        ([released / "tags"], "holds tags bundles but no index"),
        (["nowhere"], "no such file"),
    ]:
        result = run("join", *paths, "-o", "joined")
        assert (result.returncode, len(result.stderr.splitlines())) == (1, 1)
        assert message in result.stderr
    for output in (shards, shards / "joined", first):
        assert run("join", shards, "-o", output, "--force").returncode == 2
    assert listing() == ["shards", "whole"]


def test_a_damaged_shard_is_named(run, shards):
    chunk = shards / "shard-002.wm.zarr/samples/table/c/0"
    chunk.write_bytes(flip_byte(chunk.read_bytes(), 40))
    result = run("join", shards, "-o", "joined", "-q")
    assert result.returncode == 1 and "shard-002.wm.zarr: damaged" in result.stderr
    assert listing() == ["shards"]


@pytest.mark.parametrize("size", [100, 5000, 40000])
def test_a_full_disk_loses_nothing(run, shards, tmp_path, size):
    run("join", shards, "-o", "joined")
    before = files_under(tmp_path)
    with file_size_limit(size):
        result = run("join", shards, "-o", "joined", "--force", "--tmp-dir", ".", "-t", 2, "-q")
    assert result.returncode == 1 and "file too large" in result.stderr
    assert files_under(tmp_path) == before


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL], ids=lambda own: own.name)
def test_a_killed_join_leaves_no_index_and_can_be_rerun(run, shards, tmp_path, number):
    before = files_under(shards)
    arguments = ["join", shards, "-o", "joined", "--tmp-dir", ".", "-t", "2", "-q"]
    command = [sys.executable, "-c", SIGNALLING_WHEELERMAP, str(number.value), "45", *arguments]
    result = subprocess.run(command, capture_output=True, timeout=120)
    assert (result.returncode, result.stderr) in [(143, b""), (-signal.SIGKILL, b"")]
    assert not Path("joined").exists() and files_under(shards) == before
    assert (listing() == ["shards"]) == (number == signal.SIGTERM)
    assert run(*arguments).returncode == 0
    assert listing() == ["joined", "shards"]


def test_an_estimate_counts_the_mapped_files_and_writes_nothing(run, shards):
    needs = json.loads(run("join", shards, "--estimate").stdout)
    tables = sum(chunk.stat().st_size for chunk in shards.glob("*/rlbwt/rows/c/0"))
    assert needs["memory_bytes"] - needs["held_bytes"] == needs["mapped_bytes"] > tables
    assert needs["shards"] == 3 and listing() == ["shards"]


def test_shards_of_related_genomes_get_a_warning(run, shards):
    assert "warning" not in run("join", shards, "--estimate").stderr
    letters = dna(2000, 0)
    run("build", "-", "--shards", 2, "-o", "twins", stdin=f">a\n{letters}\n>b\n{letters}\n")
    assert "is in another too" in run("join", "twins", "--estimate").stderr


def test_every_command_works_on_24_shards_with_256_open_files(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = islands(*[200] * 24)
    Path("reads.fa").write_text(f">r\n{dna(200, 20)[30:150]}\n")
    run("build", "-", "--shards", 24, "-o", "shards", stdin=graph)
    script = """
import sys
from wheelermap_cli.commands.main import main
for words in sys.argv[1:]:
    main(words.split(), standalone_mode=False)
"""
    commands = ["info shards", "verify shards", "join shards -o joined -t 2"]
    commands += [f"{name} shards reads.fa -o {name}.out" for name in ("query", "map", "tag-stats")]
    subprocess.run(
        [WHEELERMAP[0], "-c", script, *commands],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256)),
        check=True,
        timeout=120,
    )
    assert Path("query.out").read_text() == run("query", "joined", "reads.fa").stdout
    assert "\t>20\t200\t30\t150\t" in Path("map.out").read_text()


class TestBuildingInShards:
    GRAPH = islands(900, 600, 300)

    @pytest.fixture(autouse=True)
    def watch(self, run, tmp_path, monkeypatch):
        """A build needs a MiB per letter of its dictionary; one of a shard in `fatal` is killed."""
        monkeypatch.chdir(tmp_path)
        run("build", "-", "-o", "plain", stdin=self.GRAPH)
        self.built, self.fatal = [], set()

        def watched(load, sink, original=jobs.build_index, **options):
            shard = (pangenome := load()).shard
            if shard and shard.number in self.fatal:
                raise KeyboardInterrupt
            original(lambda: pangenome, sink, **options)
            self.built.append(shard and shard.number)

        monkeypatch.setattr(jobs, "build_index", watched)
        monkeypatch.setattr(ParseSize, "needs", lambda own, _=0: Needs(own.dictionary << 20, 1, 1))

    def check(self, run):
        assert listing() == ["one", "plain"] and is_bundle("one")
        reads = "".join(f">r\n{dna(300, number)}\n" for number in range(3))
        plain, one = (rows(run("query", name, "-", stdin=reads)) for name in ("plain", "one"))
        assert one == plain and len(one) == 4

    def test_a_rerun_keeps_the_finished_shards(self, run):
        arguments, self.fatal = ["build", "-", "--shards", 3, "--join", "-o", "one"], {2}
        assert run(*arguments, stdin=self.GRAPH).returncode == 130
        self.fatal = set()
        assert "keeping 2 of 3" in run(*arguments, stdin=self.GRAPH).stderr
        assert self.built == [0, 1, 2]
        self.check(run)

    def test_what_fits_in_one_shard_needs_no_join(self, run):
        run("build", "-", "--max-memory", "1T", "--join", "-o", "one", stdin=self.GRAPH)
        assert self.built == [None]
        assert files_under(Path("one")) == files_under(Path("plain"))

    @pytest.mark.parametrize(("mebibytes", "shards"), [(2400, 2), (1500, 3)])
    def test_a_plain_build_keeps_to_the_job(self, run, monkeypatch, mebibytes, shards):
        monkeypatch.setenv("SLURM_MEM_PER_NODE", str(mebibytes))
        result = run("build", "-", "-o", "one", stdin=self.GRAPH)
        assert self.built == list(range(shards))
        assert ("may be killed" in result.stderr) == (shards == 3)
        self.check(run)

    def test_a_plain_build_keeps_to_the_limit_of_one_pass(self, run, monkeypatch):
        monkeypatch.setattr(estimates, "MAX_ROWS", 2400)
        assert json.loads(run("build", "-", "--estimate", stdin=self.GRAPH).stdout)["shards"] == 2
        run("build", "-", "-o", "one", stdin=self.GRAPH)
        assert self.built == [0, 1]
        self.check(run)

    def test_a_component_that_is_far_too_large_is_refused_first(self, run, monkeypatch):
        monkeypatch.setenv("SLURM_MEM_PER_NODE", "500")
        result = run("build", "-", "-o", "one", stdin=self.GRAPH)
        assert result.returncode == 1 and "the component of 'p0'" in result.stderr
        assert self.built == [] and listing() == ["plain"]

    def test_a_gbz_that_is_clearly_too_large_is_never_decoded_whole(self, run, monkeypatch):
        monkeypatch.setattr(build_request, "MAX_ENTRIES", 30)
        monkeypatch.setattr(EncodedPaths, "whole", None)
        monkeypatch.setenv("SLURM_MEM_PER_NODE", "2400")
        nodes = {n + 1: dna(length, n) for n, length in enumerate([900, 600, 300])}
        paths = [(("s", 1, f"c{node}", 0), [(node, False)]) for node in nodes]
        gbz = write_gbz(nodes, paths, segments={str(node - 1): node for node in nodes})
        assert run("build", "-", "-o", "one", stdin=gbz).returncode == 0
        assert self.built == [0, 1]
        self.check(run)
