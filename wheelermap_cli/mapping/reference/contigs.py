"""Chooses the paths that serve as the reference, and gives their coordinates."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.errors import OptionError, printable
from wheelermap_cli.index.graph.paths import Paths
from wheelermap_cli.mapping._haplotypes import SHARD_SHIFT

_SAMPLES_SHOWN = 5


class ReferenceContigs(NamedTuple):
    names: ByteStrings  # in natural order, so the same however the graph was sharded
    lengths: Integers
    walk_starts: Integers  # in the text, rising
    of_walk: Integers
    walk_offsets: Integers  # on the contig


def reference_contigs(shards: Sequence[Paths], onto: str | None) -> ReferenceContigs:
    """`onto` is a sample, a haplotype or a contig: `HG002`, `HG002#1` or `HG002#1#chr6`."""
    onto = onto or _only_reference_sample(shards)
    prefix = onto.encode(errors="surrogateescape") + b"#"
    lengths: dict[bytes, int] = {}
    walks = []
    for shard, paths in enumerate(shards):
        contigs = paths.contigs
        is_chosen = np.array([(name + b"#").startswith(prefix) for name in contigs.names])
        for walk in np.flatnonzero(is_chosen[contigs.of_walk]):
            contig = contigs.of_walk[walk]
            name = contigs.names[contig]
            lengths[name] = max(lengths.get(name, 0), contigs.lengths[contig])
            start = paths.walk_starts[walk] + (shard << SHARD_SHIFT)
            walks.append((name, start, contigs.walk_offsets[walk]))
    if not walks:
        raise OptionError(f"--onto {onto}: no path is of that sample; {_choices(shards)}")
    numbers = {name: number for number, name in enumerate(sorted(lengths, key=_natural_key))}
    columns = np.array([(start, numbers[name], offset) for name, start, offset in walks], np.int64)
    return ReferenceContigs(
        ByteStrings.of(numbers),
        np.array([lengths[name] for name in numbers], np.int64),
        *np.ascontiguousarray(columns.T),
    )


def _only_reference_sample(shards: Sequence[Paths]) -> str:
    samples = sorted({sample for paths in shards for sample in paths.reference_samples})
    if len(samples) == 1:
        return samples[0]
    named = f"the graph's references are {', '.join(samples)}" if samples else _choices(shards)
    raise OptionError(f"SAM and BAM need a reference: choose its sample with --onto; {named}")


def _choices(shards: Sequence[Paths]) -> str:
    names = (name for paths in shards for name in paths.contigs.names)
    samples = list(dict.fromkeys(name.partition(b"#")[0] for name in names))
    shown = printable(b", ".join(samples[:_SAMPLES_SHOWN]).decode(errors="replace"))
    rest = len(samples) - _SAMPLES_SHOWN
    return f"the graph has {shown}" + (f" and {rest:,} more" if rest > 0 else "")


def _natural_key(name: bytes) -> tuple[list[bytes], bytes]:
    """chr2 comes before chr10."""
    return [
        part.rjust(20, b"0") if part.isdigit() else part for part in re.split(rb"(\d+)", name)
    ], name
