import csv
import os
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.utils import validate

validate(config, "../schemas/config.schema.yaml")

# For envs/wheelermap.post-deploy.sh, which runs from a copy and cannot find the checkout itself.
os.environ.setdefault("WHEELERMAP_SOURCE", str(Path(workflow.basedir).parents[1]))


def beside(file, path):
    """Paths are relative to the file that names them, whatever the working directory."""
    return str(Path(file).resolve().parent / path)


def configured_file(key):
    """The file as a list, which is empty if the configuration names none."""
    origin = workflow.configfiles[-1] if workflow.configfiles else "config.yaml"
    return [beside(origin, config[key])] if key in config else []


def read_sample_sheet(path):
    samples = {}
    with open(path, newline="", encoding="utf-8-sig") as sheet:
        for row in csv.DictReader(sheet, delimiter="\t"):
            validate(row, "../schemas/samples.schema.yaml")
            samples.setdefault(row["sample"], []).append(beside(path, row["reads"]))
    if not samples:
        raise WorkflowError(f"{path}: lists no samples")
    return samples


def options(section):
    """A section of the configuration as the words of a command line."""
    words = []
    for key, values in config[section].items():
        flag = f"--{key}".replace("_", "-")
        for value in values if isinstance(values, list) else [values]:
            if value is not False:
                words.append(flag if value is True else f"{flag}={value}")
    return words


def file_option(key):
    return [f"--{key}={path}" for path in configured_file(key)]


def doubling(amount):
    """A job that is tried again may have run out of memory or time."""
    return lambda wildcards, attempt: amount * 2 ** (attempt - 1)


def shard_directory():
    return Path(checkpoints.split.get().output[0])


def chunk_directory(sample):
    return Path(checkpoints.cut_reads.get(sample=sample).output[0])


def shard_bundle(wildcards):
    return str(shard_directory() / f"{wildcards.shard}.zarr")


def chunk_file(wildcards):
    return str(chunk_directory(wildcards.sample) / f"{wildcards.chunk}.fa.gz")


def chunks_of(sample):
    # Wait for both checkpoints here. On resuming, Snakemake would not revisit a job that one
    # finished checkpoint creates and that asks for another.
    shard_directory()
    chunks = (path.name.split(".")[0] for path in chunk_directory(sample).glob("*.fa.gz"))
    return sorted(chunks, key=int)


def parts_of_chunk(wildcards):
    shards = sorted(path.stem for path in shard_directory().glob("shard-*.zarr"))
    return expand(rules.query.output, shard=shards, **wildcards)


def seeds_of_sample(wildcards):
    return expand(rules.merge.output.seeds, chunk=chunks_of(wildcards.sample), **wildcards)


def stats_of_samples(wildcards):
    return [
        rules.merge.output.stats.format(sample=sample, chunk=chunk)
        for sample in SAMPLES
        for chunk in chunks_of(sample)
    ]


SAMPLES = read_sample_sheet(*configured_file("samples"))
FORMAT = config["query"].get("format", "tsv")


wildcard_constraints:
    sample=r"[^/]+",
    shard=r"shard-\d+",
    chunk=r"\d+",
