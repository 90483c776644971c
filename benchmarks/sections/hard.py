"""Sections on hard inputs, each at two sizes: near-linear cost shows as a ratio of ten or less."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np

from harness.bench import Bench
from harness.markdown import mebibytes, print_table, ratio, seconds
from harness.measure import Usage, measure
from harness.programs import build_command, wheelermap
from synthetic import hard_cases
from synthetic.files import write_fasta

# The smaller size of each.
TEXTS: dict[str, tuple[hard_cases.Text, int]] = {
    "Unrepetitive genome (bases)": (hard_cases.unrepetitive, 2_000_000),
    "One letter (bases)": (hard_cases.one_letter, 100_000),
    "Exact tandem array (bases)": (hard_cases.tandem_array, 500_000),
    "Tandem array, 0.1 % diverged (bases)": (hard_cases.diverged_tandem_array, 500_000),
    "Gap of N (bases)": (hard_cases.gap, 5_000_000),
    "Short paths (paths)": (hard_cases.short_paths, 100_000),
}
QUERY_SIZE = 20_000
MODES = [
    "query",
    "query --counts",
    "query --summary",
    "query --top-k 3",
    "query --min-freq 2",
    "query --min-occ 2",
    "query --kmer 31",
    "tag-stats",
]
CPU_LIMIT = 60  # seconds, as a quadratic query would not end
COLUMNS = ["CPU s", "CPU ratio", "Peak MiB"]


def builds(bench: Bench) -> None:
    rows = []
    for name, (text, size) in TEXTS.items():
        usages = [
            _build(text(np.random.default_rng(1), each), bench.scratch / "hard")
            for each in (size, 10 * size)
        ]
        rows.append([name, f"{size:,} → {10 * size:,}", *_growth(usages)])
    print_table("Building hard texts", ["Text", "Size", *COLUMNS], rows)


def queries(bench: Bench) -> None:
    def prepare(
        case: Callable[[np.random.Generator, int], hard_cases.HardQuery], size: int
    ) -> tuple[Path, Path]:
        graph, read = case(np.random.default_rng(1), size)
        index = bench.scratch / f"{case.__name__}-{size}"
        _build(graph, index)
        write_fasta(index.with_suffix(".fa"), [(b"read", read)])
        return index, index.with_suffix(".fa")

    def ask(mode: str, files: tuple[Path, Path]) -> Usage:
        return measure(wheelermap(*mode.split(), *files, "-q"), cpu_limit=CPU_LIMIT)

    rows = []
    for case in (hard_cases.loop, hard_cases.copies):
        inputs = [prepare(case, size) for size in (QUERY_SIZE, 10 * QUERY_SIZE)]
        for mode in MODES:
            rows.append([f"{case.__name__}, `{mode}`", *_growth([ask(mode, i) for i in inputs])])
    chopped = ask("query --format gaf", prepare(hard_cases.chopped_satellite, QUERY_SIZE))
    print_table(
        f"Hard queries, from {QUERY_SIZE:,} to {10 * QUERY_SIZE:,} bases",
        ["Case", *COLUMNS],
        rows,
        "loop: a satellite as a self-loop, and a read twice as long. copies: three identical "
        f"haplotypes, and one as the read. A run is stopped after {CPU_LIMIT} s. A read of "
        f"{QUERY_SIZE:,} bases inside a satellite ten times as long, in segments of 5 bases, takes "
        f"{_cpu(chopped)} s and {mebibytes(chopped.peak)} MiB as GAF.",
    )


def _build(lines: Iterable[bytes], index: Path) -> Usage:
    with index.with_suffix(".gfa").open("wb") as out:
        out.writelines(line + b"\n" for line in lines)
    return measure(build_command(index.with_suffix(".gfa"), index))


def _cpu(usage: Usage) -> str:
    return f"over {CPU_LIMIT}" if usage.was_stopped else seconds(usage.cpu)


def _growth(usages: Sequence[Usage]) -> list[str]:
    small, large = usages
    return [
        f"{_cpu(small)} → {_cpu(large)}",
        "unknown" if large.was_stopped else ratio(large.cpu, small.cpu),
        f"{mebibytes(small.peak)} → {mebibytes(large.peak)}",
    ]
