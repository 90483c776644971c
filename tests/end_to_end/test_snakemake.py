"""The Snakemake workflow, run for real on the example data."""

import gzip
import json
import os
import random
import re
import runpy
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pysam
import pytest
from gbz_writer import write_gbz
from sharding import DATA, reverse_complement, text_of

from wheelermap_cli.files.packing import BGZF_END, pack_bgzf

pytest.importorskip("snakemake")

WORKFLOW = DATA.parent / "workflows" / "snakemake"
TOOLS = Path(sys.executable).parent

# Stands before the real command, and dies as the kernel's out-of-memory killer would have it.
DYING_BUILD = """#!/bin/sh
case "$*" in build*shard-001.wm*) mkdir -p results/index/shard-001.wm.zarr; kill -KILL $$;; esac
exec {tools}/wheelermap "$@"
"""


@pytest.fixture
def snakemake(tmp_path):
    def start(*options, sheet="one\treads.fq", columns="sample\treads", **changes):
        (tmp_path / "samples.tsv").write_text(f"{columns}\n{sheet}\n")
        config = {"graph": str(DATA / "graph.gfa"), "samples": "samples.tsv", "shards": 2} | changes
        config = {key: value for key, value in config.items() if value is not None}
        (tmp_path / "config.json").write_text(json.dumps(config))
        path = os.pathsep.join([str(tmp_path / "bin"), str(TOOLS), os.environ["PATH"]])
        words = ["-s", WORKFLOW / "Snakefile", "--configfile", tmp_path / "config.json"]
        return subprocess.run(
            [sys.executable, "-m", "snakemake", *words, "-d", tmp_path / "a run", *options],
            env=os.environ | {"PATH": path},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    return start


def test_the_lint_is_clean(snakemake):
    result = snakemake("--lint")
    assert result.returncode == 0, result.stdout


def test_the_schemas_refuse_before_any_work(snakemake):
    result = snakemake("--dry-run", sheet="a/b\treads.fq")
    assert result.returncode == 1 and "'a/b' does not match" in result.stdout


def test_options_that_a_command_would_refuse_stop_the_run_before_any_job(snakemake):
    result = snakemake("--cores=1", split={"tag": "sample"}, query={"format": "paf"})
    assert result.returncode == 1 and "need an index of position or node tags" in result.stdout
    assert "Building DAG" not in result.stdout


def test_a_run_resumes_after_a_killed_job_and_gives_the_unsharded_rows(run, snakemake, tmp_path):
    (packed := tmp_path / "reads.fq.gz").write_bytes(
        gzip.compress((DATA / "reads.fq").read_bytes())
    )
    settings = {
        "sheet": f"one\treads.fq.gz\none\t{DATA / 'reads2.fq'}",
        "chunk_bases": 20_000,
        "query": {"min_length": 8, "counts": True, "summary": False},
    }
    (tmp_path / "bin").mkdir()
    (dying := tmp_path / "bin" / "wheelermap").write_text(DYING_BUILD.format(tools=TOOLS))
    dying.chmod(0o755)
    assert snakemake("--cores=2", "--keep-going", **settings).returncode == 1
    results = tmp_path / "a run" / "results"
    assert [path.name for path in results.glob("**/*.zarr")] == ["shard-000.wm.zarr"]

    dying.unlink()
    resumed = snakemake("--cores=2", "results/one.tsv.gz", "work/report", **settings)
    assert resumed.returncode == 0, resumed.stdout
    assert re.findall(r"rule build:\n +input: ([^\s,]+)", resumed.stdout) == [
        "work/shards/shard-001.zarr"
    ]
    assert resumed.stdout.count("rule merge:") == 2
    estimate = json.loads((results.parent / "work/estimates/shard-001.json").read_text())
    asked = re.search(r"rule build:.*?resources:[^\n]* mem_mb=(\d+)", resumed.stdout, re.DOTALL)
    assert 0 < int(asked[1]) - estimate["memory_bytes"] / 1e6 < 600

    run("build", DATA / "graph.gfa", "-o", tmp_path / "whole")
    whole = run("query", tmp_path / "whole", packed, DATA / "reads2.fq", "-l", 8, "--counts").stdout
    found, expected = text_of(results / "one.tsv.gz").splitlines(), whole.splitlines()
    assert sorted(found) == sorted(expected)
    assert [line.split()[:3] for line in found] == [line.split()[:3] for line in expected]
    totals = json.loads((results.parent / "work" / "report" / "totals_mqc.json").read_text())
    assert totals["data"]["one"]["Reads"] == 301


def test_no_snakemake_with_the_fault_in_checkpoints_is_accepted():
    oldest = re.search(r'min_version\("(.*?)"\)', text_of(WORKFLOW / "Snakefile"))[1]
    assert tuple(map(int, oldest.split("."))) > (9, 1, 4)
    assert f'"snakemake>={oldest},' in text_of(DATA.parent / "pyproject.toml")


def test_braces_in_a_path_are_refused_by_name(snakemake):
    result = snakemake("--dry-run", sheet="one\tlane{1}.fq")
    assert result.returncode == 1 and "lane{1}.fq: Snakemake takes braces" in result.stdout


def script(name):
    return runpy.run_path(str(WORKFLOW / "scripts" / f"{name}.py"))[name]


def test_chunks_keep_mates_together_and_apart_from_other_reads(tmp_path):
    (tmp_path / "a.fq").write_text("".join(f"@{name} 1\nACGT\n+\nFF:{name}\n" for name in "xyz"))
    (tmp_path / "b.fa").write_text(">b\nAC\nGG\n")
    sets = [([tmp_path / "a.fq"] * 2, True), ([tmp_path / "b.fa"], False)]
    script("cut_reads")(sets, None, 16, True, tmp_path / "chunks")
    pairs = {n: f"@{n}/1\nACGT\n+\nFF:{n}\n@{n}/2\nACGT\n+\nFF:{n}\n" for n in "xyz"}
    assert {path.name: text_of(path) for path in (tmp_path / "chunks").iterdir()} == {
        "0.row1.paired.fq.gz": pairs["x"] + pairs["y"],
        "1.row1.paired.fq.gz": pairs["z"],
        "2.row2.fa.gz": ">b\nACGG\n",
    }


@pytest.mark.parametrize(("suffix", "header"), [("tsv", b"read\tstart\n"), ("gaf", b"")])
def test_joined_chunks_have_one_header_and_one_end_block(tmp_path, suffix, header):
    bodies = [b"", b"a\t1\n" * 20_000, b"", b"b\t2\n", b""]
    chunks, joined = [tmp_path / str(n) for n in range(5)], tmp_path / f"all.{suffix}.gz"
    for chunk, body in zip(chunks, bodies, strict=True):
        chunk.write_bytes(pack_bgzf(header + body) + BGZF_END)
    script("join_chunks")(chunks, joined)
    assert gzip.decompress(joined.read_bytes()) == header + b"".join(bodies)
    assert joined.read_bytes().index(BGZF_END) == joined.stat().st_size - len(BGZF_END)
    chunks[3].write_bytes(pack_bgzf(header + bodies[3]))
    with pytest.raises(ValueError, match="3: is cut short"):
        script("join_chunks")(chunks, joined)


def test_a_joined_result_is_on_disk_before_its_chunks_may_go(tmp_path, monkeypatch):
    flushed, whole = [], pack_bgzf(b"a\t1\n") + BGZF_END
    monkeypatch.setattr(os, "fsync", lambda file: flushed.append(os.pread(file, 999, 0)))
    (tmp_path / "0").write_bytes(whole)
    script("join_chunks")([tmp_path / "0"], tmp_path / "all.gaf.gz")
    assert flushed == [whole]


def write_three_chromosomes(folder):
    """Each is two nodes, as GBZ and as the ordered rGFA that gaftools needs; and mates of each."""
    rng = random.Random(1)
    nodes = {node: "".join(rng.choices("ACGT", k=200)) for node in range(1, 7)}
    contigs = {"chr1": (1, 2), "chr22": (3, 4), "chr333": (5, 6)}
    paths = [(("ref", 0, name, 0), [(n, False) for n in own]) for name, own in contigs.items()]
    (folder / "graph.gbz").write_bytes(write_gbz(nodes, paths))
    lines, mates = [], ["", ""]
    for name, own in contigs.items():
        for rank, node in enumerate(own):
            tags = f"LN:i:200 SN:Z:{name} SO:i:{200 * rank} SR:i:0 BO:i:{node} NO:i:0"
            lines.append(f"S {node} {nodes[node]} {tags}\n")
        lines.append(f"L {own[0]} + {own[1]} + 0M\n")
        bases = nodes[own[0]] + nodes[own[1]]
        for start in range(0, 40, 10):
            ends = bases[start:][:100], reverse_complement(bases[start + 250 :][:100])
            for mate, read in enumerate(ends):
                mates[mate] += f"@{name}_{start} {mate + 1}:N:0\n{read}\n+\n{'F:' * 50}\n"
    (folder / "graph.gfa").write_text("".join(lines).replace(" ", "\t"))
    for number, text in enumerate(mates, 1):
        (folder / f"{number}.fq").write_text(text)


def test_mates_on_a_gbz_as_one_index_give_files_that_the_next_tools_open(run, snakemake, tmp_path):
    write_three_chromosomes(tmp_path)
    include = "chr[0-9]{1,2}$"
    result = snakemake(
        *["--cores=2", "results/one.gaf.gz", "results/mapped/one.bam", "work/report"],
        columns="Sample,Reads,Reads2",
        sheet="one,1.fq,2.fq",
        graph=["graph.gbz"],
        chunk_bases=1200,
        whole_index=True,
        split={"include": include, "node_ids": True},
        query={"format": "gaf", "mapq": 60},
        map={"format": "bam", "onto": "ref"},
    )
    assert result.returncode == 0, result.stdout
    assert result.stdout.count("rule query_whole_index:") == 2 and "merge" not in re.findall(
        r"rule (\w+):", result.stdout
    )
    folder, mates = tmp_path / "a run", [tmp_path / "1.fq", tmp_path / "2.fq"]
    joined = folder / "results/one.gaf.gz"
    run("build", tmp_path / "graph.gbz", "--include", include, "-o", tmp_path / "whole")
    whole = run("query", tmp_path / "whole", *mates, "--paired", "--format=gaf", "--mapq=60").stdout
    assert text_of(joined) == whole and whole.count("\n") == 16

    def names_from_gaftools(*arguments):
        command = [sys.executable, "-m", "gaftools", *arguments]
        lines = subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL).splitlines()
        return [line.split()[0] for line in lines]

    names_from_gaftools("index", joined, tmp_path / "graph.gfa")
    on_last_node = [f"chr22_{start}/2" for start in range(0, 40, 10)]
    assert names_from_gaftools("view", joined, "-n", "4") == on_last_node
    assert len(names_from_gaftools("sort", joined, tmp_path / "graph.gfa")) == 16

    with pysam.AlignmentFile(folder / "results/mapped/one.bam") as bam:
        assert bam.header["RG"] == [{"ID": "one", "SM": "one"}]
        records = list(bam)
    assert [record.is_proper_pair for record in records] == [True] * 16 + [False] * 8
    assert (records[14].reference_start, records[14].qual) == (30, "F:" * 50)
    table = json.loads((folder / "work/report/alignments_mqc.json").read_text())["data"]["one"]
    assert (table["Reads"], round(table["Mapped"])) == (24, 67)


