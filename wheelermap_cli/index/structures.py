"""All the structures of one index."""

from typing import Any

from wheelermap_cli.core.tag_kinds import TagKind, is_place
from wheelermap_cli.index.arrays.checked import Arrays, Source
from wheelermap_cli.index.graph._tag_names import TagNames
from wheelermap_cli.index.graph._walks import Walks
from wheelermap_cli.index.graph.paths import Paths
from wheelermap_cli.index.tags._hierarchy import Hierarchy
from wheelermap_cli.index.tags._listing import Listing
from wheelermap_cli.index.tags._ranking import Ranking
from wheelermap_cli.index.tags._tag_runs import TagRuns
from wheelermap_cli.index.tags._triples import Triples
from wheelermap_cli.index.text._kmer_filter import KmerFilter, has_older_filter
from wheelermap_cli.index.text._kmer_table import KmerTable
from wheelermap_cli.index.text._leaps import Leaps
from wheelermap_cli.index.text._neighbours import Neighbours
from wheelermap_cli.index.text._rlbwt import Rlbwt
from wheelermap_cli.index.text._samples import Samples
from wheelermap_cli.index.text._slp import Slp
from wheelermap_cli.tagging.pangenome import Shard


def has_leaps(attributes: dict[str, Any]) -> bool:
    return "landing_k" in attributes["parameters"]


class Index:
    """Read-only, so any number of threads may share it."""

    def __init__(self, source: Source, name: str) -> None:
        arrays, attributes = Arrays(source, name), source.attributes
        self.name = name
        self.counts: dict[str, int] = attributes["counts"]
        self.tag_kind: TagKind = attributes["tag_kind"]
        self.forward_only: bool = attributes["forward_only"]
        self.hides_node_ids: bool = attributes.get("hides_node_ids", False)
        self.shard = Shard(**attributes["shard"]) if attributes["shard"] else None

        self.rlbwt = Rlbwt(arrays)
        self.kmer_table = KmerTable(arrays, self.rlbwt)
        # Leaps that were written before the present filter have another layout.
        arrays.require(not (has_leaps(attributes) and has_older_filter(attributes)), "leaps/table")
        self.leaps = Leaps(arrays, self.rlbwt) if has_leaps(attributes) else None
        self.samples = Samples(arrays, self.rlbwt)
        self.above, self.below = (Neighbours(arrays, self.samples, way) for way in (-1, 1))
        self.slp = Slp(arrays)
        self.kmers = KmerFilter(arrays)
        self.walks = Walks(arrays) if is_place(self.tag_kind) else None
        self.tag_runs = TagRuns(arrays, self.samples, self.walks)
        self.hierarchy = Hierarchy(arrays, self.tag_runs)
        self.listing = Listing(arrays, self.hierarchy)
        self.ranking = Ranking(arrays, self.listing)
        self.triples = {
            frequency: Triples(arrays, frequency, self.listing)
            for frequency in attributes["parameters"]["min_freq"]
        }
        self.tag_names = TagNames(arrays)
        self.paths = Paths(arrays) if attributes["has_path_names"] else None
        self.absent_letters = self.rlbwt.absent_letters()
