"""Adds up the `--stats` files of each sample's chunks, as MultiQC custom content."""

import json
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

Json = dict[str, Any]

HISTOGRAMS = {
    "seeds_per_read": ("Seeds per read", "Reads"),
    "seed_length": ("Seed length", "Seeds"),
    "tags_per_seed": ("Distinct tags per seed", "Seeds"),
}
COUNT = {"format": "{:,.0f}", "min": 0, "scale": "Blues"}
SHARE = {"suffix": "%", "min": 0, "max": 100, "scale": "Greens"}
COLUMNS = {"Reads": COUNT, "With a seed": SHARE, "Seeds": COUNT, "With one tag": SHARE}


def totals(chunks: list[Json]) -> dict[str, float]:
    reads, seeded, seeds, unique = (
        sum(chunk[key] for chunk in chunks)
        for key in ("reads", "reads_with_seed", "seeds", "seeds_with_one_tag")
    )
    values = reads, 100 * seeded / max(reads, 1), seeds, 100 * unique / max(seeds, 1)
    return dict(zip(COLUMNS, values, strict=True))


def table(samples: dict[str, list[Json]]) -> Json:
    return {
        "section_name": "Totals",
        "description": "Reads and the share that has a seed; seeds and the share with one tag.",
        "plot_type": "table",
        "pconfig": {"id": "totals_table", "title": "Totals", "col1_header": "Sample"},
        "headers": COLUMNS,
        "data": {sample: totals(chunks) for sample, chunks in samples.items()},
    }


def histogram(samples: dict[str, list[Json]], name: str) -> Json:
    title, unit = HISTOGRAMS[name]
    counts: dict[str, Counter[str]] = {sample: Counter() for sample in samples}
    labels = {}
    for sample, chunks in samples.items():
        for bar in (bar for chunk in chunks for bar in chunk["histograms"][name] if bar["count"]):
            low, high = bar["min"], bar["max"]
            labels[low] = str(low) if low == high else f"{low}-{high}"
            counts[sample][labels[low]] += bar["count"]
    return {
        "section_name": title,
        "plot_type": "bargraph",
        "pconfig": {"id": f"{name}_plot", "title": title, "ylab": unit, "tt_decimals": 0},
        "categories": [labels[low] for low in sorted(labels)],
        "data": counts,
    }


def compare_samples(paths: list[Path], directory: Path) -> None:
    samples = defaultdict(list)
    for path in paths:
        samples[path.parent.name].append(json.loads(path.read_text()))
    sections = {"totals": table(samples)} | {name: histogram(samples, name) for name in HISTOGRAMS}
    directory.mkdir(parents=True)
    for name, section in sections.items():
        if any(section["data"].values()):
            (directory / f"{name}_mqc.json").write_text(json.dumps(section | {"id": name}))


job = globals()["snakemake"]  # put there by Snakemake
compare_samples([Path(path) for path in job.input], Path(job.output[0]))
Path(job.log[0]).write_text(f"added up {len(job.input)} chunks\n")
