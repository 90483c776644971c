"""The Snakemake workflow, run for real on the example data."""

import gzip
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from sharding import DATA, text_of

pytest.importorskip("snakemake")
jsonschema, yaml = pytest.importorskip("jsonschema"), pytest.importorskip("yaml")

WORKFLOW = DATA.parent / "workflows" / "snakemake"
TOOLS = Path(sys.executable).parent

# Stands before the real command, and dies as the kernel's out-of-memory killer would have it.
DYING_BUILD = """#!/bin/sh
case "$*" in build*shard-001*) mkdir -p results/index/shard-001.wm.zarr; kill -KILL $$;; esac
exec {tools}/wheelermap "$@"
"""


@pytest.fixture
def snakemake(tmp_path):
    def start(*options, sheet="one\treads.fq", **changes):
        (tmp_path / "samples.tsv").write_text(f"sample\treads\n{sheet}\n")
        config = {"graph": str(DATA / "graph.gfa"), "samples": "samples.tsv", "shards": 2} | changes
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


@pytest.mark.parametrize(
    ("change", "is_valid"),
    [
        ({"query": {"min_lenght": 31}}, False),
        ({"shards": 0}, False),
        ({"query": {"min_occ": 2}}, False),
        ({"query": {"min_occ": 2, "kmer": 9}}, True),
        ({"query": {"min_occ": 2}, "intervals": "spans.bed"}, True),
    ],
)
def test_the_configurations_schema(change, is_valid):
    schema = yaml.safe_load(text_of(WORKFLOW / "schemas" / "config.schema.yaml"))
    config = {"graph": "graph.gfa", "samples": "samples.tsv", "shards": 2} | change
    assert jsonschema.Draft202012Validator(schema).is_valid(config) == is_valid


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
    assert re.findall(r"rule build:\n +input: (\S+)", resumed.stdout) == [
        "work/shards/shard-001.zarr"
    ]
    assert resumed.stdout.count("rule merge:") == 2

    run("build", DATA / "graph.gfa", "-o", tmp_path / "whole")
    whole = run("query", tmp_path / "whole", packed, DATA / "reads2.fq", "-l", 8, "--counts").stdout
    found, expected = text_of(results / "one.tsv.gz").splitlines(), whole.splitlines()
    assert sorted(found) == sorted(expected)
    assert [line.split()[:3] for line in found] == [line.split()[:3] for line in expected]
    totals = json.loads((results.parent / "work" / "report" / "totals_mqc.json").read_text())
    assert totals["data"]["one"]["Reads"] == 301
