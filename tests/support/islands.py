"""Graphs of unrelated components, each a segment with a path."""

import random

from spelling import gfa


def dna(length, seed):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def islands(*lengths):
    return gfa(
        *(f"S {n} {dna(length, n)}" for n, length in enumerate(lengths)),
        *(f"P p{n} {n}+ *" for n in range(len(lengths))),
    )
