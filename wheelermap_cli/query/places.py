"""Where seeds lie on the haplotypes: the contig, sample or path of each occurrence.

Unlike the index's own tags, this takes a step per occurrence. Memory does not grow with them.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.path_names import Piece, name_matches
from wheelermap_cli.graphs.graph import haplotype_in, warn_of_unnamed_samples
from wheelermap_cli.index.graph.paths import lacks_path_names
from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.matching import CHUNK, Matches
from wheelermap_cli.query.options import ReportOptions, SeedOptions
from wheelermap_cli.query.records import ROW, Records
from wheelermap_cli.query.reference.pieces import refuse_overlaps, warn_of_doubts
from wheelermap_cli.query.tallies import Tallies
from wheelermap_cli.tagging.labels import number_labels

_NO_LIMITS = SeedOptions()


class PlaceNames(NamedTuple):
    """The distinct contigs, samples or paths. A row's tag is a number in this list."""

    names: ByteStrings
    lengths: Integers  # 0 unless they are contigs
    counted_paths: int  # how many paths `--paths` leaves
    pieces: Sequence[Piece] = ()  # of those paths, if the names are contigs


class PlacedSeeds(NamedTuple):
    seeds: Records
    counted: Integers  # each one's occurrences on the paths that count, or more than `max_occ`
    rows: Iterable[Records]


def unite(
    of_shards: Sequence[PlaceNames], graph_name: str = "the graph"
) -> tuple[PlaceNames, list[Integers]]:
    """All the names, sorted, and where each shard's are among them."""
    pieces = [piece for own in of_shards for piece in own.pieces]
    refuse_overlaps(graph_name, pieces, allows_namesakes=True)
    names = sorted({name for own in of_shards for name in own.names})
    numbers = {name: number for number, name in enumerate(names)}
    renumberings = [np.array([numbers[name] for name in own.names], np.int64) for own in of_shards]
    lengths = np.zeros(len(names), np.int64)
    for own, renumbering in zip(of_shards, renumberings, strict=True):
        np.maximum.at(lengths, renumbering, own.lengths)  # a contig's pieces may lie apart
    counted_paths = sum(own.counted_paths for own in of_shards)
    return PlaceNames(ByteStrings.of(names), lengths, counted_paths, pieces), renumberings


