"""The benchmarks run, and their checks can tell right from wrong. Nothing here judges a time."""

import random
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest

from wheelermap_cli.query.search import tracing

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"
sys.path.append(str(BENCHMARKS))

import bounds  # noqa: E402
import check_large  # noqa: E402
import harness.measure  # noqa: E402
import run as benchmarks  # noqa: E402
from harness import judge  # noqa: E402
from harness.indexes import obtain_index  # noqa: E402
from harness.measure import Usage, measure  # noqa: E402
from harness.programs import build_command  # noqa: E402
from harness.scan import scan_for_mems  # noqa: E402
from sections import hard, scaling  # noqa: E402
from sections.seeding import first_difference, same_occurrences  # noqa: E402
from synthetic.dna import as_letters, mutated, random_dna, reverse_complement  # noqa: E402
from synthetic.files import WalkGraph, read_fastq  # noqa: E402
from synthetic.presets import Preset  # noqa: E402
from synthetic.sequencer import true_place  # noqa: E402
from synthetic.tagged_texts import SEED, four_tags  # noqa: E402
from workload import write_workload  # noqa: E402

VERY_SMALL = Preset(haplotype_length=20_000, haplotypes=4, short_reads=200)


@pytest.fixture(scope="module")
def workload(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workload")
    write_workload(VERY_SMALL, folder, seed=1)
    return folder


def script(name, *arguments):
    command = [sys.executable, BENCHMARKS / name, *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_workload_is_reproducible(workload, tmp_path):
    write_workload(VERY_SMALL, tmp_path, seed=1)
    assert contents(tmp_path) == contents(workload)


def test_a_rough_workload_differs_only_in_its_graph(workload, tmp_path):
    write_workload(VERY_SMALL._replace(rough=True), tmp_path, seed=1)
    rough, plain = contents(tmp_path), contents(workload)
    assert [name for name in rough if rough[name] != plain[name]] == ["graph.gfa"]
    assert len(rough["graph.gfa"]) > len(plain["graph.gfa"]) + 2 * 400


def test_mates_lie_at_the_ends_of_the_place_in_their_names(workload):
    reference = (workload / "reference.fa").read_bytes().split()[1]
    pairs = list(zip(*(read_fastq(workload / f"pairs_{n}.fq") for n in (1, 2)), strict=True))
    exact = 0
    for (name, first), (mates_name, second) in pairs:
        assert (mates_name, len(first), len(second)) == (name.replace("/1", "/2"), 150, 150)
        fragment = reference[true_place(name).start : true_place(name).stop]
        exact += {first[:9], second[:9]} == {fragment[:9], reverse_complement(fragment)[:9]}
    assert exact > 0.7 * len(pairs) > 0


@pytest.mark.parametrize("rough", [False, True])
def test_a_workloads_graph_spells_its_haplotypes_along_its_links(tmp_path, rough):
    write_workload(Preset(200_000, 6, 0, rough), tmp_path, seed=1)
    graph = WalkGraph(tmp_path / "graph.gfa")
    fasta = b"".join(b">%s\n%s\n" % haplotype for haplotype in graph.haplotypes())
    assert fasta == (tmp_path / "haplotypes.fa").read_bytes()
    assert any(b"<" in walk for _, walk in graph.walks())

    sign = {b">": b"+", b"<": b"-"}
    crossed = {
        (source, sign[source_arrow], target, sign[target_arrow])
        for _, walk in graph.walks()
        for (source_arrow, source), (target_arrow, target) in pairwise(
            re.findall(rb"([<>])(\d+)", walk)
        )
    }
    lines = (tmp_path / "graph.gfa").read_bytes().splitlines()
    assert {tuple(line.split()[1:5]) for line in lines if line.startswith(b"L")} == crossed


def test_peak_memory_is_the_commands_own():
    ballast = np.ones(200 * 2**20, np.uint8)
    assert measure(["true"]).peak < ballast.nbytes / 4
    hungry = "import time; held = b'x' * 2**26; time.sleep(0.3)"
    usage = measure([sys.executable, "-c", hungry], poll_seconds=0.005)
    assert 2**26 < usage.anonymous_peak < ballast.nbytes
    assert 2**26 < usage.peak < ballast.nbytes


def test_a_failed_command_gives_no_figures():
    with pytest.raises(SystemExit, match="failed: false"):
        measure(["false"])


def test_a_command_is_stopped_at_its_limit():
    assert measure(["sh", "-c", "while :; do :; done"], cpu_limit=1).was_stopped
    assert not measure(["true"], cpu_limit=1).was_stopped


def test_an_index_is_reused_only_on_request_and_for_the_same_graph(tmp_path):
    graph = tmp_path / "graph.gfa"

    def obtain(reuse, version=""):
        folder = tmp_path / "copy"
        return obtain_index(folder, graph, lambda path: ["cp", graph, path], reuse, version)

    graph.write_text("first")
    built = obtain(reuse=True)
    assert obtain(reuse=True) == replace(built, reused=True)
    assert not obtain(reuse=False).reused
    graph.write_text("other")
    assert obtain(reuse=True).path.read_text() == "other"
    assert not obtain(reuse=True, version="newer").reused


@pytest.mark.parametrize(
    ("theirs", "same"),
    [("r\t0\t40\t7\n", True), ("r\t0\t40\t8\n", False), ("", False), ("r\t0\t40\t7\n" * 2, False)],
)
def test_the_comparison_with_ropebwt3(tmp_path, theirs, same):
    (tmp_path / "ours").write_text("read\tstart\tend\tn_tags\toccurrences\nr\t0\t40\t1\t7\n")
    (tmp_path / "theirs").write_text(theirs)
    assert (first_difference(tmp_path / "ours", tmp_path / "theirs") is None) == same


@pytest.mark.parametrize(
    ("theirs", "same"),
    [("b:-:9\ta:+:5", True), ("b:+:9\ta:+:5", False), ("a:+:5", False), ("a:+:5\ta:+:5", False)],
)
def test_the_comparison_of_occurrences(tmp_path, theirs, same):
    (tmp_path / "ours").write_text("r 50 0 40 + a 99 5 45 40 40 0\nr 50 0 40 - b 99 9 49 40 40 0\n")
    (tmp_path / "theirs").write_text(f"r\t0\t40\t2\t2\t{theirs}\n")
    assert same_occurrences(tmp_path / "ours", tmp_path / "theirs") == same


def test_the_judge_counts_alike_in_every_format(tmp_path):
    """The reference is segment 1 reversed, then 3. One read is right, one wrong, one unsure."""
    gfa, gaf, paf, sam = (tmp_path / name for name in ("gfa", "gaf", "paf", "sam"))
    gfa.write_text(
        f"S\t1\t{'A' * 296}CGTT\nS\t2\t{'C' * 500}\nS\t3\tGGAC\nW\ts\t1\tc\t0\t304\t<1>3\n"
    )
    reads = {"a_0_4": b"CATTG", "b_0_4": b"GGAC", "c_300_304": b"GGAC"}
    gaf.write_text(
        "a_0_4 5 0 4 + >1 300 296 300 3 4 60 cs:Z::1*ga:2\n"
        "a_0_4 5 4 5 + >3 4 0 1 1 1 60 cs:Z::1\n"
        "b_0_4 4 0 4 + >3 4 0 4 4 4 30 cs:Z::4\n"
        "c_300_304 4 0 4 + >3 4 0 4 4 4 29 cs:Z::4\n"
    )
    paf.write_text(
        "a_0_4 5 0 4 + c 304 300 304 4 4 0 NM:i:0 tp:A:S\n"
        "a_0_4 5 0 4 - c 304 0 4 3 4 60 NM:i:1\n"
        "b_0_4 4 0 4 + c 304 300 304 4 4 30 NM:i:0\n"
        "c_300_304 4 0 4 + c 304 300 304 4 4 29 NM:i:0\n"
    )
    sam.write_text(
        "@SQ SN:c LN:304\n"
        "a_0_4 16 c 1 60 1S4M * 0 0 CAATG * NM:i:1\n"
        "b_0_4 0 c 301 30 4M * 0 0 GGAC * NM:i:0\n"
        "c_300_304 0 c 301 29 4M * 0 0 GGAC * NM:i:0\n"
        "d_0_4 4 * 0 0 * * 0 0 GGAC *\n".replace(" ", "\t")
    )
    expected = judge.Score(mapped=3, right=2, confident=2, confident_but_wrong=1, edits=2)
    assert judge.score(judge.gaf_placements(gaf, WalkGraph(gfa), reads)) == expected
    assert judge.score(judge.paf_placements(paf)) == expected
    assert judge.score(judge.sam_placements(sam)) == expected
    true_records = gaf.read_text()
    for lie in ["*gc:2", "*ta:2", "*ga:3"]:
        gaf.write_text(true_records.replace("*ga:2", lie))
        with pytest.raises(ValueError, match="a_0_4 does not spell"):
            list(judge.gaf_placements(gaf, WalkGraph(gfa), reads))


def naive_mems(read, haplotypes, min_length):
    text = b"$".join([*haplotypes, *map(reverse_complement, haplotypes)]).replace(b"N", b"$")
    mems, end = {}, 0
    for start in range(len(read)):
        previous_end = end = max(start, end)
        while end < len(read) and read[start : end + 1] in text:
            end += 1
        if end > previous_end and end - start >= min_length:
            mems[start, end] = len(re.findall(b"(?=%s)" % read[start:end], text))
    return mems


@pytest.mark.parametrize("seed", range(5))
def test_the_scan_finds_the_naive_mems(seed):
    rng, choose = np.random.default_rng(seed), random.Random(seed)
    first, second = (random_dna(rng, 90).tobytes() for _ in range(2))
    genome = as_letters(first + b"AT" * 40 + second + b"A" * 50 + reverse_complement(first))
    haplotypes = [mutated(rng, genome[cut:], 0.01).tobytes() for cut in range(5)]
    haplotypes.append(first + b"N" + second)
    reads = [haplotypes[0], haplotypes[-1], second[:31], second[:30]]
    for start in choose.choices(range(len(genome) - 100), k=20):
        reads.append(mutated(rng, genome[start : start + 100], 0.02).tobytes())
    expected = [naive_mems(read, haplotypes, 31) for read in reads]
    assert any(len(mems) > 1 for mems in expected)
    assert scan_for_mems(reads, haplotypes, 31) == expected


@pytest.mark.parametrize(
    "damage", [{"spelled": b"ACGA"}, {"occurrences": 4}, {"count": 2}, {"n_tags": 2}]
)
def test_the_large_check_notices_a_wrong_record(damage):
    record = check_large.Record(b"ACGT", (b">1", 0), n_tags=1, count=3, occurrences=3)
    for claimed, wrong in [(record, 0), (replace(record, **damage), 1)]:
        assert len(list(check_large.faults(b"ACGT", {(0, 4): [claimed]}, {(0, 4): 3}))) == wrong


@pytest.mark.parametrize(("options", "status"), [([], 0), (["--forward-only"], 1)])
def test_the_large_check_accepts_only_an_index_of_both_strands(workload, tmp_path, options, status):
    measure([*build_command(workload / "graph.gfa", tmp_path / "index"), *options])
    result = script("check_large.py", workload, tmp_path / "index")
    assert result.returncode == status, result.stderr
    assert ("but the MEMs are" if status else "40 reads agree") in result.stderr + result.stdout


@pytest.fixture
def wheelermap_in_this_process(run, monkeypatch):
    """Starting it takes far longer than a very small workload does."""

    def run_here(words, settings, launch=harness.measure._run):
        if Path(words[0]).name != "wheelermap":
            return launch(words, settings)
        result = run(*words[1:])
        assert result.returncode == 0, result.stderr
        Path(settings[0]).write_text(result.stdout)
        return Usage(cpu=1, wall=1, peak=1)

    monkeypatch.setattr(harness.measure, "_run", run_here)


@pytest.mark.usefixtures("wheelermap_in_this_process")
def test_every_section_runs_and_leaves_the_workload_alone(workload, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(hard, "TEXTS", {"short paths": (hard.hard_cases.short_paths, 10)})
    monkeypatch.setattr(hard, "QUERY_SIZE", 100)
    monkeypatch.setattr(scaling, "generated_workload", lambda *_: folder)
    folder = tmp_path / "workload"
    shutil.copytree(workload, folder, ignore=shutil.ignore_patterns("haplotypes.fa"))
    before = contents(folder)
    sections = [name for name in benchmarks.SECTIONS if name != "bounds"]  # it has one, large size
    options = ["--work", str(tmp_path / "work"), "--reads", "short", "--brief-repeats", "1"]
    benchmarks.main([str(folder), *options, "--sections", *sections])
    pages = [(tmp_path / f"work/results/workload/{name}.md").read_text() for name in sections]
    assert capsys.readouterr().out.endswith("".join(pages))
    assert [name for name, page in zip(sections, pages, strict=True) if "|" not in page] == [
        "join",
        "baseline",
    ]
    assert contents(folder) == before


@pytest.mark.usefixtures("wheelermap_in_this_process")
def test_a_genome_of_several_chromosomes_is_joined(tmp_path, capsys):
    write_workload(VERY_SMALL._replace(chromosomes=3), tmp_path / "genome", seed=1)
    benchmarks.main([str(tmp_path / "genome"), "--work", str(tmp_path), "--sections", "join"])
    page = capsys.readouterr().out
    assert "`build --shards 3`" in page
    right = re.findall(r"\| yes \| [\d.]+ \| (\d+) \|", page)
    assert len(right) == 3 and min(map(int, right)) > 35


def test_a_failed_section_fails_the_run_but_not_the_next_section(workload, tmp_path, monkeypatch):
    sections = {"bad": lambda _: measure(["false"]), "good": lambda _: print("figures")}
    monkeypatch.setattr(benchmarks, "SECTIONS", sections)
    with pytest.raises(SystemExit, match="the section bad did not end"):
        benchmarks.main([str(workload), "--work", str(tmp_path)])
    results = contents(tmp_path / "results" / workload.name)
    assert results["good.md"] == b"figures\n" and results["bad.md"].startswith(b"FAILED")


def test_a_prepared_run_leaves_the_peers_indexes_for_the_next(workload, tmp_path):
    options = [str(workload), "--work", str(tmp_path), "--without", *benchmarks.PEERS]
    (peer := tmp_path / "peer").write_text(f'#!/bin/sh\necho "$1" >> "{tmp_path}/calls"\n')
    peer.chmod(0o755)
    for _ in range(2):
        benchmarks.main([*options, "--prepare", "--baseline", str(peer)])
    assert (tmp_path / "calls").read_text() == "build\n"
    assert not (tmp_path / "results").exists()


@pytest.fixture
def brief_bounds(monkeypatch):
    monkeypatch.setattr(bounds, "BATCHES", (2,))
    monkeypatch.setattr(bounds, "REPEATS", 1)


@pytest.mark.usefixtures("brief_bounds")
def test_every_bound_is_answered_rightly_with_and_without_its_structure(capsys):
    bounds.by_interval([600])
    bounds.by_length([20, 9_000])
    labels = re.findall(r"^\| (\w[^|]*) \| [\d,]+ \|", capsys.readouterr().out, re.MULTILINE)
    assert len(labels) == 2 * (2 * len(bounds.BOUNDS) + 2)
    assert [label.startswith("without") for label in labels] == [False, True] * (len(labels) // 2)


@pytest.mark.usefixtures("brief_bounds")
@pytest.mark.parametrize(
    ("report", "wrong_counts"),
    [
        (None, {1: 33, 2: 33, 3: 33}),
        (bounds.LIST, {1: 33, 2: 33, 3: 33, 5: 1}),
        (bounds.TOP_3, {1: 34, 2: 33, 3: 33, 4: 1}),
        (bounds.BY_WEIGHT, {1: 33, 2: 33, 3: 1, 4: 33}),
    ],
)
def test_the_bounds_benchmark_notices_a_wrong_answer(report, wrong_counts):
    text = four_tags(100)
    assert text.tag_counts(SEED) == {1: 33, 2: 33, 3: 33, 4: 1}
    search = bounds.backward_search(bounds.index_of(text), SEED, len(SEED))
    with pytest.raises(SystemExit, match="expected"):
        bounds.time_tags(search, report, wrong_counts)


@pytest.mark.parametrize("search", [bounds.backward_search, bounds.trail])
def test_the_bounds_benchmark_takes_the_search_that_it_names(search, monkeypatch):
    traced = Mock(wraps=tracing.Trail)
    monkeypatch.setattr(tracing, "Trail", traced)
    search(bounds.index_of(four_tags(100)), SEED, len(SEED))(bounds.TOP_3, 2)
    assert traced.called == (search is bounds.trail)
