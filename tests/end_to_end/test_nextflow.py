"""The Nextflow files parse, and the modules' shell commands work. Nextflow itself is not run."""

import gzip
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pysam
import pytest
from sharding import DATA, text_of

from wheelermap_cli import __version__
from wheelermap_cli.commands.main import main

PIPELINE = DATA.parent / "workflows" / "nextflow"
MODULES = PIPELINE / "modules" / "wheelermap"
SNAKEMAKE = PIPELINE.parent / "snakemake"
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
        own = MODULES.parent / f"{module}.nf"  # one that is not of a command
        source = text_of(own if own.exists() else MODULES / module / "main.nf")
        folder = tmp_path_factory.mktemp(module)
        values = {"args": "", "paired_arg": "", "group_arg": "", "task.cpus": 2} | values
        values["scripts"] = SNAKEMAKE / "scripts"
        for name, flag, given in re.findall(r"def (\w+) = fileOptions\('(.*)', \w+.(\w+)", source):
            values[name] = [word for path in values.get(given, []) for word in (flag, path)]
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
    settings = text_of(PIPELINE / "nextflow.config")
    for script in PIPELINE.rglob("*.nf"):
        if MODULES not in script.parents:
            parsed = reftrace.Module.from_file(str(script))
            assert isinstance(parsed, reftrace.Module), (script, parsed)
        for names, origin in re.findall(r"include \{ (.*) \} from '(.*)'", text_of(script)):
            source = text_of(script.parent / f"{origin}.nf")
            for name in (item.split()[0] for item in names.split(";")):
                assert re.search(rf"^(process|workflow|def) {name}\b", source, re.M), (script, name)
    everything = "".join(text_of(path) for path in PIPELINE.rglob("*.[nc][fo]*"))
    declared = re.findall(r"^    (\w+) = ", re.search(r"params \{.*?\n\}", settings, re.S)[0], re.M)
    assert set(re.findall(r"params\.(\w+)", everything)) == set(declared)
    for selector in re.findall(r"withName: '?([\w|]+)", everything):
        for name in selector.split("|"):
            assert re.search(rf"(process|as) {name} ", everything), name
    for config in PIPELINE.rglob("*.config"):
        assert reftrace.ConfigFile.from_file(str(config)).error is None


def test_every_call_has_the_inputs_that_its_process_or_workflow_declares():
    everything = "".join(text_of(path) for path in PIPELINE.rglob("*.nf"))
    aliases = {alias: name for name, alias in re.findall(r"(\w+) as ([A-Z_]+) ", everything)}
    inputs = dict(
        re.findall(r"(\w+) \{\n(?:    .*\n|\n)*?    (?:input|take):\n((?:.+\n)+)", everything)
    )
    flat = everything
    while (shorter := re.sub(r"\{[^{}\n]*\}|\[[^][]*\]|(?<![A-Z])\([^()]*\)", "", flat)) != flat:
        flat = shorter
    calls = re.findall(r"\b([A-Z_]+)\(([^()]*)\)", flat)
    assert len(calls) >= 15
    for name, arguments in calls:
        assert arguments.count(",") + 1 == inputs[aliases.get(name, name)].count("\n"), name


def test_a_local_job_asks_for_no_more_than_the_machine_has():
    for profile in ("standard", "local"):
        own = re.search(
            rf"    {profile} \{{(.*?)\n    \}}", text_of(PIPELINE / "nextflow.config"), re.S
        )
        assert re.search(r"resourceLimits = .*getAvailCpus.*memory: .*getAvailMemory", own[1], re.S)


