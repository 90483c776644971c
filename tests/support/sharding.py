"""Runs a query on shards and on the whole graph, and says whether the two agree."""

import gzip
import re
from collections import Counter
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

from wheelermap_cli.construct.build import build_index
from wheelermap_cli.index.arrays.checked import MemoryStore
from wheelermap_cli.index.structures import Index
from wheelermap_cli.jobs import query
from wheelermap_cli.output import _lines
from wheelermap_cli.query import matching, places, seeding, tallies
from wheelermap_cli.query.source import matches as shard_matching
from wheelermap_cli.shards import pooling
from wheelermap_cli.shards.folder import IndexSet
from wheelermap_cli.shards.split import split_evenly
from wheelermap_cli.tagging.extract import read_pangenome
from wheelermap_cli.tagging.path_sets import LoadedPaths

DATA = Path(__file__).parents[2] / "test-data"
COMPLEMENT = str.maketrans("ACGT", "TGCA")


def reverse_complement(bases):
    return bases.translate(COMPLEMENT)[::-1]


def cut_small(monkeypatch, size):
    """Many batches, blocks and pieces, which the shards cut at different seeds and rows."""
    for name in ("BATCH_BASES", "DENSE_BATCH_BASES"):
        monkeypatch.setattr(query, name, 13 * size)
    for module in (matching, seeding, places, shard_matching, pooling):
        monkeypatch.setattr(module, "CHUNK", size)
    monkeypatch.setattr(tallies, "FREQUENT", size)
    monkeypatch.setattr(tallies, "REMEMBERED_ROWS", 50 * size)
    for module in (_lines, pooling):
        monkeypatch.setattr(module, "PIECE_BYTES", 3 * size)


def text_of(path):
    return (gzip.decompress if path.suffix == ".gz" else bytes)(path.read_bytes()).decode()


class Sharded:
    """A graph's index, and those of its shards."""

    def __init__(self, run, folder, graph, most, tag):
        self.run, self.folder, self.whole = run, folder, folder / "whole.wm.zarr"
        self.succeed("build", graph, "--tag", tag, "-o", self.whole)
        self.succeed("split", graph, "--tag", tag, "-n", most, "-o", folder / "shards")
        self.indexes = []
        for shard in sorted((folder / "shards").iterdir()):
            self.indexes.append(folder / f"{shard.stem}.wm.zarr")
            self.succeed("build", shard, "-o", self.indexes[-1])

    def succeed(self, *arguments):
        result = self.run(*arguments)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def parts(self, reads, *options, into=None):
        paths = [(into or self.folder) / f"{number}.part" for number in range(len(self.indexes))]
        for index, path in zip(self.indexes, paths, strict=True):
            self.succeed("query", index, reads, *options, "--partial", "-o", path)
        return paths


class Comparison(Sharded):
    """Its indexes stay in memory, as writing and opening bundles would take most of the time."""

    def __init__(self, run, folder, graph, most, forward_only=False, **tagging):
        self.run, self.folder, self.graph, self.tagging = run, folder, graph, tagging
        whole = read_pangenome(graph, **tagging)
        split, self._files = split_evenly(LoadedPaths(whole), most, indexable=True), {}
        for number, pangenome in enumerate([whole, *map(split.pangenome, split.shards)]):
            store, name = MemoryStore(), f"index-{number}"
            build_index(
                lambda own=pangenome: own, store, name=name, forward_only=forward_only, min_freq=[3]
            )
            self._files[name] = SimpleNamespace(index=Index(store, name), note_work=lambda _: None)
        self.whole, *self.indexes = self._files

    def open(self, name, *_, **__):
        names = self.indexes if name == "folder" else [name]
        return IndexSet(name, [self._files[own] for own in names])

    def succeed(self, *arguments):
        with patch("wheelermap_cli.jobs.query.open_indexes", self.open):
            return super().succeed(*arguments)

    def pooled(self, reads, *options):
        """The result of the folder, which merging gives too, unless the seeds are f-MEMs."""
        text = self.succeed("query", "folder", reads, *options)
        if "--min-occ" not in options or {"--kmer", "--intervals"} & set(options):
            assert self.succeed("merge", *self.parts(reads, *options)) == text
        return text

    def check(self, reads, *options):
        """Assert that the shards give the unsharded rows, and return how many there are."""
        found = self._rows(self.pooled(reads, *options), reads, options)
        expected = self._query(reads, options)
        assert [row[0] for row in found] == [row[0] for row in expected]
        if "--top-k" not in options:
            assert Counter(found) == Counter(expected)
            return len(found)
        # Ties may fall either way, so any tags will do that have these counts in truth.
        assert [row[2] for row in found] == [row[2] for row in expected]
        place = options.index("--top-k")
        complete = self._query(reads, (*options[:place], "--counts", *options[place + 2 :]))
        assert Counter(found) <= Counter(complete)
        return len(found)

    def _query(self, reads, options):
        return self._rows(self.succeed("query", self.whole, reads, *options), reads, options)

    def _rows(self, output, reads, options):
        """Each line as (seed, tag, counts)."""
        table = [tuple(line.split("\t")) for line in output.splitlines()]
        if "gaf" not in options:
            return [(row[:4], row[4], row[5:]) for row in table]
        self._check_walks(table, reads)
        has_offset = self.tagging["tag"] == "position"
        # The walk may be any real one; its first step and offset are the tag.
        return [
            (
                (*row[:5], *row[9:15]),
                (re.match(".[^<>]+", row[5])[0], has_offset and row[7]),
                row[15:],
            )
            for row in table
        ]

    def _check_walks(self, table, reads):
        segments = dict(re.findall(r"^S\t(\S+)\t(\S+)", text_of(self.graph), re.MULTILINE))
        lines = text_of(reads).splitlines()
        stride = 4 if lines[0].startswith("@") else 2
        bases = {
            h[1:].split()[0]: s for h, s in zip(lines[::stride], lines[1::stride], strict=True)
        }
        for row in table:
            spelled = "".join(
                segments[segment] if arrow == ">" else reverse_complement(segments[segment])
                for arrow, segment in re.findall("([<>])([^<>]+)", row[5])
            )
            seed = bases[row[0]][int(row[2]) : int(row[3])].upper()
            assert (len(spelled), spelled[int(row[7]) : int(row[8])]) == (int(row[6]), seed)
