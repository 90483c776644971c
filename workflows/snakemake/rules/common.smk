import functools
import json
import os
import re
import runpy
from pathlib import Path
from types import SimpleNamespace

from snakemake.exceptions import WorkflowError

# For envs/wheelermap.post-deploy.sh, which runs from a copy and cannot find the checkout itself.
os.environ.setdefault("WHEELERMAP_SOURCE", str(Path(workflow.basedir).parents[1]))

SCRIPTS = Path(workflow.basedir, "scripts")
COMMANDS = ("query", "map", "classify", "coverage")
FILE_OPTIONS = ("inputs", "vcf", "dict", "annotate", "groups")
QUERY_MB = 4000  # beyond the index
JOIN_THREADS = 16

configuration = SimpleNamespace(**runpy.run_path(str(SCRIPTS / "configuration.py")))
sheets = SimpleNamespace(**runpy.run_path(str(SCRIPTS / "sample_sheet.py")))


def beside(file, path):
    """Paths are relative to the file that names them, whatever the working directory."""
    whole = str(Path(file).resolve().parent / path)
    if "{" in whole:
        raise WorkflowError(f"{whole}: Snakemake takes braces in a path for a wildcard; rename it")
    return whole


def located(path):
    return beside(workflow.configfiles[-1] if workflow.configfiles else "config.yaml", path)


def configured_files(key, section=config):
    return [located(path) for path in configuration.as_list(section.get(key, []))]


def files_in_options(section):
    return [path for key in FILE_OPTIONS for path in configured_files(key, config.get(section, {}))]


def samples_for(command):
    named = [own for own in COMMANDS if own in config] or ["query"]
    return list(SAMPLES) if command in named else []


def files_of(row):
    return [beside(SHEET, file) for file in row.reads.files]


def sample_files(wildcards):
    return [file for row in SAMPLES[wildcards.sample] for file in files_of(row)]


def verbatim(value):
    """Snakemake looks for wildcards in a parameter, unless a function returns it."""
    return lambda wildcards: value


def python_script(name):
    return verbatim(["sh", str(SCRIPTS / "python.sh"), str(SCRIPTS / f"{name}.py")])


def options(section):
    """A section of the configuration as the words of a command line."""
    words = []
    for key, values in config.get(section, {}).items():
        flag = f"--{key}".replace("_", "-")
        for value in configuration.as_list(values):
            if value is not False and key != "sort":  # which is the workflow's own
                value = located(value) if key in FILE_OPTIONS else value
                words.append(flag if value is True else f"{flag}={value}")
    return words


def file_option(key):
    return [f"--{key}={path}" for path in configured_files(key)]


def cutting_options(wildcards, input):
    words = [f"--bases={config['chunk_bases']}"] + ["--for-bam"] * (ALIGNMENT_SUFFIX == "bam")
    files = iter(input.reads)  # and not the sheet's, since a storage plugin may put them elsewhere
    for row in SAMPLES[wildcards.sample]:
        words += ["--row", "paired" if row.reads.paired else "single"]
        words += [next(files) for _ in row.reads.files]
    return words + [f"--reference={path}" for path in input.reference]


def chunk_options(section):
    """With what a chunk's name says: whether it has mates, and for BAM of which row it is."""

    def words(wildcards, input):
        name = Path(input.reads).name
        own = options(section) + ["--paired"] * (".paired." in name)
        if section == "map" and (row := re.search(r"row(\d+)", name)):
            own.append(f"--read-group={SAMPLES[wildcards.sample][int(row[1]) - 1].read_group}")
        return own

    return words


def doubling(amount):
    """A job that is tried again may have run out of memory or time."""
    return lambda wildcards, attempt: amount * 2 ** (attempt - 1)