def write_panel(folder):
    """Beside the three chromosomes: their FASTA, a VCF for each of two, and a user's .fai file."""
    segments = re.findall(r"^S\t\d+\t(\w+).*SN:Z:(\w+)", text_of(folder / "graph.gfa"), re.M)
    contigs = {}
    for bases, name in segments:
        contigs[name] = contigs.get(name, "") + bases
    (folder / "ref.fa").write_text("".join(f">{name}\n{own}\n" for name, own in contigs.items()))
    (folder / "ref.fai").write_text("".join(f"{name}\t400\n" for name in ["chrUn", *contigs]))
    for name in ("chr1", "chr22"):
        base = contigs[name][59]
        lines = [
            "##fileformat=VCFv4.2",
            f"##contig=<ID={name}>",
            '##FORMAT=<ID=GT,Number=1,Type=String,Description="">',
            "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT HG",
            f"{name} 60 . {base} {reverse_complement(base)} . . . GT 1|1",
        ]
        (folder / f"{name}.vcf").write_text("\n".join(lines).replace(" ", "\t") + "\n")


def resources_of(rule, log):
    line = re.search(rf"(?:rule|checkpoint) {rule}:.*?resources: ([^\n]*)", log, re.DOTALL)[1]
    return dict(entry.split("=") for entry in line.split(", "))


