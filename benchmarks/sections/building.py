"""Sections on making an index."""

import json
import subprocess
from typing import Any

from harness.bench import Bench
from harness.indexes import Index, disk_bytes
from harness.markdown import mebibytes, megabytes, print_table, ratio, seconds
from harness.measure import measure
from harness.programs import OURS, build_command, wheelermap

STORED_FREQUENCY = "5"


def build(bench: Bench) -> None:
    benches = [bench, *bench.others]
    facts = {each.workload.name: _json_of("info", each.index().path, "--json") for each in benches}
    print_table(
        "Indexes",
        ["Workload", "n", "r", "t", "g", "SLP height", "Index MB", "Bytes / (r + t)"],
        [
            [
                f"`{name}`",
                *(f"{info[key]:,}" for key in ("n", "r", "t", "g", "slp_height")),
                megabytes(each.index().size),
                ratio(each.index().size, info["r"] + info["t"]),
            ]
            for each, (name, info) in zip(benches, facts.items(), strict=True)
        ],
    )
    parts = dict.fromkeys(part for info in facts.values() for part in info["parts"])
    print_table(
        "An index's parts, MB",
        ["Part", *(f"`{name}`" for name in facts)],
        [
            [f"`{part}`", *(megabytes(info["parts"].get(part, 0)) for info in facts.values())]
            for part in parts
        ],
    )

    rows = [_estimated_build(each, each.index()) for each in benches]
    note = "From the GFA, on one thread. The estimate is that of `build --estimate`."
    if "ropebwt3" in bench.peers:
        theirs = bench.index("ropebwt3")
        rows.insert(1, _build_cells(f"`{bench.workload.name}`, ropebwt3", theirs) + [""] * 3)
        note += (
            " ropebwt3 starts from the haplotypes as FASTA; wheelermap takes "
            f"{ratio(bench.index().usage.cpu, theirs.usage.cpu)} of its CPU time."
        )
    _print_builds("Building", rows, note)


def build_with_triples(bench: Bench) -> None:
    options = ["--min-freq", STORED_FREQUENCY]
    index = bench.kept_index(
        OURS,
        f"{bench.workload.name}-triples",
        bench.graph,
        lambda path: [*build_command(bench.graph, path), *options],
    )
    _print_builds("Building with a Triple array", [_estimated_build(bench, index, *options)])


def _json_of(*arguments: Any) -> Any:
    return json.loads(subprocess.check_output(wheelermap(*arguments, "-q")))


def _build_cells(name: str, index: Index) -> list[str]:
    label = f"{name} (from an earlier run)" if index.reused else name
    return [label, seconds(index.usage.cpu), megabytes(index.size), mebibytes(index.usage.peak)]


def _estimated_build(bench: Bench, index: Index, *options: str) -> list[str]:
    estimate = _json_of("build", bench.graph, "--estimate", *options)
    return [
        *_build_cells(f"`{' '.join([bench.workload.name, *options])}`", index),
        mebibytes(estimate["memory_bytes"]),
        ratio(estimate["memory_bytes"], index.usage.peak),
        megabytes(estimate["index_bytes"]),
    ]


def _print_builds(title: str, rows: list[list[str]], note: str = "") -> None:
    measured = ["Workload", "CPU s", "Index MB", "Peak MiB"]
    estimated = ["Estimated peak MiB", "Estimate / peak", "Estimated index MB"]
    print_table(title, measured + estimated, rows, note)


def extract_tags(bench: Bench) -> None:
    tags, compressed = bench.scratch / "tags.zarr", bench.scratch / "graph.gfa.gz"
    command = wheelermap("extract-tags", bench.graph, "-o", tags, "--force", "-q")
    ours = measure(command, repeats=bench.repeats)
    gzip = measure(["gzip", "-1", "-c", bench.graph], compressed, repeats=bench.repeats)
    size = bench.graph.stat().st_size
    print_table(
        f"Reading the GFA ({mebibytes(size)} MiB)",
        ["Command", "CPU s", "MiB per s", "Speed / gzip's", "Peak MiB", "Output MiB"],
        [
            [
                name,
                seconds(usage.cpu),
                mebibytes(size / usage.cpu),
                ratio(gzip.cpu, usage.cpu),
                mebibytes(usage.peak),
                mebibytes(written),
            ]
            for name, usage, written in [
                ("wheelermap extract-tags", ours, disk_bytes(tags)),
                ("gzip -1", gzip, compressed.stat().st_size),
            ]
        ],
    )
