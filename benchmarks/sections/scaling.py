"""Sections on what should not grow: start-up, memory, and the time per base or per query."""

import subprocess
import sys
from pathlib import Path

import numpy as np

from harness.bench import LINES_PER_READ, Bench, count_lines, generated_workload
from harness.markdown import mebibytes, print_table, ratio, seconds
from synthetic.dna import as_letters, mutated
from synthetic.files import WalkGraph, write_fastq
from synthetic.presets import READ_SETS

POLL_SECONDS = 0.005
LONGEST_READ = 4_000_000
COPIES = 25  # of that read, so that start-up is a small part of the time


def one_read(bench: Bench) -> None:
    tiny = bench.on(generated_workload("tiny", bench.work))
    print_table(
        "A query of one read",
        ["Index", "CPU s", "Wall s", "Wall / tiny's", "Peak MiB"],
        [
            [
                each.workload.name,
                seconds(each.start_up.cpu),
                seconds(each.start_up.wall),
                ratio(each.start_up.wall, tiny.start_up.wall),
                mebibytes(each.start_up.peak),
            ]
            for each in (bench, tiny)
        ],
    )


def memory(bench: Bench) -> None:
    reads = bench.reads("short")
    count = count_lines(reads) // LINES_PER_READ
    rows = []
    for times in (1, 10):
        usage = bench.query([reads] * times, repeats=1, poll_seconds=POLL_SECONDS)
        rows.append([f"{times * count:,}", mebibytes(usage.anonymous_peak), mebibytes(usage.peak)])
    print_table(
        "Memory beyond the index",
        ["Short reads", "Peak anonymous MiB", "Peak MiB with mapped files"],
        rows,
        f"Anonymous memory is `RssAnon`, read every {1000 * POLL_SECONDS:g} ms.",
    )


def read_length(bench: Bench) -> None:
    _, haplotype = next(WalkGraph(bench.graph).haplotypes())
    exact = as_letters(haplotype[:LONGEST_READ])
    usual = READ_SETS["long"]
    path = bench.scratch / "cut.fq"
    rows = []
    for error_rate in (usual.error_rate, 0):
        bases = mutated(np.random.default_rng(1), exact, error_rate).tobytes()
        times = []
        for length in (usual.length, len(bases)):
            write_fastq(path, (bases[at : at + length] for at in range(0, len(bases), length)))
            times.append((bench.query([path] * COPIES).cpu - bench.start_up.cpu) / COPIES)
        per_base = (ratio(1e9 * time, len(bases)) for time in times)
        rows.append([f"{100 * error_rate:g} %", *per_base, ratio(times[1], times[0])])
    print_table(
        "CPU ns per base, by read length",
        ["Errors", f"Reads of {usual.length:,}", f"One read of {len(exact):,}", "Ratio"],
        rows,
        f"The same bases of one haplotype, in pieces and whole, {COPIES} times over. "
        "Start-up is subtracted.",
    )


def bounds(_: Bench) -> None:
    script = Path(__file__).parents[1] / "bounds.py"
    print("## Query bounds", subprocess.check_output([sys.executable, script], text=True), sep="\n")
