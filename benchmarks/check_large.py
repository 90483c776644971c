"""Check an index of any size against its workload, without wheelermap's library.

Reads are cut from the first and last haplotypes. Every GAF walk must spell its seed, and the seeds
and their counts must be those that a plain scan of the haplotypes finds. The index must have
position tags and both strands.
"""

import argparse
import tempfile
from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pysam

from harness.measure import measure
from harness.programs import MIN_LENGTH, query_command
from harness.scan import Interval, scan_for_mems
from synthetic.files import WalkGraph, write_fastq
from synthetic.reads import sample_reads

READ_LENGTH = 150
ERROR_RATES = (0, 0.015)


@dataclass(frozen=True)
class Record:
    """What one line of GAF claims."""

    spelled: bytes
    tag: tuple[bytes, int]  # the first step and the offset in it
    n_tags: int
    count: int
    occurrences: int


def cut_reads(graph: WalkGraph, per_kind: int, seed: int) -> list[bytes]:
    rng = np.random.default_rng(seed)
    walks = (walk for _, walk in graph.walks())
    return [
        read
        for source in map(graph.spell, [next(walks), *deque(walks, maxlen=1)])
        for error_rate in ERROR_RATES
        for read in sample_reads(rng, source, per_kind, READ_LENGTH, error_rate)
    ]


def query(index: Path, reads: list[bytes]) -> list[bytes]:
    with tempfile.TemporaryDirectory() as folder:
        fastq, gaf = Path(folder, "read.fq"), Path(folder, "seeds")
        write_fastq(fastq, reads)
        measure(query_command(index, [fastq], gaf, "--counts", "--format", "gaf"))
        return gaf.read_bytes().splitlines()


def parse_gaf(lines: list[bytes], graph: WalkGraph) -> dict[int, dict[Interval, list[Record]]]:
    """Group the records by read number and seed."""
    seeds: dict[int, dict[Interval, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for line in lines:
        name, _, start, end, _, walk, _, walk_start, walk_end, *rest = line.split(b"\t")
        optional = {field[:2]: field[5:] for field in rest[3:]}
        first_step = walk[:1] + walk[1:].replace(b"<", b">").partition(b">")[0]
        seeds[int(name.removeprefix(b"read"))][int(start), int(end)].append(
            Record(
                graph.spell(walk)[int(walk_start) : int(walk_end)],
                (first_step, int(walk_start)),
                *(int(optional[key]) for key in (b"nt", b"tc", b"oc")),
            )
        )
    return seeds


def haplotypes(workload: Path, graph: WalkGraph) -> Iterator[bytes]:
    fasta = workload / "haplotypes.fa"
    if fasta.exists():
        with pysam.FastxFile(str(fasta)) as records:
            yield from ((record.sequence or "").encode().upper() for record in records)
    else:
        yield from (bases for _, bases in graph.haplotypes())


def faults(
    read: bytes, seeds: dict[Interval, list[Record]], mems: dict[Interval, int]
) -> Iterator[str]:
    if seeds.keys() != mems.keys():
        yield f"the seeds are {sorted(seeds)} but the MEMs are {sorted(mems)}"
    for start, end in sorted(seeds.keys() & mems.keys()):
        records, occurrences = seeds[start, end], mems[start, end]
        if any(record.spelled != read[start:end] for record in records):
            yield f"a walk does not spell {start}-{end}"
        claimed = {record.occurrences for record in records}
        total = sum(record.count for record in records)
        if claimed | {total} != {occurrences}:
            yield f"{start}-{end} occurs {occurrences} times; oc is {claimed}, tc sums to {total}"
        distinct = len({record.tag for record in records})
        if {distinct, *(record.n_tags for record in records)} != {len(records)}:
            yield f"{start}-{end} does not have one record for each of its nt tags"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workload", type=Path)
    parser.add_argument("index", type=Path)
    parser.add_argument("--reads", type=int, default=40, help="about how many (default: 40)")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()

    graph = WalkGraph(options.workload / "graph.gfa")
    reads = cut_reads(graph, max(1, options.reads // (2 * len(ERROR_RATES))), options.seed)
    gaf = query(options.index, reads)
    seeds = parse_gaf(gaf, graph)
    mems = scan_for_mems(reads, haplotypes(options.workload, graph), MIN_LENGTH)
    found = [
        f"read{number} ({read.decode()}): {fault}"
        for number, read in enumerate(reads)
        for fault in faults(read, seeds[number], mems[number])
    ]
    if found:
        raise SystemExit("\n".join(found))
    print(
        f"{len(reads)} reads agree with the scan: {sum(map(len, mems))} MEMs, "
        f"{sum(sum(each.values()) for each in mems):,} occurrences, {len(gaf):,} walks."
    )


if __name__ == "__main__":
    main()
