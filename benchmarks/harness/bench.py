"""One run's settings, and the files and measurements that its sections share."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial  # noqa: TID251 (one thread)
from itertools import islice
from pathlib import Path

from harness.indexes import Index, digest_of, obtain_index
from harness.measure import Command, Usage, measure
from harness.programs import MAPPERS, OURS, index_arguments, our_sources, query_command, wheelermap
from synthetic.files import WalkGraph, write_fasta
from synthetic.presets import PRESETS
from workload import write_workload

LINES_PER_READ = 4


@dataclass
class Bench:
    workload: Path  # only read
    other_workloads: list[Path]  # built too, and seeded with their short reads
    work: Path  # keeps generated workloads and indexes between runs
    scratch: Path  # removed after the run
    read_sets: list[str]
    peers: dict[str, Path]  # the programs at hand
    rebuild: list[str]
    repeats: int
    brief_repeats: int
    failures: list[str] = field(default_factory=list)
    # By their folders. This run's benches of all workloads share them.
    indexes: dict[Path, Index] = field(default_factory=dict)

    def on(self, workload: Path) -> "Bench":
        return replace(self, workload=workload, other_workloads=[])

    @cached_property
    def others(self) -> list["Bench"]:
        return [self.on(workload) for workload in self.other_workloads]

    @property
    def graph(self) -> Path:
        return self.workload / "graph.gfa"

    @property
    def output(self) -> Path:
        """The file that holds the rows of the latest query."""
        return self.scratch / "seeds"

    def reads(self, read_set: str) -> Path:
        return self.workload / f"{read_set}.fq"

    def first_short_reads(self, count: int) -> Path:
        path = self.scratch / f"first-{count}.fq"
        with self.reads("short").open("rb") as lines, path.open("wb") as out:
            out.writelines(islice(lines, LINES_PER_READ * count))
        return path

    @cached_property
    def haplotypes(self) -> Path:
        path = self.workload / "haplotypes.fa"
        if not path.exists():
            path = self.scratch / f"{self.workload.name}.fa"
            write_fasta(path, WalkGraph(self.graph).haplotypes())
        return path

    @cached_property
    def haplotypes_digest(self) -> str:
        """Equal for a graph and its rough form, which therefore share ropebwt3's index."""
        return digest_of([self.haplotypes])[:12]

    def command(self, program: str, *arguments: str | Path) -> Command:
        return wheelermap(*arguments) if program == OURS else [self.peers[program], *arguments]

    def index(self, program: str = OURS) -> Index:
        name, source = self.workload.name, self.graph
        if program == "ropebwt3":
            name, source = self.haplotypes_digest, self.haplotypes
        elif program in MAPPERS:
            source = self.workload / "reference.fa"

        def build(path: Path) -> Command:
            return self.command(program, *index_arguments(program, source, path))

        return self.kept_index(program, name, source, build)

    def kept_index(
        self, program: str, name: str, source: Path, build: Callable[[Path], Command]
    ) -> Index:
        """An earlier run's index serves if neither its source nor its program has changed."""
        folder = self.work / "indexes" / f"{program}-{name}"
        if folder not in self.indexes:
            version = digest_of(our_sources() if program == OURS else [self.peers[program]])
            reuse = program not in self.rebuild
            self.indexes[folder] = obtain_index(folder, source, build, reuse, version)
        return self.indexes[folder]

    def query(
        self, reads: list[Path], *options: str, repeats: int | None = None, poll_seconds: float = 0
    ) -> Usage:
        """Time a query of the workload's index, which writes to `output`."""
        command = query_command(self.index().path, reads, self.output, *options)
        # Otherwise the query would pay for freeing the pages of an earlier, larger output.
        self.output.unlink(missing_ok=True)
        return measure(command, repeats=repeats or self.repeats, poll_seconds=poll_seconds)

    @cached_property
    def start_up(self) -> Usage:
        """The cost of a query of one short read."""
        return self.query([self.first_short_reads(1)], repeats=self.brief_repeats)


def generated_workload(preset: str, work: Path) -> Path:
    folder = work / "workloads" / preset
    if not folder.exists():
        unfinished = folder.with_suffix(".partial")
        write_workload(PRESETS[preset], unfinished, seed=1)
        unfinished.rename(folder)
    return folder


def count_lines(path: Path) -> int:
    with path.open("rb") as source:
        return sum(block.count(b"\n") for block in iter(partial(source.read, 2**20), b""))
