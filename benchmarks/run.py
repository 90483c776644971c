"""Time wheelermap's commands as whole processes, beside the peers at hand, and print Markdown.

Each section's tables are also written to WORK/results/WORKLOAD/SECTION.md as soon as it ends. A
section that fails does not stop the others. The exit status is 1 if one did, if seeds or
occurrences differ from ropebwt3's, or if an output depends on the threads.
"""

import argparse
import io
import os
import platform
import re
import shutil
import sys
import tempfile
import time
import traceback
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path

from harness.bench import Bench, generated_workload
from harness.programs import BASELINE, OURS, PEERS
from sections import building, hard, joining, mapping, parallelism, scaling, seeding
from synthetic.presets import PRESETS, READ_SETS

SECTIONS = {
    "build": building.build,
    "seeds": seeding.seeds,
    "occurrences": seeding.occurrences,
    "map": mapping.mappers,
    "join": joining.join,
    "threads": parallelism.threads,
    "serial": parallelism.serial_work,
    "hard-queries": hard.queries,
    "bounds": scaling.bounds,
    "baseline": seeding.baseline,
    "one-read": scaling.one_read,
    "memory": scaling.memory,
    "read-length": scaling.read_length,
    "extract-tags": building.extract_tags,
    "triples": building.build_with_triples,
    "hard-builds": hard.builds,
}


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def workload(text: str) -> str:
    if text not in PRESETS and not all(Path(text, f).is_file() for f in ("graph.gfa", "short.fq")):
        raise argparse.ArgumentTypeError(
            f"{text} is no folder with graph.gfa and short.fq, nor one of {', '.join(PRESETS)}"
        )
    return text


def program(text: str) -> Path:
    if found := shutil.which(text):
        return Path(found).absolute()
    raise argparse.ArgumentTypeError(f"{text} is no program")


def parse_options(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add(
        "workloads",
        nargs="*",
        type=workload,
        default=["small"],
        help="presets to generate, or folders; all but the first are only built and seeded with "
        "their short reads (default: small)",
    )
    add(
        "--work",
        type=Path,
        default=Path(__file__).resolve().parents[1] / "build" / "bench",
        help="keeps workloads, indexes and results between runs (default: build/bench)",
    )
    add("--sections", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    add(
        "--prepare",
        action="store_true",
        help="only generate the workloads and build the peers' indexes, for a later run to reuse",
    )
    add("--reads", nargs="+", choices=READ_SETS, default=list(READ_SETS))
    for peer in PEERS:
        add(f"--{peer}", type=program, default=shutil.which(peer), help="default: on PATH, if any")
    add(f"--{BASELINE}", type=program, help="another version of wheelermap to compare with")
    add("--without", nargs="+", choices=PEERS, default=[], help="leave out these peers")
    add(
        "--rebuild",
        nargs="+",
        choices=[OURS, BASELINE, *PEERS],
        default=[],
        help="time these programs' builds again, even if neither program nor input has changed",
    )
    add("--repeats", type=positive, default=1, help="runs of each command but builds (default: 1)")
    add("--brief-repeats", type=positive, default=9, help="runs of the briefest (default: 9)")
    return parser.parse_args(arguments)


def processor() -> str:
    facts = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", facts.read_text() if facts.exists() else "")
    return name[1] if name else platform.processor()


def run_section(name: str, bench: Bench) -> None:
    began, known_failures = time.perf_counter(), len(bench.failures)
    with redirect_stdout(io.StringIO()) as page:
        try:
            SECTIONS[name](bench)
        except (Exception, SystemExit) as error:
            traceback.print_exc()
            bench.failures.append(f"the section {name} did not end: {error}")
        for failure in bench.failures[known_failures:]:
            print(f"FAILED: {failure}\n")
    result = bench.work / "results" / bench.workload.name / f"{name}.md"
    result.parent.mkdir(parents=True, exist_ok=True)
    result.write_text(page.getvalue())
    print(page.getvalue(), end="", flush=True)
    print(f"{name} took {time.perf_counter() - began:.0f} s", file=sys.stderr)


def build_peers_indexes(bench: Bench) -> None:
    if "ropebwt3" in bench.peers:
        seeding.sampled_index(bench)
    for each in [bench, *bench.others]:
        for program in bench.peers.keys() & {"ropebwt3", BASELINE}:
            each.index(program)


def main(arguments: Sequence[str] | None = None) -> None:
    options = parse_options(arguments)
    options.work.mkdir(parents=True, exist_ok=True)
    first, *others = (
        (generated_workload(name, options.work) if name in PRESETS else Path(name)).resolve()
        for name in options.workloads
    )
    given = {name: getattr(options, name) for name in [*PEERS, BASELINE]}
    peers = {name: path for name, path in given.items() if path and name not in options.without}
    print(f"# Benchmarks on `{first.name}`\n")
    print(
        f"{platform.system()} {platform.machine()}, {processor()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}. Peers: {', '.join(peers) or 'none'}. "
        f"Runs per command: {options.repeats} ({options.brief_repeats} for the briefest, "
        "1 for builds); the least time counts.\n"
    )
    with tempfile.TemporaryDirectory(dir=options.work) as scratch:
        bench = Bench(
            workload=first,
            other_workloads=others,
            work=options.work,
            scratch=Path(scratch),
            read_sets=options.reads,
            peers=peers,
            rebuild=options.rebuild,
            repeats=options.repeats,
            brief_repeats=options.brief_repeats,
        )
        if options.prepare:
            return build_peers_indexes(bench)
        for section in options.sections:
            run_section(section, bench)
    if bench.failures:
        raise SystemExit("\n".join(bench.failures))


if __name__ == "__main__":
    main()
