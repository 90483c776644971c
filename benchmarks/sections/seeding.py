"""Sections that set our queries beside other programs': for speed, and for equal answers."""

import gzip
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

from harness.bench import Bench, count_lines
from harness.indexes import Index, digest_of
from harness.markdown import mebibytes, megabytes, print_table, ratio, seconds, verdict
from harness.measure import Command, Usage, measure
from harness.programs import BASELINE, MIN_LENGTH, query_command
from synthetic.files import WalkGraph

REPORTS = ["--counts", "--top-k 3", "--format gaf"]
MIN_OCCURRENCES = 5
LISTED_READS = 10_000
MOST_POSITIONS = 10**6  # per MEM: ropebwt3 needs a bound, and no MEM here comes near it

Occurrence = tuple[str, str, str, str, str, str]  # read, start, end, contig, strand, position


def seeds(bench: Bench) -> None:
    cases = [(bench, read_set, "", 1) for read_set in bench.read_sets]
    if "short" in bench.read_sets:
        cases += [(bench, "short", report, 1) for report in REPORTS]
        cases.append((bench, "short", f"--min-occ {MIN_OCCURRENCES}", MIN_OCCURRENCES))
        cases += [(other, "short", "", 1) for other in bench.others]

    compared: dict[tuple[Path, str, int], tuple[Usage, Path]] = {}

    def ropebwt3(each: Bench, reads: Path, min_occ: int) -> tuple[Usage, Path]:
        """Its cost and its output. A rough workload puts the same question as its plain form."""
        index = each.index("ropebwt3").path
        question = index, digest_of([reads]), min_occ
        if question not in compared:
            output = bench.scratch / f"ropebwt3-{len(compared)}"
            command = _mem_command(bench, f"-c{min_occ}", index, reads)
            compared[question] = measure(command, output, repeats=bench.repeats), output
        return compared[question]

    header = ["Reads", "CPU s", "Peak MiB"]
    if "ropebwt3" in bench.peers:
        header += ["ropebwt3 CPU s", "Times faster", "MEMs", "Same MEMs and counts"]
    rows = []
    for each, read_set, options, min_occ in cases:
        reads = each.reads(read_set)
        ours = each.query([reads], *options.split())
        label = _label(read_set if each is bench else f"short on `{each.workload.name}`", options)
        row = [label, seconds(ours.cpu), mebibytes(ours.peak)]
        if "ropebwt3" in bench.peers:
            theirs, mems = ropebwt3(each, reads, min_occ)
            row += [seconds(theirs.cpu), ratio(theirs.cpu, ours.cpu), f"{count_lines(mems):,}", ""]
            if options not in REPORTS:
                each.query([reads], "--summary", *options.split(), repeats=1)
                if difference := first_difference(each.output, mems):
                    bench.failures.append(f"{label}: {difference}")
                row[-1] = verdict(not difference)
        rows.append(row)
    print_table(
        f"MEMs of at least {MIN_LENGTH} bases on `{bench.workload.name}`",
        header,
        rows,
        "One thread, writing to a file. Peaks include the pages of the index. The peer is "
        f"`ropebwt3 mem -t1 -l{MIN_LENGTH}`, with `-c` for `--min-occ`; it gives no positions.",
    )


def _label(reads: str, options: str) -> str:
    return f"{reads}, `{options}`" if options else reads


def _mem_command(bench: Bench, *arguments: str | Path) -> Command:
    return bench.command("ropebwt3", "mem", "-t1", f"-l{MIN_LENGTH}", *arguments)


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


def occurrences(bench: Bench) -> None:
    reads = bench.first_short_reads(LISTED_READS)
    ours = bench.query([reads], "--format", "paf")
    runs = [("wheelermap, as PAF", ours, count_lines(bench.output), bench.index())]
    note = "Whole processes, on one thread."
    if "ropebwt3" in bench.peers:
        index, output = sampled_index(bench), bench.scratch / "positions"
        command = _mem_command(bench, f"-p{MOST_POSITIONS}", index.path, reads)
        theirs = measure(command, output, repeats=bench.repeats)
        count = sum(1 for _ in _ropebwt3_occurrences(output))
        runs.append(("`ropebwt3 mem -p`, after `ssa -s8`", theirs, count, index))
        same = same_occurrences(bench.output, output)
        if not same:
            bench.failures.append("PAF lists other occurrences than ropebwt3 mem -p")
        note += (
            f" wheelermap is {ratio(theirs.cpu, ours.cpu)} times as fast. "
            f"The same occurrences: {verdict(same)}."
        )
    print_table(
        f"Listing every occurrence of the MEMs of the first {LISTED_READS:,} short reads",
        ["Program", "Occurrences", "CPU s", "Per CPU second", "Index MB"],
        [
            [name, f"{n:,}", seconds(usage.cpu), f"{n / usage.cpu:,.0f}", megabytes(index.size)]
            for name, usage, n, index in runs
        ],
        note,
    )


def sampled_index(bench: Bench) -> Index:
    """ropebwt3's index with the two further files that positions need."""
    plain = bench.index("ropebwt3").path

    def build(path: Path) -> Command:
        path.hardlink_to(plain)
        with gzip.open(f"{path}.len.gz", "wb") as lengths:
            for name, bases in WalkGraph(bench.graph).haplotypes():
                lengths.write(b"%s\t%d\n" % (name, len(bases)))
        return bench.command("ropebwt3", "ssa", "-t1", "-s8", "-o", f"{path}.ssa", path)

    return bench.kept_index("ropebwt3", f"{bench.haplotypes_digest}-sampled", plain, build)


def same_occurrences(paf: Path, ropebwt3_output: Path) -> bool:
    """In any order. Hashes stand for the millions of records."""
    ours, theirs = _paf_occurrences(paf), _ropebwt3_occurrences(ropebwt3_output)
    return sorted(map(hash, ours)) == sorted(map(hash, theirs))


def _paf_occurrences(path: Path) -> Iterator[Occurrence]:
    with path.open() as lines:
        for read, _, start, end, strand, contig, _, position, *_ in map(str.split, lines):
            yield read, start, end, contig, strand, position


def _ropebwt3_occurrences(path: Path) -> Iterator[Occurrence]:
    with path.open() as lines:
        for read, start, end, _, _, *places in map(str.split, lines):
            for contig, strand, position in (place.rsplit(":", 2) for place in places):
                yield read, start, end, contig, strand, position


def baseline(bench: Bench) -> None:
    if BASELINE not in bench.peers:
        print("No other version of wheelermap was compared: that needs --baseline.\n")
        return
    rows = []
    for each in [bench, *bench.others]:
        reads, index = [each.reads("short")], each.index(BASELINE).path
        for options in ["", *REPORTS]:
            ours = each.query(reads, *options.split())
            each.output.unlink()
            _, *arguments = query_command(index, reads, each.output, *options.split())
            theirs = measure(bench.command(BASELINE, *arguments), repeats=bench.repeats)
            times = seconds(ours.cpu), seconds(theirs.cpu), ratio(ours.cpu, theirs.cpu)
            rows.append([_label(f"`{each.workload.name}`", options), *times])
    header = ["Short reads on", "CPU s", "Baseline's CPU s", "Ours / baseline's"]
    print_table("Beside another version of wheelermap", header, rows)
