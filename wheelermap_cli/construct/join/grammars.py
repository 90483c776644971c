"""Lays the shards' grammars end to end. Their rules stay as they are, under new numbers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wheelermap_cli.construct.grammar._fingerprints import Fingerprints
from wheelermap_cli.construct.grammar.fingerprints import write_fingerprints
from wheelermap_cli.construct.join.placing import PlacedShard
from wheelermap_cli.construct.scratch import Column, Scratch
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.index.arrays._layers import MAX_CHILDREN, MAX_LAYERS
from wheelermap_cli.index.text._slp import PADDING_BYTES


def join_slps(out: IndexWriter, shards: Sequence[PlacedShard], scratch: Scratch) -> Fingerprints:
    leaves = [shard.arrays.plain("slp/leaves", np.uint8)[1:-PADDING_BYTES] for shard in shards]
    padding = np.zeros(PADDING_BYTES, np.uint8)
    out.chunks("slp/leaves", np.uint8, [padding[:1], *leaves, padding])
    first_letters = np.cumsum([0, *(4 * len(own) for own in leaves[:-1])]).tolist()
    added = join_grammars(out, "slp", shards, first_letters, scratch)
    out.counts["g"] = sum(shard.index.counts["g"] - 1 for shard in shards) + added + 1
    out.counts["slp_height"] = out.parameters["slp_layers"] + 1
    bases = (shard.arrays.attributes["parameters"]["fingerprint_base"] for shard in shards)
    return write_fingerprints(out, [base.to_bytes(8) for base in bases], scratch)


def join_grammars(
    out: IndexWriter,
    name: str,
    shards: Sequence[PlacedShard],
    terminal_shifts: Sequence[int],
    scratch: Scratch,
) -> int:
    """Returns how many rules it has added, to bring all to one height."""
    height = max(shard.arrays.parameter(f"{name}_layers", 1, MAX_LAYERS) for shard in shards)
    free_row = np.zeros(1, np.int64)
    layers = [_Layer(scratch.column([free_row]), scratch.column([free_row])) for _ in range(height)]
    tops = [
        _Top(shard, name, layers, shift, scratch)
        for shard, shift in zip(shards, terminal_shifts, strict=True)
    ]
    for number, layer in enumerate(layers):
        for column in layer:
            column.append(np.zeros(MAX_CHILDREN, np.int64))
        out.packed_and_discarded(f"{name}/layer_{number}", *layer)

    # A shard's first gap is left out, as the gap that ends the part before it takes its place.
    symbols, starts = scratch.column([free_row]), scratch.column([free_row])
    for top, reverse in [(top, False) for top in tops] + [(top, True) for top in tops[::-1]]:
        for own_symbols, own_starts in top.strand(reverse):
            symbols.append(own_symbols)
            starts.append(own_starts)
    starts.append(np.array([starts.maximum + 1]))
    out.packed_and_discarded(f"{name}/top", symbols)
    out.sorted(f"{name}/top_starts", starts)
    out.parameters[f"{name}_layers"] = height
    return sum(top.added_rules for top in tops)


class _Layer(NamedTuple):
    symbols: Column
    ends: Column


class _Top:
    """Appends a shard's rules to the joined layers, and can then spell its top in their symbols."""

    def __init__(
        self, shard: PlacedShard, name: str, layers: Sequence[_Layer], shift: int, scratch: Scratch
    ) -> None:
        self._shard, self._scratch, self.added_rules = shard, scratch, 0
        self._symbols = shard.arrays.packed(f"{name}/top")
        self._starts = shard.arrays.sorted(f"{name}/top_starts", len(self._symbols) + 1)
        height = shard.arrays.parameter(f"{name}_layers", 1, MAX_LAYERS)
        for number, layer in enumerate(layers[:height]):
            symbols, ends = shard.arrays.table(f"{name}/layer_{number}", 2)
            rows_before = len(layer.symbols) - 1
            for part in scratch.slices(len(symbols) - MAX_CHILDREN, 1):
                layer.symbols.append(symbols.read(part) + shift)
                layer.ends.append(ends.read(part))
            shift = rows_before
        # The joined symbol of each of its highest rules, first noted as the rule's length.
        self._joined = scratch.zeros(np.int64, len(symbols))
        for part in scratch.slices(len(self._symbols)):
            sizes = np.diff(self._starts.read(slice(part.start, part.stop + 1)))
            self._joined.put(self._symbols.read(part), sizes, mode="clip")
        self._joined[0] = 0
        for part in scratch.slices(len(self._joined)):
            rules = part.start + np.flatnonzero(self._joined[part])
            lifted = rules + shift
            for layer in layers[height:]:  # a rule of one child in each
                rows = len(layer.symbols) + np.arange(len(rules))
                layer.symbols.append(lifted)
                layer.ends.append(self._joined[rules])
                lifted, self.added_rules = rows, self.added_rules + len(rules)
            self._joined[rules] = lifted

    def strand(self, reverse: bool) -> Iterator[tuple[Integers, Integers]]:
        """Chunks of symbols and their positions."""
        shard, count = self._shard, len(self._symbols)
        middle = min(self._starts.predecessor(shard.strand - 1) + 1, count)
        shift = shard.reverse_shift if reverse else shard.forward_shift
        for part in self._scratch.slices(*((count, middle) if reverse else (middle, 1))):
            symbols = self._joined.take(self._symbols.read(part), mode="clip")
            yield symbols, self._starts.read(part) + shift
