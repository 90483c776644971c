"""Graphs that are large enough to map to, and reads for them."""

import json
import random

from naive_map import Graph, reverse_complement
from plain_alignment import GafChecker
from small_maps import Case

from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.structures import Index
from wheelermap_cli.mapping.mapper import Mapper
from wheelermap_cli.output.alignments.formats import Gaf
from wheelermap_cli.reads.batch import ReadBatch


def bases(rng, length):
    return "".join(rng.choices("ACGT", k=length))


def changed(letters, *places):
    """With another base at each place."""
    letters = list(letters)
    for place in places:
        letters[place] = "CGTA"["ACGTN".index(letters[place]) % 4]
    return "".join(letters)


def sequenced(rng, letters, error_rate):
    def copy(letter):
        if rng.random() >= error_rate:
            return letter
        return rng.choice(["", letter + bases(rng, 1), changed(letter, 0), "N"])

    return "".join(map(copy, letters))


def tangled_graph(rng, sites, haplotypes=4, spacing=120):
    """Shared stretches, and between them SNPs, indels, inversions, cycles and N."""
    segments, paths = [], [[] for _ in range(haplotypes)]

    def segment(letters):
        segments.append(letters)
        return len(segments) - 1, False

    for _ in range(sites):
        shared = segment(bases(rng, rng.randint(1, spacing)))
        own = segment(bases(rng, rng.choice([1, 1, 1, 3, 12, 60])))
        other = segment(rng.choice([changed(segments[-1], 0)] * 5 + ["N", "NNN"]))
        alleles = [[own], [other]] * 3 + [[], [(own[0], True)], [own] * 3, [own, shared]]
        choices = rng.sample(alleles, 2)
        for path in paths:
            path += [shared, *rng.choice(choices)]
    paths[-1] = [(number, not reverse) for number, reverse in reversed(paths[-1])]
    return Graph(segments, paths)


def spelled(graph, path):
    return "".join(graph.letters(*step) for step in path)


def fragment(rng, graph, length):
    """From either strand of any haplotype."""
    letters = spelled(graph, rng.choice(graph.directed_paths(False))[1])
    start = rng.randint(0, max(len(letters) - length, 0))
    return letters[start : start + length]


def mates_of(letters, length=100):
    return [letters[:length], reverse_complement(letters)[:length]]


def batch_of(reads):
    names = ByteStrings.of(b"%d/%d" % (n // 2, n % 2 + 1) for n in range(len(reads)))
    return ReadBatch(names, ByteStrings.of(read.encode() for read in reads), 0)


class Mapped:
    """A graph's mapper. Every record that it gives has been checked."""

    def __init__(self, graph, min_length=19, tuning=None, secondary=0):
        store = Case(graph, "position", False, tuning or Tuning()).store()
        self.graph, self.checker = graph, GafChecker(graph)
        self.mapper = Mapper([Index(store, "graph")], min_length, secondary)

    def records(self, reads, fragments=None):
        """For each read, a list of its records."""
        batch = batch_of(reads)
        alignments = self.mapper.map(batch.sequences, fragments)
        lines = (
            bytes(Gaf(self.mapper).render(batch, alignments, fragments)[0]).decode().splitlines()
        )
        found = [[] for _ in reads]
        for read, line in zip(alignments.records["read"], lines, strict=True):
            found[read].append(self.checker.check(line, reads[read]))
        return found

    def best(self, read):
        return self.records([read])[0][0]

    def explained(self, *reads, fragments=None):
        """For each read, what `--explain` says."""
        _, lines = self.mapper.explain(batch_of(reads), fragments)
        return list(map(json.loads, lines.splitlines()))


def random_genome(seed, length):
    return bases(random.Random(seed), length)


def loci(*stretches, haplotypes=None):
    """Segment k is the k-th stretch, between 40 letters of its own, on `haplotypes[k]` paths."""
    segments = [
        random_genome(100 + k, 40) + own + random_genome(900 + k, 40)
        for k, own in enumerate(stretches)
    ]
    counts = haplotypes or [1] * len(segments)
    return Graph(segments, [[(k, False)] for k, count in enumerate(counts) for _ in range(count)])


def linear(*segments):
    """One haplotype through all the segments."""
    return Mapped(Graph(list(segments), [[(number, False) for number in range(len(segments))]]))