def estimated_mb(key, extra=0):
    """A figure of `--estimate`; doubling too."""

    def megabytes(wildcards, input, attempt):
        total = sum(json.loads(Path(path).read_text())[key] for path in input.estimates)
        return (total // 10**6 + 1 + extra) * 2 ** (attempt - 1)

    return megabytes


def measured_mb(name=None, times=1, extra=0):
    """From the size of the job's input of that name, or of all; doubling too."""

    def megabytes(wildcards, input, attempt):
        paths = configuration.as_list(getattr(input, name)) if name else input
        total = sum(bytes_in(Path(path), os.stat(path).st_mtime_ns) for path in paths)
        return (times * total // 10**6 + 1 + extra) * 2 ** (attempt - 1)

    return megabytes


@functools.cache  # thousands of jobs take the same index
def bytes_in(path, version):
    return sum(file.stat().st_size for file in [path, *path.rglob("*")])


def shard_directory():
    return Path(checkpoints.split.get().output[0])


def chunk_directory(sample):
    return Path(checkpoints.cut_reads.get(sample=sample).output[0])


def shard_bundle(wildcards):
    return str(shard_directory() / f"{wildcards.shard}.zarr")


def shard_indexes():
    """By the shard's name."""
    if FINISHED:
        return {f"shard-{number:03}": path for number, path in enumerate(FINISHED)}
    shards = sorted(path.stem for path in shard_directory().glob("shard-*.zarr"))
    return {shard: INDEX.format(shard=shard) for shard in shards}


def all_shards(wildcards):
    return list(shard_indexes().values())


def whole_index(wildcards):
    return [JOINED_INDEX] if JOINS else all_shards(wildcards)


def index_or_folder(wildcards, input):
    first, *others = input.indexes
    return str(Path(first).parent) if others else first


def chunk_file(wildcards):
    (path,) = chunk_directory(wildcards.sample).glob(f"{wildcards.chunk}.*.gz")
    return str(path)


def chunks_of(sample):
    # Wait for both checkpoints here. On resuming, Snakemake would not revisit a job that one
    # finished checkpoint creates and that asks for another.
    shard_indexes()
    chunks = (path.name.split(".")[0] for path in chunk_directory(sample).glob("[0-9]*.gz"))
    return sorted(chunks, key=int)


def per_shard(pattern):
    return lambda wildcards: expand(pattern, shard=list(shard_indexes()), **wildcards)


def per_chunk(pattern, samples=None):
    """For the job's own sample, unless others are given."""
    return lambda wildcards: [
        pattern.format(sample=sample, chunk=chunk)
        for sample in ([wildcards.sample] if samples is None else samples)
        for chunk in chunks_of(sample)
    ]


try:
    configuration.check(config, located)
    SHEET = located(config["samples"])
    SAMPLES = sheets.read_sample_sheet(SHEET)
except (configuration.ConfigurationError, sheets.SheetError) as error:
    raise WorkflowError(str(error)) from None
for key, default in configuration.DEFAULTS.items():
    config.setdefault(key, default)
for rows in SAMPLES.values():
    list(map(files_of, rows))  # which refuses braces

FINISHED = configuration.indexes_in(located(config["index"])) if "index" in config else []
JOINS = config["join"] and len(FINISHED) != 1
HAS_PARTS = not (config["join"] or config["whole_index"] or len(FINISHED) == 1)
SCRATCH = {"tmpdir": located(config["tmp_dir"])} if "tmp_dir" in config else {}
FORMAT = config.get("query", {}).get("format", "tsv")
ALIGNMENT_SUFFIX = "bam" if config.get("map", {}).get("format") == "bam" else "gaf.gz"
SORT = config.get("map", {}).get("sort", False)
DEPTH_FORMAT = "bedgraph" if {"onto", "dict"} & set(config.get("coverage", {})) else "tsv"

INDEX = "results/index/{shard}.wm.zarr"
JOINED_INDEX = "results/index.wm.zarr"
ESTIMATE = "work/estimates/{shard}.json"
SEEDS = f"work/merged/{{sample}}/{{chunk}}.{FORMAT}.gz"
SEED_STATS = "work/stats/{sample}/{chunk}.json"
ALIGNMENTS = f"work/mapped/{{sample}}/{{chunk}}.{ALIGNMENT_SUFFIX}"
ALIGNMENT_STATS = "work/map-stats/{sample}/{chunk}.json"
MAPPED = f"results/mapped/{{sample}}.{ALIGNMENT_SUFFIX}"


wildcard_constraints:
    sample=r"[^/]+",
    shard=r"shard-\d+",
    chunk=r"\d+",
