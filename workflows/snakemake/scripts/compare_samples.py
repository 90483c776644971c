"""Adds up the `--stats` files of each sample's chunks, as MultiQC custom content."""

import json
from collections import Counter, defaultdict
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
COUNT = {"format": "{:,.0f}", "min": 0, "scale": "Blues"}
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


def figure(chunks: list[Json], keys: list[str]) -> float:
    part, *whole = (sum(chunk[key] for chunk in chunks) for key in keys)
    return 100 * part / max(whole[0], 1) if whole else part


def table(samples: Samples, title: str, columns: dict[str, list[str]]) -> Json:
    return {
        "section_name": title,
        "plot_type": "table",
        "pconfig": {"id": f"{title.lower()}_table", "title": title, "col1_header": "Sample"},
        "headers": {name: SHARE if len(keys) > 1 else COUNT for name, keys in columns.items()},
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
    return {
        "section_name": title,
        "plot_type": "bargraph",
        "pconfig": {"id": f"{name}_plot", "title": title, "ylab": unit, "tt_decimals": 0},
        "categories": [labels[low] for low in sorted(labels)],
        "data": counts,
    }


def by_sample(paths: list[str]) -> Samples:
    samples = defaultdict(list)
    for path in map(Path, paths):
        samples[path.parent.name].append(json.loads(path.read_text()))
    return samples


def compare_samples(seeds: Samples, alignments: Samples, directory: Path) -> None:
    sections = {
        "totals": table(seeds, "Seeds", SEED_COLUMNS),
        "alignments": table(alignments, "Alignments", ALIGNMENT_COLUMNS),
    } | {name: histogram(alignments if name == "mapq" else seeds, name) for name in HISTOGRAMS}
    directory.mkdir(parents=True)
    for name, section in sections.items():
        if any(section["data"].values()):
            (directory / f"{name}_mqc.json").write_text(json.dumps(section | {"id": name}))


job = globals()["snakemake"]  # put there by Snakemake
compare_samples(by_sample(job.input.seeds), by_sample(job.input.alignments), Path(job.output[0]))
Path(job.log[0]).write_text(f"added up {len(job.input)} chunks\n")
