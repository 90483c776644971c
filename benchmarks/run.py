"""Time wheelermap's commands as whole processes, beside the peers on PATH, and print Markdown.

Exits with status 1 if the MEMs differ from ropebwt3's, or the output depends on the threads.
"""

import argparse
import os
import platform
import shutil
import tempfile
from pathlib import Path

from harness import building, parallelism, scaling, seeding
from harness.bench import Bench
from harness.programs import PEERS
from synthetic.presets import PRESETS, READ_SETS
from workload import write_workload

BUILD = Path(__file__).resolve().parents[1] / "build"
SECTIONS = {
    "build": building.build,
    "extract-tags": building.extract_tags,
    "query": seeding.speed,
    "agreement": seeding.agreement,
    "threads": parallelism.threads,
    "serial": parallelism.serial_work,
    "one-read": scaling.one_read,
    "memory": scaling.memory,
    "read-length": scaling.read_length,
}


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    source = parser.add_mutually_exclusive_group().add_argument
    source("workload", nargs="?", type=Path, help="a folder with graph.gfa and the read sets")
    source("--preset", choices=PRESETS, default="small", help="generate this (default: small)")
    add("--work", type=Path, help="for indexes and outputs (default: build/bench/WORKLOAD)")
    add("--sections", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    add("--reads", nargs="+", choices=READ_SETS, default=list(READ_SETS))
    installed = [peer for peer in PEERS if shutil.which(peer)]
    add("--peers", nargs="*", choices=PEERS, default=installed, help="default: those on PATH")
    add(
        "--reuse",
        nargs="+",
        choices=["wheelermap", *PEERS],
        default=[],
        help="keep these programs' indexes and build figures, if they are of the same graph",
    )
    add("--repeats", type=positive, default=1, help="runs of each command but builds (default: 1)")
    add("--brief-repeats", type=positive, default=9, help="runs of the briefest (default: 9)")
    options = parser.parse_args()
    if missing := set(options.peers) - set(installed):
        parser.error(f"not on PATH: {', '.join(sorted(missing))}")
    if options.workload:
        for name in ["graph.gfa", *(f"{each}.fq" for each in ["short", *options.reads])]:
            if not (options.workload / name).is_file():
                parser.error(f"{options.workload} has no {name}")
    return options


def generated_workload(preset: str) -> Path:
    folder = BUILD / "workloads" / preset
    if not folder.exists():
        unfinished = folder.with_suffix(".partial")
        write_workload(PRESETS[preset], unfinished, seed=1)
        unfinished.rename(folder)
    return folder


def main() -> None:
    options = parse_options()
    workload = (options.workload or generated_workload(options.preset)).resolve()
    work = options.work or BUILD / "bench" / workload.name
    work.mkdir(parents=True, exist_ok=True)
    print(f"# Benchmarks on `{workload.name}`\n")
    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}. Runs per command: {options.repeats} "
        f"({options.brief_repeats} for the briefest, 1 for builds); the least time counts.\n"
    )
    with tempfile.TemporaryDirectory(dir=work) as scratch:
        bench = Bench(
            workload=workload,
            work=work,
            scratch=Path(scratch),
            read_sets=options.reads,
            peers=options.peers,
            reuse=options.reuse,
            repeats=options.repeats,
            brief_repeats=options.brief_repeats,
        )
        for section in options.sections:
            SECTIONS[section](bench)
    if bench.failures:
        raise SystemExit("\n".join(bench.failures))


if __name__ == "__main__":
    main()
