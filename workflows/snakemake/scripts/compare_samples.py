"""Adds up the `--stats` files of each sample's chunks, as MultiQC custom content.

Snakemake keeps them in a folder per sample. Nextflow runs this as a program, on the directory to
write and then files named like HG002.stats.json or HG002+1.stats.json.
"""

import json
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

Json = dict[str, Any]
Samples = dict[str, list[Json]]  # the statistics of each sample's chunks

HISTOGRAMS = {
    "seeds_per_read": ("Seeds per read", "Reads"),
    "seed_length": ("Seed length", "Seeds"),
    "tags_per_seed": ("Distinct tags per seed", "Seeds"),
    "mapq": ("Mapping quality", "Reads"),
}
MAPQ_BIN = 10
TAGS_SHOWN = 12
COUNT = {"format": "{:,.0f}", "min": 0, "scale": "Blues"}
DEPTH = COUNT | {"format": "{:,.2f}"}
SHARE = {"format": "{:,.2f}", "suffix": "%", "min": 0, "max": 100, "scale": "Greens"}

# Per column: what it counts and, if it is a share, of what.
SEED_COLUMNS = {
    "Reads": ["reads"],
    "With a seed": ["reads_with_seed", "reads"],
    "Seeds": ["seeds"],
    "With one tag": ["seeds_with_one_tag", "seeds"],
}
ALIGNMENT_COLUMNS = {
    "Reads": ["reads"],
    "Mapped": ["reads_mapped", "reads"],
    "MAPQ 30 or more": ["reads_mapq30", "reads"],
    "Properly paired": ["reads_properly_paired", "reads"],
    "Split": ["reads_split", "reads"],
    "Bases aligned": ["bases_aligned", "bases"],
    "Edits per aligned base": ["edits", "bases_aligned"],
}
CLASS_COLUMNS = {
    "Reads or pairs": ["fragments"],
    "Of one tag": ["unique", "fragments"],
    "Tied": ["shared", "fragments"],
    "Unclassified": ["unclassified", "fragments"],
}
COVERAGE_COLUMNS = {
    "Mean depth": ["mean_depth"],
    "Segments covered": ["segments_covered", "segments"],
    "Bases in seeds": ["bases_in_seeds"],
}


def figure(chunks: list[Json], keys: list[str]) -> float:
    part, *whole = (sum(chunk[key] for chunk in chunks) for key in keys)
    return 100 * part / max(whole[0], 1) if whole else part


def table(samples: Samples, title: str, columns: dict[str, list[str]]) -> Json:
    return {
        "section_name": title,
        "plot_type": "table",
        "pconfig": {"id": f"{title.lower()}_table", "title": title, "col1_header": "Sample"},
        "headers": {
            name: SHARE if len(keys) > 1 else DEPTH if keys == ["mean_depth"] else COUNT
            for name, keys in columns.items()
        },
        "data": {
            sample: {name: figure(chunks, keys) for name, keys in columns.items()}
            for sample, chunks in samples.items()
        },
    }


def histogram(samples: Samples, name: str) -> Json:
    title, unit = HISTOGRAMS[name]
    counts: dict[str, Counter[str]] = {sample: Counter() for sample in samples}
    labels = {}
    for sample, chunks in samples.items():
        for bar in (bar for chunk in chunks for bar in chunk["histograms"][name] if bar["count"]):
            low, high = bar["min"], bar["max"]
            if name == "mapq":  # a colour for each of its values could not be read
                low -= low % MAPQ_BIN
                high = low + MAPQ_BIN - 1
            labels[low] = str(low) if low == high else f"{low}-{high}"
            counts[sample][labels[low]] += bar["count"]
    return bars(name, title, unit, [labels[low] for low in sorted(labels)], counts)


def reads_by_tag(samples: Samples) -> Json:
    """The reads that are one tag's alone, for the tags that have most in the cohort."""
    counts: dict[str, Counter[str]] = {sample: Counter() for sample in samples}
    for sample, chunks in samples.items():
        for chunk in chunks:
            counts[sample] += Counter({tag: own["unique"] for tag, own in chunk["tags"].items()})
    ranked = [tag for tag, _ in sum(counts.values(), Counter[str]()).most_common()]
    if rare := ranked[TAGS_SHOWN:]:
        ranked[TAGS_SHOWN:] = [others := f"{len(rare)} more"]
        for own in counts.values():
            own[others] = sum(own.pop(tag, 0) for tag in rare)
    return bars("reads_by_tag", "Reads of one tag", "Reads or pairs", ranked, counts)


def bars(name: str, title: str, unit: str, categories: list[str], counts: Json) -> Json:
    return {
        "section_name": title,
        "plot_type": "bargraph",
        "pconfig": {"id": f"{name}_plot", "title": title, "ylab": unit, "tt_decimals": 0},
        "categories": categories,
        "data": counts,
    }


def by_command(paths: Iterable[str], sample_of: Callable[[Path], str]) -> dict[str, Samples]:
    """Each command is known by a key of its own. Those of `classify` and `coverage` hold more."""
    commands: dict[str, Samples] = defaultdict(lambda: defaultdict(list))
    for path in map(Path, paths):
        stats = json.loads(path.read_text())
        key = next(key for key in ("classes", "coverage", "reads_mapped", "seeds") if key in stats)
        commands[key][sample_of(path)].append(
            stats | stats.get("classes", {}) | stats.get("coverage", {})
        )
    return commands


def compare_samples(commands: dict[str, Samples], directory: Path) -> None:
    seeds, alignments = commands["seeds"], commands["reads_mapped"]
    sections = {
        "totals": table(seeds, "Seeds", SEED_COLUMNS),
        "alignments": table(alignments, "Alignments", ALIGNMENT_COLUMNS),
        "classes": table(commands["classes"], "Classes", CLASS_COLUMNS),
        "reads_by_tag": reads_by_tag(commands["classes"]),
        "coverage": table(commands["coverage"], "Coverage", COVERAGE_COLUMNS),
    } | {name: histogram(alignments if name == "mapq" else seeds, name) for name in HISTOGRAMS}
    directory.mkdir(parents=True)
    for name, section in sections.items():
        if any(section["data"].values()):
            (directory / f"{name}_mqc.json").write_text(json.dumps(section | {"id": name}))


def _sample_in_name(path: Path) -> str:
    return path.name.removesuffix(".stats.json").partition("+")[0]


if job := globals().get("snakemake"):  # put there by Snakemake
    compare_samples(by_command(job.input, lambda path: path.parent.name), Path(job.output[0]))
    Path(job.log[0]).write_text(f"added up {len(job.input)} chunks\n")
elif __name__ == "__main__":
    compare_samples(by_command(sys.argv[2:], _sample_in_name), Path(sys.argv[1]))
