"""The slow definition of a Wheeler map, straight from the paper: the oracle of the tests."""

import re
from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass
from itertools import groupby, pairwise

COMPLEMENT = str.maketrans("ACGT", "TGCA")


def reverse_complement(letters):
    return letters.translate(COMPLEMENT)[::-1]


def lcp(left, right):
    shorter = min(len(left), len(right))
    return next((i for i in range(shorter) if left[i] != right[i]), shorter)


@dataclass
class Graph:
    segments: list  # their letters
    paths: list  # lists of (segment, is_reverse)
    names: list | None = None

    def name(self, segment):
        return self.names[segment] if self.names else f"s{segment}"

    def gfa(self):
        lines = [f"S\ts{number}\t{letters}" for number, letters in enumerate(self.segments)]
        for number, path in enumerate(self.paths):
            steps = ",".join(f"s{segment}{'+-'[reverse]}" for segment, reverse in path)
            lines.append(f"P\t{path_name(number)}\t{steps}\t*")
        return "\n".join(lines) + "\n"

    def letters(self, segment, reverse):
        return reverse_complement(self.segments[segment]) if reverse else self.segments[segment]

    def directed_paths(self, forward_only):
        forward = list(enumerate(self.paths))
        backward = [(n, [(s, not r) for s, r in reversed(path)]) for n, path in reversed(forward)]
        return forward if forward_only else forward + backward

    def tagged_text(self, kind, forward_only):
        pieces, tags = [], []
        for number, path in self.directed_paths(forward_only):
            labels = {"path": path_name(number), "sample": path_name(number).split("#")[0]}
            for segment, reverse in path:
                pieces.append(self.letters(segment, reverse))
                node, offsets = self.name(segment) + "+-"[reverse], range(len(pieces[-1]))
                if kind == "position":
                    tags += [f"{node}:{offset}" for offset in offsets]
                else:
                    tags += [labels.get(kind, node)] * len(offsets)
            pieces.append("$")
            tags.append(None)
        return "".join(pieces), tags


def path_name(number):
    return f"sample{number // 2}#{number % 2}#chr"


class NaiveText:
    """Answers by scanning."""

    def __init__(self, text, tags):
        self.text, self.tags = re.sub("[^ACGT]", "$", text), tags

    def occurrences(self, piece):
        found = [self.text.find(piece)]
        while found[-1] >= 0:
            found.append(self.text.find(piece, found[-1] + 1))
        return found[:-1]

    def tag_counts(self, piece):
        return Counter(self.tags[position] for position in self.occurrences(piece))

    def longest_match(self, pattern, start, min_occ=1):
        def too_rare(length):
            piece = pattern[start : start + length]
            return len(self.occurrences(piece)) < min_occ if min_occ > 1 else piece not in self.text

        return bisect_left(range(1, len(pattern) - start + 1), True, key=too_rare)

    def mems(self, pattern, min_length=1, min_occ=1):
        ends = [i + self.longest_match(pattern, i, min_occ) for i in range(len(pattern))]
        return [
            (start, end)
            for start, end in enumerate(ends)
            if end - start >= min_length and (start == 0 or ends[start - 1] < end)
        ]


class NaiveMap(NaiveText):
    """With the suffix array and all that the paper derives from it."""

    def __init__(self, text, tags):
        super().__init__(text, tags)
        starts = [
            position
            for position, letter in enumerate(self.text)
            if letter != "$" or self.text[position - 1] != "$"
        ]
        self.suffix_array = sorted(starts, key=self.suffix)  # stable: ties keep the text's order
        self.ranks = {position: rank for rank, position in enumerate(self.suffix_array)}
        tagged = [position for position in self.suffix_array if self.suffix(position)]
        self.runs = [list(run) for _, run in groupby(tagged, tags.__getitem__)]
        self.run_of = {position: number for number, run in enumerate(self.runs) for position in run}
        self.ends = [position for run in self.runs for position in (run[0], run[-1])]

    def suffix(self, position):
        """Up to the next separator."""
        return self.text[position : self.text.index("$", position)]

    def bwt(self):
        return "".join(self.text[position - 1] for position in self.suffix_array)

    def array_l(self):
        return [0, *(lcp(self.suffix(a), self.suffix(b)) for a, b in pairwise(self.ends)), 0]

    def triple_length(self, position, frequency):
        same_tag = [p for p in self.run_of if self.tags[p] == self.tags[position]]
        shared = sorted(
            (lcp(self.suffix(position), self.suffix(p)) for p in same_tag), reverse=True
        )
        return shared[frequency - 1] if len(shared) >= frequency else 0
