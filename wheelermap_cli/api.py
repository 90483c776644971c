"""The Python interface. It runs the kernels that the command line does."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Self

from wheelermap_cli.answers.batches import Batch, Reads, query_batches
from wheelermap_cli.answers.match import Match as Match
from wheelermap_cli.core.arguments import file_name, letters, positive
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.caching import cached_property
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.index.arrays.checked import MemoryStore
from wheelermap_cli.index.structures import Index
from wheelermap_cli.mapping.mapper import Mapper
from wheelermap_cli.output.alignments.objects import Alignment, alignments_of
from wheelermap_cli.query.source.source import Source
from wheelermap_cli.shards.folder import open_indexes, total_counts
from wheelermap_cli.shards.substrings import Tag as Tag
from wheelermap_cli.shards.substrings import substrings_of


class WheelerMap:
    """A tagged text's index, from `open`, `build` or `from_sequences`. Threads may share it."""

    def __init__(
        self, index: Index | Sequence[Index], tag_of: Callable[[int], Tag] | None = None
    ) -> None:
        """Of one index, whose tags `tag_of` may name, or of all shards."""
        self._source = Source([index] if isinstance(index, Index) else index)
        self._substrings = substrings_of(self._source, tag_of)
        self._tag_of = tag_of if len(self._source.indexes) == 1 else None
        self._note_work: Callable[[int], None] = lambda bases: None

    @classmethod
    def open(cls, path: str | os.PathLike[str], in_memory: bool = False) -> Self:
        """Open what `wheelermap build` wrote: an index, or a folder of shards.

        Its tags are strings, as in the TSV. Raises ValueError if the path holds no whole index.
        """
        graph = open_indexes(file_name("the path", path), in_memory)
        opened = cls(graph.indexes)
        opened._note_work = graph.note_work
        return opened

    @classmethod
    def build(
        cls,
        graph: StrPath | Iterable[StrPath],
        path: StrPath,
        *,
        force: bool = False,
        forward_only: bool = False,
        min_freq: Iterable[int] = (),
        shards: int | None = None,
        max_memory: int | None = None,
        join: bool = False,
        threads: int = 1,
        tmp_dir: StrPath | None = None,
        **reading: Any,
    ) -> Self:
        """Do what `wheelermap build GRAPH -o PATH` does, and open the result.

        The options are the command's, with `max_memory` in bytes. `reading` has those of
        `extract-tags`, such as `tag`, `include` or `vcf`.
        """
        from wheelermap_cli.jobs.build import build
        from wheelermap_cli.jobs.build_request import BuildRequest

        files = graph if isinstance(graph, Iterable) and not isinstance(graph, str) else [graph]
        request = BuildRequest(
            files=[file_name("a graph", file) for file in files],
            reading=reading,
            forward_only=bool(forward_only),
            min_freq=_frequencies(min_freq),
            shards=None if shards is None else positive("shards", shards),
            max_memory=None if max_memory is None else positive("max_memory", max_memory),
            threads=positive("threads", threads),
            tmp_dir=None if tmp_dir is None else file_name("tmp_dir", tmp_dir),
            join=bool(join),
        )
        build(request, file_name("the path", path), bool(force))
        return cls.open(path)

    @classmethod
    def from_sequences(
        cls,
        sequences: Iterable[str | bytes],
        tags: Iterable[Sequence[Tag]],
        forward_only: bool = False,
        min_freq: Iterable[int] = (),
    ) -> Self:
        """Index sequences in memory. `tags` has a list per sequence, with a tag per character.

        Tags are integers or strings, and come back as they were given. A character keeps its tag
        on the reverse strand. `min_freq` lists the f for which to store a Triple array.
        """
        from wheelermap_cli.construct.build import build_index
        from wheelermap_cli.tagging.sequences import pangenome_of_sequences

        frequencies = _frequencies(min_freq)
        pangenome, given = pangenome_of_sequences(sequences, tags)
        store, name = MemoryStore(), "the list of sequences"
        build_index(
            lambda: pangenome,
            store,
            name=name,
            forward_only=bool(forward_only),
            min_freq=frequencies,
        )
        return cls(Index(store, name), given.__getitem__)

    @property
    def counts(self) -> dict[str, int]:
        """The sizes that `wheelermap info` shows: n, r, t, g and others."""
        return total_counts(index.counts for index in self._source.indexes)

    def match(self, pattern: str | bytes) -> Match:
        """Preprocess a pattern, after which any of its substrings can be asked for."""
        return Match(self._substrings, ByteStrings.of([letters("a pattern", pattern)]))

    def query(self, reads: Reads, **options: Any) -> Iterator[Batch]:
        """The rows of `wheelermap query` in batches, each a dict of its columns as arrays.

        `reads` is a file, a list of path objects, or an iterable of sequences, which go by their
        numbers. The options are the command's, such as `min_length`, `counts` or `onto`.
        """
        return query_batches(self._source, self._note_work, self._tag_of, reads, options)

    def map(self, read: str | bytes) -> list[Alignment]:
        """The read's best alignment, then any further pieces; none if it does not map."""
        return alignments_of(self._mapper, ByteStrings.of([letters("a read", read)]))

    @cached_property
    def _mapper(self) -> Mapper:
        return Mapper(self._source.indexes)


def _frequencies(min_freq: Iterable[int]) -> list[int]:
    if not isinstance(min_freq, Iterable):
        raise ValueError("min_freq must be a list of integers")
    return [min(positive("min_freq", f), 2**31 - 1) for f in min_freq]
