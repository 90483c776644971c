"""Sections on threads: what a second one gains, and what no number of them can speed up."""

import filecmp
import shlex
import sys
import time
from functools import partial
from pathlib import Path

import deflate
import pysam.samtools
from isal import igzip

from harness.bench import LINES_PER_READ, Bench, count_lines
from harness.markdown import print_table, ratio, seconds
from harness.measure import Command, Usage, measure
from harness.programs import MIN_LENGTH, wheelermap

DENSE_SHARE = 6  # modes with a row per base get one short read in this many
USUAL_GZIP_LEVEL = 6

_THREAD_TIMES = Path(__file__).parents[1] / "harness" / "thread_times.py"


def threads(bench: Bench) -> None:
    index, short, length = bench.index().path, bench.reads("short"), str(MIN_LENGTH)
    fewer = bench.first_short_reads(_count_reads(short) // DENSE_SHARE)
    modes: dict[str, Command] = {
        "MEMs": ["query", index, short, "-l", length],
        "MEMs of BAM": ["query", index, *[_as_bam(bench)] * _copies(bench), "-l", length],
        f"`--kmer {length}`": ["query", index, fewer, "--kmer", length],
        "`tag-stats`": ["tag-stats", index, fewer],
    }
    rows = []
    for mode, arguments in modes.items():
        # In turns, so that a change in the machine's speed hits all alike.
        turns = [_one_turn(bench, mode, arguments) for _ in range(bench.repeats)]
        one, two, pair = (min(runs, key=lambda run: run.wall) for runs in zip(*turns, strict=True))
        times = map(seconds, (one.wall, two.wall, two.cpu))
        rows.append([mode, *times, ratio(one.wall, two.wall), ratio(2 * one.wall, pair.wall)])
    print_table(
        "Two threads",
        ["Mode", "`-t 1` wall s", "`-t 2` wall s", "`-t 2` CPU s", "Speed-up", "Two processes"],
        rows,
        f"Whole processes that write a file, on {_count_reads(short):,} short reads; the last two "
        f"modes on {_count_reads(fewer):,}. Two processes: the throughput of two `-t 1` runs side "
        "by side, against one alone, which is what the machine's second core can give.",
    )


def _one_turn(bench: Bench, mode: str, arguments: Command) -> tuple[Usage, Usage, Usage]:
    """One thread, two threads, and two processes."""
    first, second = outputs = [bench.scratch / f"rows-{number}" for number in (1, 2)]

    def command(output: Path, thread_count: int) -> Command:
        return wheelermap(*arguments, "-q", "-o", output, "-t", str(thread_count))

    left, right = (shlex.join(map(str, command(output, 1))) for output in outputs)
    pair = measure(["sh", "-c", f"{left} & {right} && wait $!"])
    for output in outputs:
        output.unlink()
    one, two = measure(command(first, 1)), measure(command(second, 2))
    filecmp.clear_cache()
    if not filecmp.cmp(first, second, shallow=False):
        bench.failures.append(f"{mode}: -t 1 and -t 2 wrote different bytes")
    for output in outputs:
        output.unlink()
    return one, two, pair


def serial_work(bench: Bench) -> None:
    plain, copies = bench.reads("pairs_1"), _copies(bench)
    blocked, gzipped = bench.scratch / "varied.fq.bgz", bench.scratch / "varied.fq.gz"
    pysam.tabix_compress(str(plain), str(blocked), force=True)
    gzipped.write_bytes(deflate.gzip_compress(plain.read_bytes(), USUAL_GZIP_LEVEL))
    inputs = {"FASTQ": plain, "BGZF": blocked, "BAM": _as_bam(bench), "gzip": gzipped}
    rows = []
    for name, reads in inputs.items():
        total, serial, fixed = _thread_times(bench, [reads] * copies)
        shares = ratio(100 * serial, total), ratio(100 * (serial - fixed), total - fixed)
        rows.append([name, *map(seconds, (total, serial, fixed)), *shares])
    print_table(
        "Serial work",
        ["Input", "CPU s", "On the main thread", "Of that, fixed", "Serial %", "Without fixed %"],
        rows,
        f"MEMs of {copies * _count_reads(plain):,} short reads with varied qualities, at `-t 2`. "
        "The main thread does all that must be done in order, writing the file included. Its fixed "
        "part, opening the index and checking its sums, does not grow with the reads. Starting "
        "Python is left out. Inflating the gzip input alone takes "
        f"{seconds(copies * _inflating_cpu(gzipped))} s.",
    )


def _thread_times(bench: Bench, reads: list[Path]) -> list[float]:
    options: Command = ["-l", str(MIN_LENGTH), "-o", bench.output, "-q", "-t", "2"]
    arguments = [bench.index().path, bench.first_short_reads(1), *reads, *options]
    printed, runs = bench.scratch / "cpu-times", []
    for _ in range(bench.repeats):
        bench.output.unlink(missing_ok=True)
        measure([sys.executable, _THREAD_TIMES, *arguments], printed)
        runs.append(list(map(float, printed.read_text().split())))
    return min(runs)


def _inflating_cpu(path: Path) -> float:
    started = time.process_time()
    with igzip.open(path) as file:
        for _ in iter(partial(file.read, 2**20), b""):
            pass
    return time.process_time() - started


def _as_bam(bench: Bench) -> Path:
    """The reads with varied qualities, unaligned."""
    path = bench.scratch / "varied.bam"
    if not path.exists():
        pysam.samtools.fqimport("-0", str(bench.reads("pairs_1")), "-o", str(path))
    return path


def _copies(bench: Bench) -> int:
    """How often the reads with varied qualities are given, to be as many as the short reads."""
    return max(1, _count_reads(bench.reads("short")) // _count_reads(bench.reads("pairs_1")))


def _count_reads(path: Path) -> int:
    return count_lines(path) // LINES_PER_READ
