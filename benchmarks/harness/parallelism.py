"""Sections on threads: what a second one gains, and what no number of them can speed up."""

import filecmp
import shlex
import sys
import time
from pathlib import Path

from harness.bench import Bench
from harness.markdown import print_table, ratio, seconds
from harness.measure import Usage, measure
from harness.programs import query_command

PARSE_ONLY = """import sys
from wheelermap_cli.reads.reader import read_batches
for batch in read_batches(sys.argv[1:]): pass"""


def threads(bench: Bench) -> None:
    rows = []
    for read_set in bench.read_sets:
        # In turns, so that a change in the machine's speed hits both alike.
        reads, turns = [bench.reads(read_set)], []
        for _ in range(bench.repeats):
            one = bench.query(reads, "-t", "1", repeats=1)
            first_output = bench.output.replace(bench.scratch / "seeds-of-one-thread")
            two = bench.query(reads, "-t", "2", repeats=1)
            turns.append((one, two, _two_processes(bench, reads)))
        one, two, pair = (min(runs, key=lambda run: run.wall) for runs in zip(*turns, strict=True))
        filecmp.clear_cache()
        identical = filecmp.cmp(first_output, bench.output, shallow=False)
        if not identical:
            bench.failures.append(f"{read_set} reads: -t 1 and -t 2 wrote different bytes")
        times = map(seconds, (one.wall, two.wall, two.cpu))
        speed_ups = ratio(one.wall, two.wall), ratio(2 * one.wall, pair.wall)
        rows.append([read_set, *times, *speed_ups, "yes" if identical else "NO"])
    print_table(
        "Two threads",
        [
            "Reads",
            "`-t 1` wall s",
            "`-t 2` wall s",
            "`-t 2` CPU s",
            "Speed-up",
            "Two processes",
            "Identical bytes",
        ],
        rows,
        "Two processes: the throughput of two whole `-t 1` runs side by side, against one alone. "
        "That is what the machine's second core gives when nothing is serial.",
    )


def _two_processes(bench: Bench, reads: list[Path]) -> Usage:
    outputs = [bench.scratch / f"seeds-of-process-{number}" for number in (1, 2)]
    first, second = (
        shlex.join(map(str, query_command(bench.index().path, reads, output))) for output in outputs
    )
    usage = measure(["sh", "-c", f"{first} & {second} && wait $!"])
    for output in outputs:
        output.unlink()
    return usage


def serial_work(bench: Bench) -> None:
    def parsing_cpu(reads: Path, repeats: int) -> float:
        return measure([sys.executable, "-c", PARSE_ONLY, reads], repeats=repeats).cpu

    plain, gzipped = bench.reads("short"), bench.scratch / "short.fq.gz"
    measure(["gzip", "-c", plain], gzipped)
    imports = parsing_cpu(bench.first_short_reads(1), bench.brief_repeats)
    start_up = bench.start_up.cpu
    rows = []
    for name, reads in [("plain", plain), ("gzip", gzipped)]:
        whole = bench.query([reads]).cpu - start_up
        parsing = max(0, parsing_cpu(reads, bench.repeats) - imports)
        writing = _writing_cpu(bench.output, bench.scratch / "copy")
        times = map(seconds, (whole, parsing, writing))
        rows.append([name, *times, ratio(100 * (parsing + writing), whole)])
    print_table(
        "Serial work on the short reads",
        ["Input", "Query CPU s", "Reading CPU s", "Writing CPU s", "Serial %"],
        rows,
        f"Start-up ({seconds(start_up)} s, also serial) is subtracted. Reading is `read_batches` "
        "alone, with decompression; writing is the system calls that store the finished rows. "
        "Simulated qualities are constant, so real reads take longer to decompress.",
    )


def _writing_cpu(source: Path, copy: Path) -> float:
    spent = 0.0
    with source.open("rb") as rows, copy.open("wb") as out:
        while block := rows.read(2**20):
            started = time.process_time()
            out.write(block)
            spent += time.process_time() - started
    copy.unlink()
    return spent
