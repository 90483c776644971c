"""The Nextflow files parse, and the modules' shell commands work. Nextflow itself is not run."""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from sharding import DATA, text_of

from wheelermap_cli import __version__
from wheelermap_cli.commands.main import main

PIPELINE = DATA.parent / "workflows" / "nextflow"
MODULES = PIPELINE / "modules" / "wheelermap"
READS = DATA / "reads.fq"
AWKWARD_NAME = "a sample's (1)"


def shell(script, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    command = ["bash", "-euo", "pipefail", "-c", script]
    return subprocess.check_output(command, cwd=folder, env=os.environ | {"PATH": path}, text=True)


def spelled(value):
    """As in a script: Nextflow escapes files, and nothing else."""
    if isinstance(value, list):
        return " ".join(map(spelled, value))
    return shlex.quote(str(value)) if isinstance(value, Path) else str(value)


@pytest.fixture(scope="module")
def task(tmp_path_factory):
    """Fill in a module's script as Nextflow would, run it, and give the files of each output."""

    def run_task(module, section="script", **values):
        source, folder = (MODULES / module / "main.nf").read_text(), tmp_path_factory.mktemp(module)
        values = {"args": "", "paired_arg": "", "task.cpus": 2} | values
        for name, quoted in re.findall(r"def (\w+) = quoted\((\w+)", source):
            values[name] = shlex.quote(values.get(quoted, AWKWARD_NAME))
        for name, given, option in re.findall(r'def (\w+) = (\w+) \? "(.*)" : \'\'', source):
            values[name] = option if given in values else ""
        script = re.search(rf'{section}:.*?"""(.*?)"""', source, re.DOTALL)[1].replace("\\\\", "\\")
        while "${" in script:
            script = re.sub(r"\$\{(.*?)\}", lambda variable: spelled(values[variable[1]]), script)
        shell(script, folder)
        outputs = {}
        for glob, name, optional in re.findall(r'path\("(.*)"\), emit: (\w+)(, optional)?', source):
            paths = shell(
                f"shopt -s nullglob; for f in {glob}; do echo $f; done", folder
            ).splitlines()
            assert paths or optional, f"{module} wrote no {glob}"
            outputs[name] = [folder / path for path in paths]
        return outputs

    return run_task


@pytest.fixture(scope="module")
def index(task):
    (tags,) = task("extracttags", graph=DATA / "graph.gfa")["tags"]
    return task("build", tags=tags)["index"][0]


def test_every_command_has_a_module_that_parses():
    reftrace = pytest.importorskip("reftrace")
    for command in main.list_commands(None):
        name = command.replace("-", "")
        module = reftrace.Module.from_file(str(MODULES / name / "main.nf"))
        assert isinstance(module, reftrace.Module), module
        (process,) = module.processes
        assert process.name == f"WHEELERMAP_{name.upper()}"
        assert f"withLabel: {process.labels[0].label}" in text_of(PIPELINE / "conf" / "base.config")
        assert text_of(MODULES / name / "meta.yml").startswith(f"name: wheelermap_{name}\n")


def test_the_pipeline_parses_and_names_only_what_exists():
    reftrace = pytest.importorskip("reftrace")
    pipeline = reftrace.Module.from_file(str(PIPELINE / "main.nf"))
    assert isinstance(pipeline, reftrace.Module), pipeline
    for include in pipeline.includes:
        source = text_of(PIPELINE / f"{include.from_module}.nf")
        assert f"process {include.items[0].name} " in source
    for helper in (PIPELINE / "modules").glob("*.nf"):
        assert isinstance(reftrace.Module.from_file(str(helper)), reftrace.Module)
    for parameter in pipeline.params:
        assert f"    {parameter.name} = " in text_of(PIPELINE / "nextflow.config")
    for config in PIPELINE.rglob("*.config"):
        assert reftrace.ConfigFile.from_file(str(config)).error is None


def test_the_pipelines_commands_give_the_unsharded_rows(task, index):
    asked = {"reads": READS, "intervals": DATA / "intervals.bed"}
    parts = []
    for shard in task("split", graph=DATA / "graph.gfa", count=2)["shards"]:
        (own,) = task("build", tags=shard)["index"]
        parts += task("query", index=own, args="--partial", suffix="part", **asked)["part"]
    (merged,) = task("merge", parts=parts, suffix="tsv")["seeds"]
    (whole,) = task("query", index=index, suffix="tsv.gz", **asked)["seeds"]
    rows = sorted(text_of(whole).splitlines())
    assert len(rows) > 1 and sorted(text_of(merged).splitlines()) == rows


def test_the_other_modules_commands(task, index):
    assert json.loads(text_of(task("info", bundle=index)["json"][0]))["n"] > 0
    assert text_of(task("verify", bundle=index)["log"][0])
    assert text_of(task("tagstats", index=index, reads=READS)["statistics"][0]).startswith("read\t")


def test_the_plot_modules_command(task, index):
    pytest.importorskip("matplotlib")
    (picture,) = task("plot", index=index, reads=READS, read_name="read1")["png"]
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_stubs_write_what_their_modules_declare_and_the_version_is_read(task, tmp_path):
    commands = set()
    for module in MODULES.iterdir():
        suffix = {"query": "tsv.gz", "map": "bam"}.get(module.name, "tsv")
        assert any(task(module.name, "stub", suffix=suffix).values())
        commands.add(re.search(r'eval\("(.*)"\)', text_of(module / "main.nf"))[1])
    assert [shell(command, tmp_path) for command in commands] == [f"{__version__}\n"]


def test_mates_and_the_references_index_reach_every_command_that_streams_reads():
    for module in ("query", "tagstats", "map"):
        source = text_of(MODULES / module / "main.nf")
        assert "${reads} ${paired_arg} " in source and "? reference[0] : reference" in source
    pipeline = text_of(PIPELINE / "main.nf")
    assert re.findall(r"(\w+)\(params.reference\)", pipeline) == ["withIndexes"]


def test_mates_of_one_name_are_told_apart(task, index):
    asked = {"index": index, "reads": [READS, READS], "paired_arg": "--paired"}
    (seeds,) = task("query", suffix="paf.gz", **asked)["seeds"]
    assert seeds.name == f"{AWKWARD_NAME}.paf.gz"
    assert {"read1/1", "read1/2"} <= {line.split()[0] for line in text_of(seeds).splitlines()}


def test_a_job_is_retried_after_a_signal_or_the_loss_of_its_node():
    rule = re.search(r"exitStatus in (.*) \? 'retry'", text_of(PIPELINE / "conf" / "base.config"))
    assert {"130..145", "null", "Integer.MAX_VALUE"} == set(re.findall(r"[\w.]+", rule[1]))


def test_the_map_modules_command(task, index):
    (mapped,) = task("map", index=index, reads=READS, suffix="gaf.gz")["alignments"]
    assert text_of(mapped).startswith("read1\t")
