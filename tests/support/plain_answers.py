"""The slow definitions of the answers from seeds, by looking at every occurrence."""

from collections import Counter, defaultdict
from functools import cache
from itertools import groupby
from typing import NamedTuple

from naive_map import reverse_complement


class Base(NamedTuple):
    segment: str
    offset: int  # on the segment's forward strand
    is_reverse: bool


class PlainAnswers:
    """Of `naive_map.Graph`s, which become the components chr0, chr1, ... of one graph."""

    def __init__(self, components):
        self.segments, self.paths = {}, {}
        for part, graph in enumerate(components):
            used = {segment for path in graph.paths for segment, _ in path}
            self.segments |= {f"c{part}s{n}": graph.segments[n] for n in sorted(used)}
            for n, path in enumerate(graph.paths):
                steps = [(f"c{part}s{segment}", reverse) for segment, reverse in path]
                self.paths[f"sample{n // 2}#{n % 2}#chr{part}"] = steps
        self.occurrences = cache(self._occurrences)
        self.bases = {name: self._bases(steps) for name, steps in self.paths.items()}
        self.strands = [
            (name, self.spelled(own), own)
            for name, bases in self.bases.items()
            for own in (bases, [b._replace(is_reverse=not b.is_reverse) for b in bases[::-1]])
        ]

    def _bases(self, steps):
        return [
            Base(name, offset, reverse)
            for name, reverse in steps
            for offset in range(len(self.segments[name]))[:: -1 if reverse else 1]
        ]

    def spelled(self, bases):
        letters = ((self.segments[name][offset], reverse) for name, offset, reverse in bases)
        return "".join(reverse_complement(own) if reverse else own for own, reverse in letters)

    def gfa(self):
        lines = [f"S\t{name}\t{letters}" for name, letters in self.segments.items()]
        for name, steps in self.paths.items():
            lines.append(f"P\t{name}\t{','.join(s + '+-'[way] for s, way in steps)}\t*")
        return "\n".join(lines) + "\n"

    def _occurrences(self, piece):
        """The path and the bases of each."""
        return [
            (name, tuple(bases[at : at + len(piece)]))
            for name, letters, bases in self.strands
            for at in range(len(letters))
            if letters.startswith(piece, at) and "N" not in piece
        ]

    def walks(self, piece, has_offsets=True):
        """For each tag, the distinct rows of bases that spell the piece from there."""
        walks = defaultdict(set)
        for _, bases in self.occurrences(piece):
            name, offset, reverse = bases[0]
            offset = len(self.segments[name]) - 1 - offset if reverse else offset
            walks[name + "+-"[reverse] + f":{offset}" * has_offsets].add(bases)
        return walks

    def seeds(self, read, min_length=None, kmer=None, min_occ=1, max_occ=None):
        def count(i, j):
            return len(self.occurrences(read[i:j])) if 0 <= i < j <= len(read) else 0

        lengths = [kmer] if kmer else range(min_length, len(read) + 1)
        return [
            (i, i + length)
            for i in range(len(read))
            for length in lengths
            if min_occ <= count(i, i + length) <= (max_occ or 10**9)
            if kmer or max(count(i - 1, i + length), count(i, i + length + 1)) < min_occ
        ]

    def classified(self, mates, class_of, **seeding):
        """The columns length, matched, tag, score and runner_up."""
        covered = defaultdict(set)
        for mate, read in enumerate(mates):
            for i, j in self.seeds(read, **seeding):
                for path, _ in self.occurrences(read[i:j]):
                    covered[class_of(path)] |= {(mate, at) for at in range(i, j)}
        best, runner_up, *_ = *sorted(set(map(len, covered.values())), reverse=True), 0, 0
        winners = ",".join(sorted(name for name in covered if len(covered[name]) == best))
        matched = len(set().union(*covered.values()))
        return sum(map(len, mates)), matched, winners or ".", best, runner_up

    def depths(self, reads, **seeding):
        """The least and the most on each base. They differ only where a tag has several walks."""
        least, most = Counter(), Counter()
        for read in reads:
            seeds = self.seeds(read, **seeding)
            for at in range(len(read)):
                if covering := [(i, j) for i, j in seeds if i <= at < j]:
                    i, j = max(covering, key=lambda seed: seed[1] - seed[0])
                    places = self.walks(read[i:j])
                    for walks in places.values():
                        bases = {walk[at - i][:2] for walk in walks}
                        for base in bases:
                            most[base] += 1 / len(places)
                            least[base] += (len(bases) == 1) / len(places)
        return least, most

    def features(self, places, tag, annotation):
        """Those that any walk from the tag overlaps; and those of them that cannot go unnoticed.

        One that only some overlap may: if the seed has no more last bases than first ones, or if a
        walk has no base in common with the feature's contig.
        """
        walks = places[tag]
        touched = [{base[:2] for base in walk} for walk in walks]
        overlapped, certain = set(), set()
        forks = len({walk[-1] for own in places.values() for walk in own}) > len(places)
        for path, start, end, name in annotation:
            bases = [base[:2] for base in self.bases[path]]
            if any(own & set(bases[start:end]) for own in touched):
                overlapped.add(name)
                if all(own & set(bases if forks else bases[start:end]) for own in touched):
                    certain.add(name)
        return overlapped, certain

    def first_pass(self, base, reference):
        """The contig, position and strand of a base that the reference has, or else None."""
        for path in reference:
            for position, own in enumerate(self.bases[path]):
                if own[:2] == base[:2]:
                    return path, position, "+-"[own.is_reverse != base.is_reverse]
        return None

    def gaps(self, read, least, **seeding):
        covered = {at for i, j in self.seeds(read, **seeding) for at in range(i, j)}
        runs = [
            list(run) for is_in, run in groupby(range(len(read)), covered.__contains__) if not is_in
        ]
        return [(run[0], run[-1] + 1) for run in runs if len(run) >= least]
