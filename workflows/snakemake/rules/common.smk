import json
import os
import runpy
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.utils import validate

validate(config, "../schemas/config.schema.yaml")

# For envs/wheelermap.post-deploy.sh, which runs from a copy and cannot find the checkout itself.
os.environ.setdefault("WHEELERMAP_SOURCE", str(Path(workflow.basedir).parents[1]))

QUERY_MB = 4000  # beyond the index


def beside(file, path):
    """Paths are relative to the file that names them, whatever the working directory."""
    whole = str(Path(file).resolve().parent / path)
    if "{" in whole:
        raise WorkflowError(f"{whole}: Snakemake takes braces in a path for a wildcard; rename it")
    return whole


def configured_file(key):
    """The file as a list, which is empty if the configuration names none."""
    origin = workflow.configfiles[-1] if workflow.configfiles else "config.yaml"
    return [beside(origin, config[key])] if key in config else []


def read_sets_by_sample(path):
    sheets = runpy.run_path(str(Path(workflow.basedir, "scripts", "sample_sheet.py")))
    try:
        samples = sheets["read_sample_sheet"](path)
    except sheets["SheetError"] as error:
        raise WorkflowError(str(error)) from None
    return {
        sample: [([beside(path, file) for file in files], paired) for files, paired in sets]
        for sample, sets in samples.items()
    }


def verbatim(value):
    """Snakemake looks for wildcards in a parameter, unless a function returns it."""
    return lambda wildcards: value


def options(section):
    """A section of the configuration as the words of a command line."""
    words = []
    for key, values in config.get(section, {}).items():
        flag = f"--{key}".replace("_", "-")
        for value in values if isinstance(values, list) else [values]:
            if value is not False:
                words.append(flag if value is True else f"{flag}={value}")
    return words


def file_option(key):
    return [f"--{key}={path}" for path in configured_file(key)]


def map_options(wildcards, input):
    words = options("map") + ["--paired"] * (".paired." in Path(input.reads).name)
    if ALIGNMENT_SUFFIX == "bam":
        words.append(rf"--read-group=@RG\tID:{wildcards.sample}\tSM:{wildcards.sample}")
    return words


def doubling(amount):
    """A job that is tried again may have run out of memory or time."""
    return lambda wildcards, attempt: amount * 2 ** (attempt - 1)


def estimated_mb(key, extra=0):
    """A figure of `build --estimate`, summed over the job's shards; doubling too."""

    def megabytes(wildcards, input, attempt):
        total = sum(json.loads(Path(path).read_text())[key] for path in input.estimates)
        return (total // 10**6 + 1 + extra) * 2 ** (attempt - 1)

    return megabytes


def shard_directory():
    return Path(checkpoints.split.get().output[0])


def chunk_directory(sample):
    return Path(checkpoints.cut_reads.get(sample=sample).output[0])


def shard_bundle(wildcards):
    return str(shard_directory() / f"{wildcards.shard}.zarr")


def index_folder(wildcards, input):
    return str(Path(input.indexes[0]).parent)


def chunk_file(wildcards):
    (path,) = chunk_directory(wildcards.sample).glob(f"{wildcards.chunk}.*.gz")
    return str(path)


def chunks_of(sample):
    # Wait for both checkpoints here. On resuming, Snakemake would not revisit a job that one
    # finished checkpoint creates and that asks for another.
    shard_directory()
    chunks = (path.name.split(".")[0] for path in chunk_directory(sample).glob("[0-9]*.gz"))
    return sorted(chunks, key=int)


def per_shard(pattern):
    def paths(wildcards):
        shards = sorted(path.stem for path in shard_directory().glob("shard-*.zarr"))
        return expand(pattern, shard=shards, **wildcards)

    return paths


def per_chunk(pattern, samples=None):
    """For the job's own sample, unless others are given."""
    return lambda wildcards: [
        pattern.format(sample=sample, chunk=chunk)
        for sample in ([wildcards.sample] if samples is None else samples)
        for chunk in chunks_of(sample)
    ]


SAMPLES = read_sets_by_sample(*configured_file("samples"))
MAPPED_SAMPLES = list(SAMPLES) if "map" in config else []
SEEDED_SAMPLES = list(SAMPLES) if "query" in config or "map" not in config else []
FORMAT = config.get("query", {}).get("format", "tsv")
ALIGNMENT_SUFFIX = "bam" if config.get("map", {}).get("format") == "bam" else "gaf.gz"

INDEX = "results/index/{shard}.wm.zarr"
ESTIMATE = "work/estimates/{shard}.json"
SEEDS = f"work/merged/{{sample}}/{{chunk}}.{FORMAT}.gz"
SEED_STATS = "work/stats/{sample}/{chunk}.json"
ALIGNMENTS = f"work/mapped/{{sample}}/{{chunk}}.{ALIGNMENT_SUFFIX}"
ALIGNMENT_STATS = "work/map-stats/{sample}/{chunk}.json"


wildcard_constraints:
    sample=r"[^/]+",
    shard=r"shard-\d+",
    chunk=r"\d+",
