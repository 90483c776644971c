"""`build`, `query` and `tag-stats` as a user runs them, against a plain scan of the haplotypes."""

import gzip
import json
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import zarr
from naive_map import reverse_complement
from plain_scan import counts_in, expected_counts, haplotypes_of, reads_of

from wheelermap_cli import WheelerMap
from wheelermap_cli.bundle import open_bundle
from wheelermap_cli.query import index_file

DATA = Path(__file__).parents[2] / "test-data"
GRAPH, READS = DATA / "graph.gfa", DATA / "reads.fq"


@pytest.fixture(scope="module")
def index(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("example")
    assert run("extract-tags", GRAPH, "-o", folder / "tags").returncode == 0
    assert run("build", folder / "tags", "-o", folder / "index", "--min-freq", 3).returncode == 0
    return folder / "index"


@pytest.fixture(scope="module")
def counted(run, index):
    return counts_in(run("query", index, READS, "--counts").stdout)


def test_counts_agree_with_a_scan(counted):
    reads = reads_of(READS, 40)
    found = [seed for seed in counted if seed[0] in reads]
    assert found == expected_counts(haplotypes_of(GRAPH), reads, 19)


@pytest.mark.parametrize("name", ["micb-kir3dl1", "DRB1-3123"])
def test_public_graphs_agree_with_a_scan(run, public_data, tmp_path, name):
    naive, rng = haplotypes_of(public_data / f"{name}.gfa.gz"), random.Random(name)
    reads = {}
    for number in range(6):
        start = rng.randrange(len(naive.text))
        read = naive.text[start : start + 100].replace("$", "N")
        reads[f"r{number}"] = reverse_complement(read[:40] + rng.choice("ACGTN") + read[41:])
    (tmp_path / "reads.fa").write_text("".join(f">{n}\n{read}\n" for n, read in reads.items()))
    run("build", public_data / f"{name}.gfa.gz", "-o", tmp_path / "index")
    result = run("query", tmp_path / "index", tmp_path / "reads.fa", "--counts")
    assert counts_in(result.stdout) == expected_counts(naive, reads, 19) != []


@pytest.mark.parametrize(
    ("options", "least", "most_tags"),
    [
        ([], 1, 99),
        (["--min-freq", 3], 3, 99),
        (["--min-freq", 4], 4, 99),
        (["--max-tags", 1], 1, 1),
    ],
)
def test_filters_keep_the_right_rows(run, index, counted, options, least, most_tags):
    header, *rows = run("query", index, READS, *options).stdout.splitlines()
    assert header == "read\tstart\tend\tn_tags\ttag"
    assert sorted(rows) == sorted(
        f"{read}\t{start}\t{end}\t{len(counts)}\t{tag}"
        for read, start, end, counts in counted
        for tag in counts
        if counts[tag] >= least and len(counts) <= most_tags
    )


@pytest.mark.parametrize("options", [[], ["--min-freq", 3], ["--format", "gaf"], ["--summary"]])
def test_max_occ_leaves_out_frequent_seeds(run, index, counted, options):
    frequent = {(read, str(start)) for read, start, _, counts in counted if counts.total() > 5}
    start_column = 2 if "gaf" in options else 1
    rows = [row.split("\t") for row in run("query", index, READS, *options).stdout.splitlines()]
    kept = ["\t".join(row) for row in rows if (row[0], row[start_column]) not in frequent]
    assert 1 < len(kept) < len(rows)
    assert run("query", index, READS, *options, "--max-occ", 5).stdout.splitlines() == kept


@pytest.mark.parametrize("command", ["query", "tag-stats"])
def test_mates_are_named_apart_and_come_in_turn(run, index, tmp_path, command):
    first, second = reads_of(READS, 2).values()
    for name, text in [("1", f">m\n{first}\n"), ("2", f">m\n{second}\n")]:
        (tmp_path / name).write_text(text)
    expected = run(command, index, "-", stdin=f">m/1\n{first}\n>m/2\n{second}\n").stdout
    assert "m/2" in expected
    assert run(command, index, "--paired", tmp_path / "1", tmp_path / "2").stdout == expected


def test_summary_and_stats(run, index, counted, tmp_path):
    result = run("query", index, READS, "--summary", "--stats", tmp_path / "stats.json")
    assert result.stdout.splitlines() == ["read\tstart\tend\tn_tags\toccurrences"] + [
        f"{read}\t{start}\t{end}\t{len(counts)}\t{counts.total()}"
        for read, start, end, counts in counted
    ]
    stats = json.loads((tmp_path / "stats.json").read_text())
    assert stats["reads"] == len(reads_of(READS, 10**6))
    assert stats["reads_with_seed"] == len({seed[0] for seed in counted})
    assert stats["seeds_with_one_tag"] == sum(len(seed[3]) == 1 for seed in counted)
    for row in stats["histograms"]["seed_length"]:
        assert row["count"] == sum(row["min"] <= e - s <= row["max"] for _, s, e, _ in counted)
    assert f"{len(counted)} seeds" in result.stderr


def test_intervals_and_the_api_agree(run, index, tmp_path):
    spans = [(0, 1), (0, 150), (3, 9), (3, 9), (60, 130)]
    bed = tmp_path / "asked.bed"
    bed.write_text("".join(f"read1\t{i}\t{j}\n" for i, j in spans[::-1]) + "nobody\t0\t5\n")
    result = run("query", index, READS, "--intervals", bed, "--top-k", 2)
    match = WheelerMap.open(index).match(reads_of(READS, 1)["read1"])
    assert result.stdout.splitlines()[1:] == [
        f"read1\t{i}\t{j}\t{match.count_tags(i, j)}\t{tag}\t{count}\t{match.count(i, j)}"
        for i, j in spans
        for tag, count in match.top_k(i, j, 2)
    ]
    assert "nobody" in result.stderr


def test_tag_stats_prints_the_apis_statistics(run, index):
    result = run("tag-stats", index, "-", stdin=">a\nGATTNACA\n>empty\n>b\nTT\n")
    header, *rows = (line.split("\t") for line in result.stdout.splitlines())
    assert header == ["read", "i", "len", "pos", "rank", "run", "up", "down"]
    assert rows == [
        [name, *map(str, (i, *record))]
        for name, read in [("a", "GATTNACA"), ("b", "TT")]
        for i, record in enumerate(WheelerMap.open(index).match(read).statistics.tolist())
    ]


def test_threads_loading_and_compression_change_no_byte(run, index, tmp_path):
    reads = [READS, DATA / "reads2.fq"] * 4
    expected = run("query", index, *reads, "--kmer", 6, "--format", "gaf", "--top-k", 2).stdout
    output = tmp_path / "seeds.gaf.gz"
    run("query", index, *reads, "--kmer", 6, "--top-k", 2, "-t", 3, "--in-memory", "-o", output)
    assert gzip.decompress(output.read_bytes()).decode() == expected != ""


def test_gaftools_reads_the_gaf(run, index, counted, tmp_path):
    run("query", index, READS, "--counts", "--mapq", 60, "-o", tmp_path / "seeds.gaf")
    records = [line.split("\t") for line in (tmp_path / "seeds.gaf").read_text().splitlines()]
    _, start, end, counts = counted[0]
    length, tags = end - start, dict(field.rsplit(":", 1) for field in records[0][12:])
    assert records[0][11:14] == ["60", f"cs:Z::{length}", f"cg:Z:{length}="]
    assert (int(tags["nt:i"]), int(tags["oc:i"])) == (len(counts), counts.total())
    stat = subprocess.run(
        [sys.executable, "-m", "gaftools", "stat", tmp_path / "seeds.gaf"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert f"Total alignments: {len(records)}" in stat.stdout


def test_zarr_reads_every_array_of_both_bundles(index):
    for path in (index, index.with_name("tags")):
        group, bundle = zarr.open_group(path, mode="r"), open_bundle(path)
        assert bundle.sizes
        for name in bundle.sizes:
            assert np.array_equal(group[name][:], bundle.array(name))


def test_a_long_query_checks_a_large_index(run, index, tmp_path, monkeypatch):
    run("build", GRAPH, "-o", tmp_path / "index")
    chunk = tmp_path / "index/samples/table/c/0"
    chunk.write_bytes(chunk.read_bytes()[:-1] + b"\x01")
    assert "checksum" in run("query", tmp_path / "index", "-", stdin=">r\nACGT\n").stderr
    monkeypatch.setattr(index_file, "_FREE_BYTES", 0)
    assert run("query", tmp_path / "index", "-", stdin=">r\nACGT\n").returncode == 0
    result = run("query", tmp_path / "index", *[READS] * 20, "-o", tmp_path / "seeds.tsv")
    assert (result.returncode, "samples/table" in result.stderr) == (1, True)
    assert not (tmp_path / "seeds.tsv").exists()


@pytest.mark.parametrize(
    "options",
    [
        "--kmer 5 -l 7",
        "--kmer 5 --intervals x.bed",
        "--summary --top-k 2",
        "--summary --counts",
        "--summary --min-freq 2",
        "--summary --format gaf",
        "--mapq 3",
        "--paths sampleA",
        "--paths ( --format paf",
        "--format paf --summary",
        "--format paf --top-k 1",
        "--format paf --tag sample",
        "--format gaf --tag path",
        "--min-occ 3 --max-occ 2",
        "--top-k 0",
        "-l 0",
    ],
)
def test_options_without_meaning_are_usage_errors(run, index, options):
    result = run("query", index, READS, *options.split())
    assert (result.returncode, result.stdout) == (2, "")


def test_options_that_do_not_suit_the_input_are_usage_errors(run, index, tmp_path):
    assert (
        run("build", index.with_name("tags"), "-o", tmp_path / "x", "--tag", "node").returncode == 2
    )
    run("build", GRAPH, "-o", tmp_path / "x", "--tag", "sample")
    for option in ("--format=gaf", "--format=paf", "--tag=path"):
        result = run("query", tmp_path / "x", READS, option)
        assert (result.returncode, "position or node" in result.stderr) == (2, True)


def test_wrong_files_get_one_line_and_no_output(run, index, tmp_path):
    for arguments, culprit in [
        (["query", index.with_name("tags"), READS], "tags bundle"),
        (["query", READS, index], "reads.fq"),
        (["query", index, GRAPH], "graph.gfa"),
        (["tag-stats", index, tmp_path / "absent.fq"], "absent.fq"),
        (["build", index, "-o", tmp_path / "x"], "is an index"),
        (["build", GRAPH, "-o", tmp_path / "x", "--tmp-dir", tmp_path / "nowhere"], "nowhere"),
    ]:
        result = run(*arguments)
        assert (result.returncode, result.stdout, result.stderr.count("\n")) == (1, "", 1)
        assert culprit in result.stderr
    assert not list(tmp_path.iterdir())


def test_build_removes_its_scratch_files(run, tmp_path):
    result = run("build", GRAPH, "-o", tmp_path / "index", "--tmp-dir", tmp_path, "-t", 2)
    assert "GiB of memory" in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["index"]
