"""Answers about one substring of a pattern at a time, for the Python interface."""

from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.caching import cached_property
from wheelermap_cli.output._lines import PIECE_BYTES
from wheelermap_cli.query.matching import CHUNK
from wheelermap_cli.query.options import NO_MAPQ, ReportOptions, SeedOptions
from wheelermap_cli.query.places import Places, unite
from wheelermap_cli.query.records import Records
from wheelermap_cli.query.source.matches import PooledMatches, seeds_among
from wheelermap_cli.query.source.source import Source
from wheelermap_cli.shards._pool import Pool
from wheelermap_cli.shards.blocks import ShardQuery, blocks_among
from wheelermap_cli.shards.request import Request

Tag = int | str

_COUNTED = ReportOptions(summary=True)


class Substrings:
    """Of one index. Threads may share it, each with the matches of its own pattern."""

    def __init__(self, source: Source, tag_of: Callable[[int], Tag] | None = None) -> None:
        self.source = source
        self.tag_of = tag_of or (lambda tag: _text(source.indexes[0].tag_names.spell(tag)))

    def count_tags(self, matches: PooledMatches, i: int, j: int) -> int:
        seeds = seeds_among(matches.of_shards[0], np.array([i]), np.array([j]), ReportOptions())
        return sum(int(seed["n_tags"][0]) for _, seed in seeds)

    def tag_counts(
        self, matches: PooledMatches, i: int, j: int, report: ReportOptions
    ) -> Counter[Tag]:
        """The counts mean nothing unless the report asks for them."""
        own, counts = matches.of_shards[0], Counter[Tag]()
        for _, seed in seeds_among(own, np.array([i]), np.array([j]), report):
            for rows in own.rows(seed, report):
                for tag, count in rows[["tag", "count"]].tolist():
                    counts[self.tag_of(tag)] += count
        return counts

    def occurrences(self, matches: PooledMatches, i: int, j: int) -> list[tuple[str, int, str]]:
        contigs, of_shards = self._places
        return sorted(
            (contigs[numbers[contig]], place >> 1, "+-"[place & 1])
            for own, (places, numbers) in zip(matches.of_shards, of_shards, strict=True)
            for _, seed in seeds_among(own, np.array([i]), np.array([j]), _COUNTED)
            for rows in places.occurrences(own, seed)
            for contig, place in rows[["tag", "position"]].tolist()
        )

    @cached_property
    def _places(self) -> tuple[list[str], list[tuple[Places, Integers]]]:
        """All contigs; and for each shard, its places and the numbers of its contigs."""
        places = [Places(index, ReportOptions(occurrences=True)) for index in self.source.indexes]
        united, numbers = unite([own.names for own in places])
        return list(map(_text, united.names)), list(zip(places, numbers, strict=True))


class _PooledSubstrings(Substrings):
    """Of several shards, whose tags are pooled as those of a query are."""

    def count_tags(self, matches: PooledMatches, i: int, j: int) -> int:
        portions = self._pooled(matches, i, j, _COUNTED)
        return sum(int(seeds["n_tags"].sum()) for seeds, *_ in portions)

    def tag_counts(
        self, matches: PooledMatches, i: int, j: int, report: ReportOptions
    ) -> Counter[Tag]:
        counts = Counter[Tag]()
        for _, rows, names in self._pooled(matches, i, j, report):
            for name, count in rows[["tag", "count"]].tolist():
                counts[_text(names[name])] += count
        return counts

    def _pooled(
        self, matches: PooledMatches, i: int, j: int, report: ReportOptions
    ) -> Iterator[tuple[Records, Records, ByteStrings]]:
        indexes = self.source.indexes
        request = Request.of(indexes[0], SeedOptions(), None, report, NO_MAPQ)
        shards = [ShardQuery(index, request) for index in indexes]
        blocks = blocks_among(shards, matches, np.array([i]), np.array([j]))
        pool = Pool(blocks, request, matches.read_starts, keeps_numbers=False)
        while not pool.finished:
            seeds, rows, text, text_starts = pool.take(CHUNK, PIECE_BYTES)
            yield seeds, rows, ByteStrings(text, text_starts)


def substrings_of(source: Source, tag_of: Callable[[int], Tag] | None) -> Substrings:
    """`tag_of` names the tags of one index. Without it, they are spelled as in the TSV."""
    return Substrings(source, tag_of) if len(source.indexes) == 1 else _PooledSubstrings(source)


def _text(name: bytes) -> str:
    return name.decode(errors="surrogateescape")