def test_from_vcfs_through_a_join_to_a_sorted_bam_classes_and_depths(run, snakemake, tmp_path):
    write_three_chromosomes(tmp_path)
    write_panel(tmp_path)
    (tmp_path / "list").write_text("ref.fa\n")
    (tmp_path / "3.fq").write_text(text_of(tmp_path / "1.fq").replace("@chr", "@lone"))
    (tmp_path / "groups.tsv").write_text("hs\treference\nHG\tpanel\n")
    sheet = {
        "columns": "sample,reads,reads2,library,platform",
        "sheet": "one,1.fq,2.fq,A,illumina\none,3.fq,,B,ONT",
    }
    wanted = ["sorted/one.bam.bai", "classes/one.tsv.gz", "coverage/one.bedgraph.gz"]
    result = snakemake(
        *["--cores=2", *(f"results/{name}" for name in wanted), "work/report"],
        **sheet,
        graph=None,
        split={"inputs": "list", "vcf": ["chr1.vcf", "chr22.vcf"], "reference_name": "hs"},
        join=True,
        tmp_dir="scratch",
        map={"format": "bam", "dict": "ref.fai", "sort": True},
        classify={"groups": "groups.tsv"},
        coverage={"dict": "ref.fai"},
    )
    assert result.returncode == 0, result.stdout
    results, log = tmp_path / "a run" / "results", result.stdout
    assert set(re.findall(r"input: (results/index[^\s,]*), (?:work/chunks|/)", log)) == {
        "results/index.wm.zarr"
    }
    estimate = json.loads(text_of(results.parent / "work/estimates/join.json"))
    asked = resources_of("join_shards", log)
    assert 500 <= int(asked["mem_mb"]) - estimate["memory_bytes"] / 1e6 <= 501
    assert 0 <= int(asked["disk_mb"]) - estimate["scratch_bytes"] / 1e6 <= 1
    for rule in ("split", "build", "join_shards", "sort_alignments"):
        asked = resources_of(rule, log)
        assert asked["tmpdir"] == str(tmp_path / "scratch") and int(asked["disk_mb"]) > 0

    with pysam.AlignmentFile(results / "sorted/one.bam") as bam:
        assert bam.references == ("chrUn", "chr1", "chr22", "chr333")
        assert bam.header["RG"] == [
            {"ID": "one+1", "SM": "one", "LB": "A", "PL": "ILLUMINA"},
            {"ID": "one+2", "SM": "one", "LB": "B", "PL": "ONT"},
        ]
        groups = Counter((read.is_paired, read.get_tag("RG")) for read in bam.fetch("chr22"))
    assert groups == {(True, "one+1"): 8, (False, "one+2"): 4}
    assert not (results / "mapped/one.bam").exists()

    shards, reads = results / "index", [tmp_path / f"{number}.fq" for number in (1, 2, 3)]
    depths = run("coverage", shards, *reads, "--dict", tmp_path / "ref.fai").stdout
    assert text_of(results / "coverage/one.bedgraph.gz") == depths != ""
    assert text_of(results / "classes/one.tsv.gz").count("\n") == 1 + 12 + 12
    totals = "tag\tunique\tshared\npanel\t0\t8\nreference\t16\t8\n"
    assert text_of(results / "classes/one.totals.tsv") == totals
    tables = {
        name: json.loads(text_of(results.parent / f"work/report/{name}_mqc.json"))["data"]["one"]
        for name in ("classes", "reads_by_tag", "coverage")
    }
    assert tables["classes"]["Reads or pairs"] == 24 and tables["reads_by_tag"] == {"reference": 16}
    assert tables["coverage"]["Bases in seeds"] == 36 * 100

    # The shards, under other names, as another run's finished index.
    (finished := tmp_path / "finished").mkdir()
    for shard, name in zip(sorted(shards.glob("*.zarr")), "ba", strict=True):
        shard.rename(finished / name)
    shutil.rmtree(results.parent)
    result = snakemake(
        "--cores=2",
        "results/one.tsv.gz",
        sheet="one\t3.fq",
        graph=None,
        shards=None,
        index="finished",
    )
    assert result.returncode == 0, result.stdout
    assert re.findall(r"rule (query|merge|build):", result.stdout) == ["query", "query", "merge"]
    assert text_of(results / "one.tsv.gz") == run("query", finished, reads[2]).stdout


def test_one_finished_index_is_neither_built_nor_joined(run, snakemake, tmp_path):
    run("build", DATA / "graph.gfa", "-o", tmp_path / "whole")
    result = snakemake(
        *["--dry-run", "--printshellcmds", "results/coverage/one.tsv.gz"],
        sheet=f"one\t{DATA / 'reads.fq'}",
        **{"graph": None, "shards": None, "index": "whole", "join": True, "coverage": {}},
    )
    assert re.findall(r"wheelermap (\w+) (\S+)", result.stdout) == [
        ("coverage", f"{tmp_path}/whole")
    ]
