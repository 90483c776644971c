"""Where a pattern lies on the haplotypes of a clean GFA file, by searching each of them."""

import re
from collections import Counter
from typing import NamedTuple

from naive_map import reverse_complement
from plain_scan import lines_of


class Piece(NamedTuple):
    """What a path spells between two jumps."""

    path: str
    sample: str
    contig: str
    start: int
    letters: str


class PlainPlaces:
    def __init__(self, graph):
        with lines_of(graph) as file:
            lines = [line.split() for line in file]
        spelled = {}
        for _, name, bases, *_ in (fields for fields in lines if fields[0] == "S"):
            spelled[f"{name}+"] = spelled[f">{name}"] = bases.upper()
            spelled[f"{name}-"] = spelled[f"<{name}"] = reverse_complement(bases.upper())
        self.pieces, self.lengths = [], Counter()
        for kind, *fields in lines:
            if kind == "P":
                contig, *bounds = re.split(r"[][:-]", fields[0])
                walks = [walk.split(",") for walk in fields[1].split(";")]
                path, start = fields[0], int(bounds[0]) if bounds else 0
            elif kind == "W":
                contig, start = "#".join(fields[:3]), int(fields[3].replace("*", "0"))
                walks = [re.findall("[<>][^<>]+", fields[5])]
                path = f"{contig}[{start}]" if start else contig
            else:
                continue
            for walk in walks:
                letters = "".join(spelled[step] for step in walk)
                self.pieces.append(Piece(path, path.split("#")[0], contig, start, letters))
                start += len(letters)
            self.lengths[contig] = max(self.lengths[contig], start)

    def occurrences(self, pattern, paths="", forward_only=False):
        """The piece, the start on its contig and the strand of each."""
        strands = {"+": pattern} | ({} if forward_only else {"-": reverse_complement(pattern)})
        found = []
        for piece in self.pieces:
            for strand, letters in strands.items():
                start = piece.letters.find(letters)
                while start >= 0 and "N" not in letters and re.search(paths, piece.path):
                    found.append((piece, piece.start + start, strand))
                    start = piece.letters.find(letters, start + 1)
        return found

    def paf(self, name, read, i, j, occurrences):
        return [
            f"{name}\t{len(read)}\t{i}\t{j}\t{strand}\t{piece.contig}\t{self.lengths[piece.contig]}"
            f"\t{start}\t{start + j - i}\t{j - i}\t{j - i}\t255"
            for piece, start, strand in occurrences
        ]
