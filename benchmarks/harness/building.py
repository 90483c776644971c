"""Sections on making an index."""

import json
import subprocess

from harness.bench import Bench
from harness.indexes import disk_bytes
from harness.markdown import mebibytes, print_table, ratio, seconds
from harness.measure import measure
from harness.programs import wheelermap
from synthetic.files import WalkGraph


def build(bench: Bench) -> None:
    ours = bench.index()
    info = json.loads(subprocess.check_output(wheelermap("info", ours.path, "--json")))
    counts = [info[key] for key in ("n", "r", "t", "g", "slp_height")]
    print_table(
        "Index",
        ["Workload", "n", "r", "t", "g", "SLP height", "Bundle bytes", "Bytes / (r + t)"],
        [
            [
                bench.workload.name,
                *(f"{count:,}" for count in (*counts, ours.size)),
                ratio(ours.size, info["r"] + info["t"]),
            ]
        ],
    )

    bases = sum(len(bases) for _, bases in WalkGraph(bench.graph).haplotypes())
    rows = []
    for program in ["wheelermap", *bench.peers]:
        index = bench.index(program)
        rows.append(
            [
                f"{program} (from an earlier run)" if index.reused else program,
                seconds(index.usage.cpu),
                seconds(index.usage.wall),
                ratio(1e9 * index.usage.cpu, bases),
                ratio(index.usage.cpu, ours.usage.cpu),
                mebibytes(index.usage.peak),
                mebibytes(index.size),
            ]
        )
    print_table(
        "Build",
        ["Program", "CPU s", "Wall s", "CPU ns per base", "CPU / ours", "Peak MiB", "Index MiB"],
        rows,
        f"wheelermap starts from the GFA, the peers from its {bases:,} bases of haplotypes as "
        "FASTA. All index both strands, on one thread.",
    )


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
