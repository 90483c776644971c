"""The section on a genome of many chromosomes: one build, a folder of shards, and their join."""

import json
import subprocess
from pathlib import Path

from harness import judge
from harness.bench import Bench
from harness.indexes import disk_bytes
from harness.markdown import mebibytes, megabytes, print_table, seconds, verdict
from harness.measure import measure
from harness.programs import query_command, wheelermap
from synthetic.files import WalkGraph, read_fastq
from synthetic.sequencer import read_files

_POLL_SECONDS = 0.02


def join(bench: Bench) -> None:
    counts = {each: _chromosomes(each) for each in [bench.workload, *bench.other_workloads]}
    for workload, count in counts.items():
        if count > 1:
            own = bench.on(workload)
            _compare_queries(own, _compare_builds(own, count))
    if max(counts.values()) == 1:
        print("Nothing was joined: that takes several chromosomes, as in `genome`.\n")


def _chromosomes(workload: Path) -> int:
    return len({name.rpartition(b"#")[2] for name, _ in WalkGraph(workload / "graph.gfa").walks()})


def _compare_builds(bench: Bench, count: int) -> dict[str, Path]:
    plain, shards, joined = (bench.scratch / name for name in ("plain", "shards", "joined"))
    rows = []
    for label, output, arguments in [
        ("build", plain, ["build", bench.graph]),
        (f"build --shards {count}", shards, ["build", bench.graph, "--shards", str(count)]),
        ("join", joined, ["join", shards]),
        ("join -t 2", joined, ["join", shards, "-t", "2"]),
    ]:
        command = wheelermap(*arguments, "-o", output, "--force", "-q")
        usage = measure(command, poll_seconds=_POLL_SECONDS)
        estimate = json.loads(subprocess.check_output([*command, "--estimate"]))
        memory = usage.anonymous_peak, usage.peak, estimate["memory_bytes"]
        times = usage.cpu, usage.wall
        rows.append(
            [
                f"`{label}`",
                *map(seconds, times),
                *map(mebibytes, memory),
                megabytes(disk_bytes(output)),
            ]
        )
    header = ["Command", "CPU s", "Wall s", "Held MiB", "With mapped files", "Estimated", "MB"]
    print_table(f"Building `{bench.workload.name}`", header, rows)
    return {"one build": plain, "folder": shards, "joined": joined}


def _compare_queries(bench: Bench, indexes: dict[str, Path]) -> None:
    pairs, graph = read_files(bench.workload, "pairs"), WalkGraph(bench.graph)
    reads = {name: bases for path in pairs for name, bases in read_fastq(path)}
    rows, expected = [], None
    for name, index in indexes.items():
        query = query_command(index, [bench.reads("short")], bench.output, "--counts")
        seeding = measure(query, repeats=bench.repeats)
        found = sorted(bench.output.read_bytes().splitlines())
        if found != (expected := expected or found):
            bench.failures.append(f"the seeds of the {name} index differ from those of one build")
        command = wheelermap("map", index, "--paired", *pairs, "-q")
        mapping = measure(command, bench.output, repeats=bench.repeats)
        right = judge.score(judge.gaf_placements(bench.output, graph, reads)).right
        rows.append(
            [
                name,
                seconds(seeding.cpu),
                verdict(found == expected),
                seconds(mapping.cpu),
                f"{right:,}",
            ]
        )
    header = ["Index", "`query` CPU s", "Same rows", "`map` CPU s", f"Right of {len(reads):,}"]
    print_table(f"Querying `{bench.workload.name}`", header, rows)
