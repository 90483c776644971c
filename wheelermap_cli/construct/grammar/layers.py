"""Builds and writes the grammar in layers that `index/arrays/_layers.pyx` describes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.index.arrays._layers import MAX_CHILDREN, MAX_LAYERS

Symbols = NDArray[np.uint32]

_WORTHWHILE = 0.75  # neither a layer's rules nor its result may be above this share of its input


class Grouping(NamedTuple):
    """A sequence, rewritten as rules of at most MAX_CHILDREN symbols. Its gaps stay as they are."""

    children: Symbols  # of all the rules, which are numbered from 1
    starts: Integers  # of each rule among the children, and then the end
    sequence: Symbols


class Layer(NamedTuple):
    children: Symbols  # as in a Grouping
    starts: Integers
    child_lengths: Integers


@dataclass(frozen=True)
class Grammar:
    layers: list[Layer]
    top: Symbols  # starts and ends with a gap
    top_starts: Integers  # and then the end

    @property
    def rule_count(self) -> int:
        return sum(len(layer.starts) - 1 for layer in self.layers)


def build_grammar(
    sequence: Iterable[Symbols],
    lengths: Integers,
    stretch_starts: Integers,
    group: Callable[[Iterable[Symbols], int], Grouping],
) -> Grammar:
    """`sequence` comes in chunks of terminals, and has the gap 0 after each of its stretches.

    `lengths` are by terminal, and 0 for the gap. `group` makes the rules of a layer, given its
    input and its number.
    """
    layers: list[Layer] = []
    top = np.empty(0, np.uint32)
    while len(layers) < MAX_LAYERS:
        children, rule_starts, shorter = group(sequence, len(layers))
        most = _WORTHWHILE * np.count_nonzero(top)
        if layers and max(len(children), int(np.count_nonzero(shorter))) > most:
            break
        layer = Layer(children, rule_starts, lengths[children])
        layers.append(layer)
        lengths = np.append(0, np.add.reduceat(layer.child_lengths, layer.starts[:-1]))
        sequence = [top := shorter]
    starts = piece_positions(lengths[top], stretch_starts)
    top = np.insert(top, 0, 0)  # the first stretch need not start at 0
    return Grammar(layers, top, np.concatenate([[0], starts, starts[-1:] + 1]))


def piece_positions(sizes: NDArray[np.integer], stretch_starts: Integers) -> Integers:
    """Where each piece starts. A piece of size 0 is a gap, and ends a stretch."""
    ends = np.flatnonzero(sizes == 0)
    positions = np.zeros(len(sizes), np.int64)
    positions[1:] = sizes[:-1]
    lengths = np.add.reduceat(positions, np.append(0, ends[:-1] + 1))
    positions[ends[:-1] + 1] = np.diff(stretch_starts) - lengths[:-1]
    positions[0] = stretch_starts[0]
    return np.cumsum(positions, out=positions)


def write_grammar(out: IndexWriter, name: str, grammar: Grammar, stored_as: Integers) -> None:
    """`stored_as` has the symbol under which each terminal is stored: 0 for the gap alone."""
    for number, layer in enumerate(grammar.layers):
        ends = np.cumsum(layer.child_lengths)
        before = (ends - layer.child_lengths)[layer.starts[:-1]]
        ends -= np.repeat(before, np.diff(layer.starts))
        out.packed(f"{name}/layer_{number}", padded(stored_as[layer.children]), padded(ends))
        stored_as = np.append(0, layer.starts[:-1] + 1)
    out.packed(f"{name}/top", stored_as[grammar.top])
    out.sorted(f"{name}/top_starts", grammar.top_starts)
    out.parameters[f"{name}_layers"] = len(grammar.layers)


def padded(column: NDArray[np.integer]) -> NDArray[np.integer]:
    """Row 0 stays free, as symbol 0 is the gap; and a scan of the last rule may overshoot."""
    return np.pad(column, (1, MAX_CHILDREN))