def test_the_pipelines_commands_give_the_unsharded_rows(task, index):
    asked = {"reads": READS, "intervals": DATA / "intervals.bed"}
    parts, shards = [], []
    for shard in task("split", graph=DATA / "graph.gfa", count=2)["shards"]:
        (own,) = task("build", tags=shard)["index"]
        shards.append(own)
        parts += task("query", index=own, args="--partial", suffix="part", **asked)["part"]
    (merged,) = task("merge", parts=parts, suffix="tsv")["seeds"]
    (whole,) = task("query", index=index, suffix="tsv.gz", **asked)["seeds"]
    rows = sorted(text_of(whole).splitlines())
    assert len(rows) > 1 and sorted(text_of(merged).splitlines()) == rows

    (estimate,) = task("estimate", command="join", bundles=shards)["json"]
    needs = set(re.findall(r"bytes\.(\w+_bytes)", text_of(PIPELINE / "subworkflows" / "index.nf")))
    assert len(needs) == 3 and needs < set(json.loads(text_of(estimate)))
    (joined,) = task("join", indexes=shards)["index"]
    (seeds,) = task("query", index=joined, suffix="tsv.gz", **asked)["seeds"]
    assert sorted(text_of(seeds).splitlines()) == rows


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
    for module in ("query", "tagstats", "map", "classify", "coverage"):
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


def test_split_takes_vcfs_and_a_list_of_files(task, tmp_path):
    (tmp_path / "ref.fa").write_text(">c\nACGTACGT\n")
    (listing := tmp_path / "a list").write_text("ref.fa\n")
    header = "##fileformat=VCFv4.2\n#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT"
    for sample in "AB":
        text = f"{header} {sample}\nc 2 . C T . . . GT 0|1\n"
        (tmp_path / sample).write_text(text.replace(" ", "\t"))
    files = {"graph": [], "inputs": [listing], "vcf": [tmp_path / "A", tmp_path / "B"]}
    (shard,) = task("split", count=1, **files)["shards"]
    assert json.loads(text_of(task("info", bundle=shard)["json"][0]))["paths"] == 5


def test_from_a_sheet_to_a_sorted_bam_with_a_read_group_for_each_row(task, index, tmp_path):
    (sheet := tmp_path / "sheet").write_text(f"sample,reads,LB\nS,{READS},it's\nS,{READS}\n")
    (contigs := tmp_path / "ref.fai").write_text("chr2\t9000\nchr1\t9000\n")
    bams = []
    for row in json.loads(text_of(task("sample_sheet", sheet=sheet)["rows"][0])):
        asked = {"group_arg": f"--read-group {shlex.quote(row['read_group'])}", "dict": [contigs]}
        asked |= {"reads": row["files"], "args": "--onto ref", "suffix": "bam"}
        bams += task("map", index=index, **asked)["alignments"]
    (joined,) = task("join_bam", bams=bams)["bam"]
    (csi,) = task("sort_bam", bam=joined, suffix="csi")["index"]
    assert gzip.decompress(csi.read_bytes()).startswith(b"CSI")
    with pysam.AlignmentFile(csi.with_suffix("")) as bam:
        assert bam.header["RG"] == [
            {"ID": "S+1", "SM": "S", "LB": "it's"},
            {"ID": "S+2", "SM": "S"},
        ]
        assert {read.get_tag("RG") for read in bam.fetch("chr1")} == {"S+1", "S+2"}


def test_the_report_adds_up_a_samples_classes_and_shows_its_depth(task, index, tmp_path):
    pytest.importorskip("multiqc")
    classes = task("classify", index=index, reads=READS)
    depths = task("coverage", index=index, reads=READS, suffix="tsv")
    assert text_of(classes["totals"][0]).startswith("tag\t")
    assert text_of(depths["depths"][0]).startswith("segment\t")
    named = {"S+1": classes, "S+2": classes, "S": depths}
    stats = [
        Path(shutil.copy(own["stats"][0], tmp_path / f"{name}.stats.json"))
        for name, own in named.items()
    ]
    (page,) = task("report", stats=stats, settings=SNAKEMAKE / "config" / "multiqc.yaml")["html"]
    table = json.loads(text_of(page.parent / "tables" / "classes_mqc.json"))["data"]
    assert table["S"]["Reads or pairs"] == 2 * 151
    assert all(
        title in text_of(page) for title in ("Unclassified", "Reads of one tag", "Mean depth")
    )
