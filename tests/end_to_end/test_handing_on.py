"""Sequencers' files in, and files that the next tool can open out."""

import bz2
import gzip
import json
import lzma
import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from faults import WHEELERMAP
from text_forms import bgzf_block, bgzip

from wheelermap_cli.files.packing import BGZF_END, zstd_module

LEFT, RIGHT = ("".join(random.Random(seed).choices("ACGT", k=30)) for seed in (1, 2))
# With the tags of rGFA, by which gaftools indexes and sorts.
GRAPH = (
    f"S\t1\t{LEFT}\tLN:i:30\tSN:Z:chr\tSO:i:0\tSR:i:0\tBO:i:0\tNO:i:0\n"
    f"S\t2\t{RIGHT}\tLN:i:30\tSN:Z:chr\tSO:i:30\tSR:i:0\tBO:i:1\tNO:i:0\n"
    "L\t1\t+\t2\t+\t0M\nP\tchr\t1+,2+\t*\n"
)


def fastq(*reads):
    return "".join(f"@{name}\n{bases}\n+\n{'I' * len(bases)}\n" for name, bases in reads).encode()


@pytest.fixture(scope="module")
def index(run, tmp_path_factory):
    (graph := tmp_path_factory.mktemp("two nodes") / "graph.gfa").write_text(GRAPH)
    assert run("build", graph, "-o", graph.with_name("index")).returncode == 0
    return graph.with_name("index")


def test_bgzip_without_its_end_block_must_end_on_a_whole_record(run, index):
    def query(text):
        return run("query", index, "-", stdin=bgzip(text).removesuffix(bgzf_block(b"")))

    whole = query(fastq(("r", LEFT + RIGHT[:10])))
    assert (whole.returncode, whole.stdout.splitlines()[1:]) == (0, ["r\t0\t40\t1\t1+:0"])
    assert "warning: standard input: lacks bgzip's end block" in whole.stderr
    cut = query(fastq(("r", LEFT)) + b"@s\nACGT\n")
    assert cut.returncode == 1
    assert "record 2 (s): the file ends inside the record" in cut.stderr


@pytest.mark.parametrize(
    ("suffix", "codec"), [("gz", gzip), ("bz2", bz2), ("xz", lzma), ("zst", zstd_module())]
)
def test_every_command_compresses_as_named(run, index, tmp_path, suffix, codec):
    (reads := tmp_path / "reads").write_bytes(fastq(("r", LEFT)))
    part, tags, output = tmp_path / "part", tmp_path / "tags", tmp_path / f"output.{suffix}"
    run("query", index, reads, "--partial", "-o", part)
    for arguments, expected in [
        (["query", index, reads, "-o"], b"r\t0\t30\t1\t1+:0\n"),
        (["query", index, reads, "--stats"], b'"reads": 1,'),
        (["query", index, reads, "--format", "paf", "-o"], b"\tchr\t60\t0\t30\t"),
        (["map", index, reads, "-o"], b"\tcs:Z::30\t"),
        (["map", index, reads, "--format", "sam", "--onto", "chr", "-o"], b"r\t0\tchr\t1\t"),
        (["map", index, reads, "--stats"], b'"reads_mapped": 1,'),
        (["merge", part, "-o"], b"r\t0\t30\t1\t1+:0\n"),
        (["tag-stats", index, reads, "-o"], b"r\t0\t30\t"),
        (["info", index, "--json", "-o"], b'"paths": 1'),
        (["extract-tags", index.with_name("graph.gfa"), "-o", tags, "--tsv"], b"\t2+:29\n"),
    ]:
        assert run(*arguments, output).returncode == 0, arguments
        assert expected in codec.decompress(output.read_bytes()), arguments
        assert output.read_bytes().endswith(BGZF_END) == (codec is gzip)
        output.unlink()


@pytest.mark.parametrize("name", ["reads.cram", "reads.paf.gz", "reads.tsv"])
def test_map_puts_no_gaf_under_another_formats_name(run, index, tmp_path, name):
    arguments, reads = ["map", index, "-", "-o", tmp_path / name], fastq(("r", LEFT))
    refused = run(*arguments, stdin=reads)
    assert refused.returncode == 2 and "map writes no" in refused.stderr
    assert list(tmp_path.iterdir()) == []
    assert run(*arguments, "--format", "gaf", stdin=reads).returncode == 0


@pytest.mark.parametrize("command", ["extract-tags", "build", "build --shards 2", "split -n 2"])
def test_every_command_uses_an_empty_folder(run, tmp_path, command):
    assert run(*command.split(), "-", "-o", tmp_path, stdin=GRAPH).returncode == 0
    bundles = list(tmp_path.glob("shard-*")) or [tmp_path]
    assert [run("verify", bundle).returncode for bundle in bundles] == [0]


def test_upgrade_uses_an_empty_folder(run, index, tmp_path):
    assert run("upgrade", index, "-o", tmp_path).returncode == 0
    assert run("verify", tmp_path).returncode == 0


def test_gaftools_indexes_views_and_sorts_our_gaf_gz(run, index, tmp_path):
    reads = [(f"r{number}", (RIGHT, LEFT)[number % 2]) for number in range(3000)]
    gaf, graph = tmp_path / "seeds.gaf.gz", index.with_name("graph.gfa")
    run("query", index, "-", "-o", gaf, "-t", 2, stdin=fastq(*reads))
    assert len(gzip.decompress(gaf.read_bytes())) > 2 << 16  # several blocks

    def names_from_gaftools(*arguments):
        command = [sys.executable, "-m", "gaftools", *arguments]
        lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        return [line.split("\t")[0] for line in lines.splitlines()]

    on_left, on_right = ([name for name, own in reads if own == bases] for bases in (LEFT, RIGHT))
    names_from_gaftools("index", gaf, graph)
    assert names_from_gaftools("view", gaf, "-n", "2") == on_right
    assert names_from_gaftools("sort", gaf, graph) == on_left + on_right


@pytest.mark.parametrize(
    ("command", "name", "good_reads"),
    [
        ("query", "seeds.tsv.gz", 0),
        ("query", "seeds.tsv.gz", 50_000),
        ("map", "reads.gaf.gz", 0),
        ("map --onto chr", "reads.bam", 100_000),
    ],
)
def test_a_failed_run_leaves_a_cut_stream_in_a_pipe(
    run, index, tmp_path, command, name, good_reads
):
    os.mkfifo(fifo := tmp_path / name)
    reads = fastq(("r", LEFT)) * good_reads + b"@cut\nAC"
    with ThreadPoolExecutor() as pool:
        received = pool.submit(fifo.read_bytes)
        assert run(*command.split(), index, "-", "-o", fifo, "-t", 2, stdin=reads).returncode == 1
        assert (len(received.result()) > 100) == bool(good_reads)
        with pytest.raises(EOFError):
            gzip.decompress(received.result())


def test_peak_memory_is_not_the_parents(index):
    ballast = b"x" * (300 << 20)
    command = [*WHEELERMAP, "query", index, "-", "-o", os.devnull, "--stats", "-"]
    stats = subprocess.run(command, input=fastq(("r", LEFT)), capture_output=True, check=True)
    assert 10 << 20 < json.loads(stats.stdout)["peak_memory_bytes"] < len(ballast)
