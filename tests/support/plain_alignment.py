"""Alignment by the book, and a check that a record spells its read: the oracles of mapping."""

import re
from itertools import pairwise
from math import inf
from typing import NamedTuple


class Record(NamedTuple):
    start: int
    end: int
    walk: str
    walk_start: int
    mapq: int
    edits: int
    score: int
    cigar: str


def prefix_scores(query, text, mismatch, gap_open):
    """Gotoh's program. Gives the best score of each two prefixes, and that without a last gap."""
    best, gapless, inserted, deleted = {}, {}, {}, {}
    for row in range(len(query) + 1):
        for column in range(len(text) + 1):
            cell, above, left = (row, column), (row - 1, column), (row, column - 1)
            gapless[cell] = 0 if cell == (0, 0) else -inf
            if row and column:
                equal = query[row - 1] == text[column - 1] != "N"
                gapless[cell] = best[row - 1, column - 1] + (1 if equal else -mismatch)
            inserted[cell] = max(best[above] - gap_open, inserted[above]) - 1 if row else -inf
            deleted[cell] = max(best[left] - gap_open, deleted[left]) - 1 if column else -inf
            best[cell] = max(gapless[cell], inserted[cell], deleted[cell])
    return best, gapless


def runs_of(cigar):
    return [(int(length), kind) for length, kind in re.findall(r"(\d+)(\D)", cigar)]


def columns_of(cigar, query, text):
    """Each column as =, X, I or D. The CIGAR must use up both."""
    query, text, columns = list(query)[::-1], list(text)[::-1], ""
    for kind in "".join(kind * length for length, kind in runs_of(cigar)):
        own = None if kind == "D" else query.pop()
        other = None if kind == "I" else text.pop()
        columns += kind if kind in "ID" else "=" if own == other != "N" else "X"
        assert kind in ("M", columns[-1])
    assert not query and not text
    return columns


def score_of(columns, mismatch, gap_open):
    gaps = re.findall("I+|D+", columns)
    penalty = mismatch * columns.count("X") + sum(gap_open + len(gap) for gap in gaps)
    return columns.count("=") - penalty


class GafChecker:
    def __init__(self, graph):
        self.graph = graph
        self.numbers = {graph.name(number): number for number in range(len(graph.segments))}
        self.links = {link for _, path in graph.directed_paths(False) for link in pairwise(path)}

    def steps(self, walk):
        return [(self.numbers[name], way == "<") for way, name in re.findall("(.)([^<>]+)", walk)]

    def check(self, line, read):
        fields = line.split("\t")
        tags = {field[:2]: field[5:] for field in fields[12:]}
        length, start, end = map(int, fields[1:4])
        size, first, last, matches, block, mapq = map(int, fields[6:12])
        steps = self.steps(fields[5])
        pieces = [self.graph.letters(*step) for step in steps]
        assert (fields[4], length, size) == ("+", len(read), len("".join(pieces)))
        assert set(pairwise(steps)) <= self.links
        assert 0 <= first < len(pieces[0]) and 0 <= size - last < len(pieces[-1])
        assert 0 <= start < end <= length and 0 <= mapq <= 60
        query, text = read[start:end], "".join(pieces)[first:last]
        columns = columns_of(tags["cg"], query, text)
        assert (matches, block) == (columns.count("="), len(columns))
        assert int(tags["NM"]) == block - matches
        assert apply_differences(tags["cs"].upper(), text) == query
        return Record(
            start, end, fields[5], first, mapq, block - matches, int(tags["AS"]), tags["cg"]
        )


def apply_differences(cs, text):
    spelled = ""
    for kind, letters in re.findall(r"([:*+-])(\w+)", cs):
        if kind == ":":
            old = new = text[: int(letters)]
        else:
            old, new = {"*": (letters[0], letters[1:]), "+": ("", letters), "-": (letters, "")}[
                kind
            ]
        assert text.startswith(old)
        spelled, text = spelled + new, text[len(old) :]
    assert not text
    return spelled
