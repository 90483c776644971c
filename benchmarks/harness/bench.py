"""One run's settings, and the files and measurements that its sections share."""

from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import islice
from pathlib import Path

from harness.indexes import Index, obtain_index
from harness.measure import Usage, measure
from harness.programs import PEERS, build_command, query_command
from synthetic.files import WalkGraph, write_fasta

LINES_PER_READ = 4


@dataclass
class Bench:
    workload: Path  # only read
    work: Path  # keeps the indexes between runs
    scratch: Path  # removed after the run
    read_sets: list[str]
    peers: list[str]
    reuse: list[str]
    repeats: int
    brief_repeats: int
    failures: list[str] = field(default_factory=list)
    _indexes: dict[str, Index] = field(init=False, default_factory=dict)
    _peer_queries: dict[tuple[str, Path], tuple[Usage, Path]] = field(
        init=False, default_factory=dict
    )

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
            path = self.scratch / path.name
            write_fasta(path, WalkGraph(self.graph).haplotypes())
        return path

    def index(self, program: str = "wheelermap") -> Index:
        if program not in self._indexes:
            self._indexes[program] = obtain_index(
                self.work / f"{program}-index",
                self.graph,
                (lambda path: PEERS[program].build(self.haplotypes, path))
                if program in PEERS
                else partial(build_command, self.graph),
                program in self.reuse,
            )
        return self._indexes[program]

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

    def peer_query(self, peer: str, reads: Path) -> tuple[Usage, Path]:
        """Return the cost of a peer's query and the file of its output. Each is measured once."""
        if (peer, reads) not in self._peer_queries:
            output = self.scratch / f"{reads.stem}.{peer}"
            command = PEERS[peer].query(self.index(peer).path, reads)
            self._peer_queries[peer, reads] = measure(command, output, repeats=self.repeats), output
        return self._peer_queries[peer, reads]


def count_lines(path: Path) -> int:
    with path.open("rb") as source:
        return sum(block.count(b"\n") for block in iter(partial(source.read, 2**20), b""))
