"""Sections that set our queries beside the peers': for speed, and for equal answers."""

from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

from harness.bench import LINES_PER_READ, Bench, count_lines
from harness.markdown import mebibytes, print_table, ratio, seconds
from harness.measure import Usage
from harness.programs import MIN_LENGTH

SHORT_READ_MODES = [["--counts"], ["--top-k", "3"], ["--format", "gaf"]]
BWA_SAMPLING = 10


def speed(bench: Bench) -> None:
    cases: list[tuple[str, list[str]]] = [(read_set, []) for read_set in bench.read_sets]
    if "short" in bench.read_sets:
        cases += [("short", options) for options in SHORT_READ_MODES]
    header = ["Reads", "CPU s", "Wall s", "Peak MiB", "Output MiB"]
    for peer in bench.peers:
        header += [f"{peer} CPU s", f"{peer} peak MiB", f"Speed-up over {peer}"]

    rows = []
    for read_set, options in cases:
        ours = bench.query([bench.reads(read_set)], *options)
        row = [f"{read_set}, `{' '.join(options)}`" if options else read_set]
        row += [seconds(ours.cpu), seconds(ours.wall), mebibytes(ours.peak)]
        row.append(mebibytes(bench.output.stat().st_size))
        for peer in bench.peers:
            if theirs := _peer_usage(bench, peer, read_set):
                row += [seconds(theirs.cpu), mebibytes(theirs.peak), ratio(theirs.cpu, ours.cpu)]
            else:
                row += [""] * 3
        rows.append(row)

    note = "One thread, writing to a file. Peaks include the pages of the index."
    if "bwa" in bench.peers:
        note += (
            f" bwa ran on one in {BWA_SAMPLING} of the short reads; its time beyond loading the "
            "index is scaled up."
        )
    print_table(f"MEMs of at least {MIN_LENGTH} bases", header, rows, note)


def _peer_usage(bench: Bench, peer: str, read_set: str) -> Usage | None:
    if peer != "bwa":
        return bench.peer_query(peer, bench.reads(read_set))[0]
    if read_set != "short":
        return None
    count = count_lines(bench.reads("short")) // LINES_PER_READ // BWA_SAMPLING
    loading, _ = bench.peer_query(peer, bench.first_short_reads(1))
    sample, _ = bench.peer_query(peer, bench.first_short_reads(count))
    return Usage(
        loading.cpu + BWA_SAMPLING * (sample.cpu - loading.cpu),
        loading.wall + BWA_SAMPLING * (sample.wall - loading.wall),
        sample.peak,
    )


def agreement(bench: Bench) -> None:
    if "ropebwt3" not in bench.peers:
        print("MEMs and counts were not compared: that needs ropebwt3.\n")
        return
    rows = []
    for read_set in bench.read_sets:
        _, theirs = bench.peer_query("ropebwt3", bench.reads(read_set))
        bench.query([bench.reads(read_set)], "--summary", repeats=1)
        difference = first_difference(bench.output, theirs)
        if difference:
            bench.failures.append(f"{read_set} reads: {difference}")
        counts = count_lines(bench.output) - 1, count_lines(theirs)
        rows.append([read_set, *(f"{count:,}" for count in counts), "NO" if difference else "yes"])
    print_table(
        "`--summary` against ropebwt3",
        ["Reads", "Our MEMs", "ropebwt3's MEMs", "Same intervals and counts"],
        rows,
    )


def first_difference(summary: Path, ropebwt3_output: Path) -> str | None:
    with ropebwt3_output.open() as lines:
        for ours, theirs in zip_longest(_summary_rows(summary), map(str.split, lines)):
            if ours != theirs:
                return f"wheelermap has {ours} where ropebwt3 has {theirs}"
    return None


def _summary_rows(summary: Path) -> Iterator[list[str]]:
    with summary.open() as lines:
        next(lines)
        for read, start, end, _, occurrences in map(str.split, lines):
            yield [read, start, end, occurrences]