class Places:
    """Gives samples or paths if the report has a `tag`, or else contigs. Threads may share it."""

    def __init__(
        self, index: Index, report: ReportOptions, limits: SeedOptions = _NO_LIMITS
    ) -> None:
        if (paths := index.paths) is None:
            raise lacks_path_names(index.name)
        counts = np.array([name_matches(report.paths or "", name) for name in paths.names])
        pieces = []
        self._limits, self._most = limits, limits.max_occ or np.inf
        self._counts_all = bool(counts.all())
        self._walk_starts, self._walk_counts = paths.walk_starts, counts[paths.walk_paths]
        if report.tag is None:
            names, lengths, self._walk_tags, offsets = paths.contigs
            pieces = list(compress(paths.pieces, counts))
            refuse_overlaps(index.name, pieces, allows_namesakes=True)
            warn_of_doubts(index.name, pieces, paths.has_unknown_jump[counts])
        else:
            if report.tag == "sample":
                warn_of_unnamed_samples(index.name, paths.names, paths.samples)
            haplotypes = map(haplotype_in, paths.names, paths.samples)
            by_kind: dict[str, Iterable[bytes]] = {
                "sample": paths.samples,
                "haplotype": haplotypes,
                "path": paths.names,
            }
            labels, of_path = number_labels(by_kind[report.tag])
            names, lengths = ByteStrings.of(labels), np.zeros(len(labels), np.int64)
            self._walk_tags, offsets = of_path[paths.walk_paths], paths.walk_starts[:-1]
        self._walk_shifts = offsets - paths.walk_starts[:-1]
        self.names = PlaceNames(names, lengths, int(counts.sum()), pieces)
        self._tallies = Tallies(len(names), limits.max_occ) if report.tag else None

    def occurrences(self, matches: Matches, seeds: Records) -> Iterator[Records]:
        """Chunks of a row per occurrence of counted seeds.

        Its position is twice its start on the contig, plus one if the seed is there in reverse.
        """
        strand, lengths = self._walk_starts[-1], seeds["end"] - seeds["start"]
        for found in matches.occurrences(seeds):
            numbers, starts = found["seed"], found["position"]
            reverse = starts >= strand  # the text's second half mirrors its first
            starts = np.where(reverse, 2 * strand - 1 - starts - lengths[numbers], starts)
            walks = np.searchsorted(self._walk_starts[1:-1], starts, "right")
            if not self._counts_all:
                kept = np.flatnonzero(self._walk_counts[walks])
                numbers, starts, reverse, walks = (
                    a[kept] for a in (numbers, starts, reverse, walks)
                )
            rows = np.zeros(len(walks), ROW)
            rows["seed"], rows["tag"] = numbers, self._walk_tags[walks]
            rows["position"] = 2 * (starts + self._walk_shifts[walks]) + reverse
            yield rows

    def place(self, matches: Matches, seeds: Records) -> Iterator[PlacedSeeds]:
        """All the seeds, a group at a time. Those that are over a limit may lack rows."""
        totals, tallies = seeds["high"] - seeds["low"], self._tallies
        is_out = (totals > self._most) & self._counts_all
        if tallies is None:
            is_out |= seeds["n_tags"] > (self._limits.max_tags or np.inf)
        sizes = totals if tallies is None else tallies.rows_needed(totals)
        for group in _groups(np.where(is_out, 0, sizes)):
            own, counted = seeds[group], totals[group]
            listed = np.flatnonzero(~is_out[group])
            if tallies is not None:
                rows = tallies.rows(own.take(listed), partial(self.occurrences, matches))
                yield self._tallied(own, counted, listed, rows)
                continue
            chunks = partial(self._of_listed, matches, own, listed)
            if self._counts_all:
                yield PlacedSeeds(own, counted, chunks())
            else:
                counted[listed] = 0
                yield PlacedSeeds(own, counted, _counted_first(chunks, counted, self._most))

    def _tallied(
        self, seeds: Records, counted: Integers, listed: Integers, rows: Records
    ) -> PlacedSeeds:
        counted[listed] = np.bincount(rows["seed"], rows["count"], len(listed))
        rows["seed"] = listed[rows["seed"]]
        if (max_occ := self._limits.max_occ) is not None:
            # How far past the limit a count got is chance, which must not show in a part.
            rows = rows.compress(counted[rows["seed"]] <= max_occ)
            counted = np.minimum(counted, max_occ + 1)
        seeds["n_tags"] = np.bincount(rows["seed"], minlength=len(seeds))
        return PlacedSeeds(seeds, counted, [rows])

    def _of_listed(self, matches: Matches, seeds: Records, listed: Integers) -> Iterator[Records]:
        for rows in self.occurrences(matches, seeds[listed]):
            if len(listed) < len(seeds):
                rows["seed"] = listed[rows["seed"]]
            yield rows


def _groups(sizes: Integers) -> Iterator[slice]:
    """Runs that add up to at most a chunk, and larger items each by itself."""
    ends, first = np.cumsum(sizes), 0
    while first < len(sizes):
        end = max(
            first + 1, int(np.searchsorted(ends, ends[first] - sizes[first] + CHUNK, "right"))
        )
        yield slice(first, end)
        first = end


def _counted_first(
    chunks: Callable[[], Iterable[Records]], counted: Integers, most: float
) -> Iterable[Records]:
    """Adds the rows to their seeds' counts. Too many to hold are then listed a second time."""
    held, size = [], 0
    for rows in chunks():
        counted += np.bincount(rows["seed"], minlength=len(counted))
        if counted.min() > most:
            return []
        if (size := size + len(rows)) <= CHUNK:
            held.append(rows)
    if size > CHUNK:  # they are all one seed's
        return chunks() if size <= most else []
    return [rows[counted[rows["seed"]] <= most] for rows in held]
