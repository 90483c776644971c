"""What a query of files should give, by a plain scan, and what it gave."""

import gzip
import re
from collections import Counter
from itertools import groupby, islice

from naive_map import Graph, NaiveText


def lines_of(path):
    return (gzip.open if path.suffix == ".gz" else open)(path, "rt")


def haplotypes_of(path):
    """The text and position tags of a clean GFA file."""
    with lines_of(path) as file:
        lines = [line.split() for line in file]
    names = [fields[1] for fields in lines if fields[0] == "S"]
    number = {name: n for n, name in enumerate(names)}
    paths = []
    for fields in lines:
        if fields[0] == "P":
            paths.append([(number[s[:-1]], s[-1] == "-") for s in fields[2].split(",")])
        elif fields[0] == "W":
            paths.append(
                [(number[s[1:]], s[0] == "<") for s in re.findall("[<>][^<>]+", fields[6])]
            )
    graph = Graph([fields[2].upper() for fields in lines if fields[0] == "S"], paths, names)
    return NaiveText(*graph.tagged_text("position", False))


def reads_of(path, count):
    with lines_of(path) as file:
        lines = list(islice(file, 4 * count))
    return {
        name[1:].split()[0]: read.strip()
        for name, read in zip(lines[::4], lines[1::4], strict=True)
    }


def counts_in(tsv):
    rows = [line.split("\t") for line in tsv.splitlines()[1:]]
    seeds = []
    for (read, start, end, n_tags), group in groupby(rows, lambda row: row[:4]):
        tail = [row[4:] for row in group]
        counts = Counter({tag: int(count) for tag, count, _ in tail})
        assert (int(n_tags), {int(row[2]) for row in tail}) == (len(tail), {counts.total()})
        seeds.append((read, int(start), int(end), counts))
    return seeds


def expected_counts(naive, reads, min_length):
    return [
        (name, start, end, naive.tag_counts(read[start:end]))
        for name, read in reads.items()
        for start, end in naive.mems(read, min_length)
    ]
