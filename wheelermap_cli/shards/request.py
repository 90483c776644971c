"""What a sharded query asks for, and hence what each shard has to tell the merge."""

from dataclasses import dataclass
from typing import Any, Self

from isal.isal_zlib import crc32

from wheelermap_cli.query.options import ReportOptions, SeedOptions
from wheelermap_cli.reads.intervals import Intervals
from wheelermap_cli.tagging.pangenome import Shard, TagKind

UNSHARDED = Shard(graph="", number=0, count=1)


def intervals_digest(intervals: Intervals) -> int:
    digest = crc32(b"\n".join(intervals.groups))
    return crc32(intervals.rows[:, :2].tobytes(), crc32(intervals.group_starts.data, digest))


@dataclass(frozen=True)
class Request:
    """The header of a part. The parts of one run differ only in the shard's number."""

    shard: Shard
    tag_kind: TagKind
    forward_only: bool
    seeding: SeedOptions
    intervals: int | None  # their digest
    report: ReportOptions
    mapq: int

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        nested = {"shard": Shard, "seeding": SeedOptions, "report": ReportOptions}
        return cls(**fields | {name: kind(**fields[name]) for name, kind in nested.items()})

    @property
    def seeds_are_mems(self) -> bool:
        return self.seeding.kmer is None and self.intervals is None

    @property
    def tags_recur(self) -> bool:
        """A segment lies in one shard. A sample, a label and even a path's name may lie in many."""
        return self.tag_kind not in ("position", "node")

    @property
    def needs_occurrences(self) -> bool:
        return self.report.summary or self.report.shows_counts or self.seeding.min_occ > 1

    @property
    def shard_report(self) -> ReportOptions:
        """A shard may filter its own tags only if no other shard adds to their counts."""
        if self.tags_recur:
            return ReportOptions(counts=self.report.shows_counts or self.report.min_freq > 1)
        return self.report

    def settings(self) -> dict[str, object]:
        """The query's options, by the names that a user knows."""
        return {
            "--format": "gaf" if self.report.positions else "tsv",
            "--kmer": self.seeding.kmer,
            "--intervals": self.intervals,
            "--min-length": self.seeding.min_length,
            "--min-occ": self.seeding.min_occ,
            "--max-tags": self.seeding.max_tags,
            "--summary": self.report.summary,
            "--top-k": self.report.top_k,
            "--counts": self.report.shows_counts,
            "--min-freq": self.report.min_freq,
            "--mapq": self.mapq,
        }
