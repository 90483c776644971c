"""The section on `map`, beside linear mappers that get the first haplotype as their reference."""

from collections.abc import Iterator
from pathlib import Path

from harness import judge
from harness.bench import Bench
from harness.markdown import mebibytes, print_table, ratio, seconds
from harness.measure import measure
from harness.programs import OURS
from synthetic.files import WalkGraph, read_fastq
from synthetic.presets import PLATFORMS
from synthetic.sequencer import read_files

# Per platform: the program, its options and the format that it writes. The first sets the pace.
RUNS = {
    "pairs": [
        (OURS, "map --paired", "gaf"),
        (OURS, "map --paired --onto s0#1 --format sam", "sam"),
        ("bwa", "mem", "sam"),
        ("minimap2", "-ax sr", "sam"),
        ("minibwa", "map", "sam"),
    ],
    "hifi": [(OURS, "map", "gaf"), ("minimap2", "-cx map-hifi", "paf")],
    "ont": [(OURS, "map", "gaf"), ("minimap2", "-cx map-ont", "paf")],
}
HEADER = [
    "Program",
    "CPU s",
    "CPU / ours",
    "Peak MiB",
    "Mapped",
    "Right",
    f"MAPQ ≥ {judge.CONFIDENT}",
    "Wrong among those",
    "Edits per mapped read",
]


def mappers(bench: Bench) -> None:
    reference, graph = bench.workload / "reference.fa", WalkGraph(bench.graph)
    if not reference.exists():
        print(f"Nothing was mapped: `{bench.workload.name}` has no reference.fa.\n")
        return
    for platform, runs in RUNS.items():
        files = read_files(bench.workload, platform)
        reads = {name: bases for path in files for name, bases in read_fastq(path)}
        rows, times = [], []
        for program, options, suffix in runs:
            if program not in [OURS, *bench.peers]:
                continue
            output = bench.scratch / f"mapped.{suffix}"
            index = reference if program == "minimap2" else bench.index(program).path
            command = bench.command(program, *options.split(), "-t1", index, *files)
            usage = measure(command, output, repeats=bench.repeats)
            times.append(usage.cpu)
            total = judge.score(_placements(output, graph, reads))
            counts = total.mapped, total.right, total.confident, total.confident_but_wrong
            rows.append(
                [
                    f"`{program} {options}`",
                    seconds(usage.cpu),
                    ratio(usage.cpu, times[0]),
                    mebibytes(usage.peak),
                    *(f"{count:,}" for count in counts),
                    f"{total.edits / max(total.mapped, 1):.2f}",
                ]
            )
        length = PLATFORMS[platform].length
        print_table(f"Mapping {platform}: {len(reads):,} reads of {length:,} bases", HEADER, rows)
    print(
        f"Whole processes on one thread, on `{bench.workload.name}`. A read is right if its first "
        f"record comes within {judge.TOLERANCE} bases of where its fragment came from. Edits "
        "include clipped bases; GAF's are against the graph, the others' against the reference. "
        "Every GAF record spells its read. minimap2's time includes its indexing.\n"
    )


def _placements(
    output: Path, graph: WalkGraph, reads: dict[str, bytes]
) -> Iterator[judge.Placement]:
    if output.suffix == ".gaf":
        return judge.gaf_placements(output, graph, reads)
    return (judge.sam_placements if output.suffix == ".sam" else judge.paf_placements)(output)
