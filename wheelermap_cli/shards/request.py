"""What a sharded query asks for, and hence what each shard has to contribute."""

from dataclasses import dataclass
from typing import Any, Self

from isal.isal_zlib import crc32

from wheelermap_cli.core.tag_kinds import TagKind, is_place
from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.options import ReportOptions, SeedOptions
from wheelermap_cli.reads.intervals import Intervals
from wheelermap_cli.tagging.pangenome import Shard

_UNSHARDED = Shard(graph="", number=0, count=1)


@dataclass(frozen=True)
class Request:
    """Also the header of a part. The requests of one run differ only in the shard's number."""

    shard: Shard
    tag_kind: TagKind
    forward_only: bool
    seeding: SeedOptions
    intervals: int | None  # their digest
    report: ReportOptions
    mapq: int

    @classmethod
    def of(
        cls,
        index: Index,
        seeding: SeedOptions,
        intervals: Intervals | None,
        report: ReportOptions,
        mapq: int,
    ) -> Self:
        shard, digest = index.shard or _UNSHARDED, None if intervals is None else _digest(intervals)
        return cls(shard, index.tag_kind, index.forward_only, seeding, digest, report, mapq)

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        nested = {"shard": Shard, "seeding": SeedOptions, "report": ReportOptions}
        return cls(**fields | {name: kind(**fields[name]) for name, kind in nested.items()})

    @property
    def seeds_are_mems(self) -> bool:
        return self.seeding.kmer is None and self.intervals is None

    @property
    def min_occ(self) -> int:
        """What is still to be checked once the seeds are chosen. An f-MEM is frequent as it is."""
        return 1 if self.seeds_are_mems else self.seeding.min_occ

    @property
    def tags_recur(self) -> bool:
        """A segment lies in one shard. A sample, a label and even a path's name may lie in many."""
        return self.report.tag is not None or not is_place(self.tag_kind)

    @property
    def rows_pass_through(self) -> bool:
        """Whether no row depends on another shard's, so that a seed's may come in instalments."""
        return not (self.tags_recur or self.report.top_k or self.report.summary)

    @property
    def needs_occurrences(self) -> bool:
        report, is_filtered = self.report, self.min_occ > 1 or self.seeding.max_occ is not None
        return report.summary or report.shows_counts or report.visits_occurrences or is_filtered

    @property
    def shard_report(self) -> ReportOptions:
        """A shard may filter its own tags only if no other shard adds to their counts."""
        if self.tags_recur:
            return ReportOptions(counts=self.report.shows_counts or self.report.min_freq > 1)
        return self.report

    @property
    def rows_have_values(self) -> bool:
        return self.shard_report.shows_counts or self.report.occurrences

    def settings(self) -> dict[str, object]:
        """The query's options, by the names that a user knows."""
        return {
            "--format": self.report.format_name,
            "--tag": self.report.tag,
            "--paths": self.report.paths,
            "--kmer": self.seeding.kmer,
            "--intervals": self.intervals,
            "--min-length": self.seeding.min_length,
            "--min-occ": self.seeding.min_occ,
            "--max-occ": self.seeding.max_occ,
            "--max-tags": self.seeding.max_tags,
            "--summary": self.report.summary,
            "--top-k": self.report.top_k,
            "--counts": self.report.shows_counts,
            "--min-freq": self.report.min_freq,
            "--mapq": self.mapq,
        }


def _digest(intervals: Intervals) -> int:
    digest = crc32(b"\n".join(intervals.groups))
    return crc32(intervals.rows[:, :2].tobytes(), crc32(intervals.group_starts.data, digest))
