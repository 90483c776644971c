"""Lists the haplotypes that pass each doubtful window of the alignments, and has them tried.

A hit names one haplotype of the many that have its seed. Where an error hides a variant, that one
may have the wrong allele. The others are the occurrences of the letters beside the window.
"""

from collections.abc import Sequence

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.mapping._haplotypes import Haplotypes
from wheelermap_cli.mapping.polish._patching import patched
from wheelermap_cli.mapping.polish._windows import doubtful_windows
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.mapping.seeds import in_all_shards, within_budget
from wheelermap_cli.query.matching import Matches
from wheelermap_cli.query.records import Records

# An anchor with more of either is a repeat.
_MAX_PLACES = 4
_MAX_OCCURRENCES = 2048
# The occurrences that one alignment may list: some, and more as it gets longer.
_BUDGET = 256
_LETTERS_PER_OCCURRENCE = 16


def polished(
    haplotypes: Haplotypes, shards: Sequence[Matches], sequences: ByteStrings, found: Alignments
) -> Alignments:
    for number, shard in enumerate(shards):
        windows = doubtful_windows(sequences, found, shard.min_length, number)
        windows, seeds = _anchored(shard, found.records, windows)
        if not len(windows):
            continue
        occurrences = list(shard.occurrences(seeds))
        positions = np.concatenate([chunk["position"] for chunk in occurrences])
        of_window = np.concatenate([chunk["seed"] for chunk in occurrences])
        firsts = np.searchsorted(of_window, np.arange(len(windows) + 1))
        positions = in_all_shards(positions, shard, number)
        found = found.replaced(*patched(haplotypes, sequences, found, windows, firsts, positions))
    return found


def _anchored(shard: Matches, records: Records, windows: Records) -> tuple[Records, Records]:
    """The windows that are worth their occurrences, and the counted seeds of their anchors."""
    offsets = shard.read_starts[records["read"][windows["record"]]]
    starts, ends = offsets + windows["anchor_start"], offsets + windows["anchor_end"]
    occurs = shard.reach(starts) >= ends  # a mosaic of haplotypes need not
    windows, seeds = windows.compress(occurs), shard.locate(starts[occurs], ends[occurs], True)
    shard.count(seeds)
    costs = seeds["high"] - seeds["low"]
    kept = np.flatnonzero((seeds["n_tags"] <= _MAX_PLACES) & (costs <= _MAX_OCCURRENCES))
    kept = kept[np.lexsort((-windows["doubt"][kept], windows["record"][kept]))]
    budgets = _BUDGET + (records["end"] - records["start"]) // _LETTERS_PER_OCCURRENCE
    kept = np.sort(kept[within_budget(windows["record"][kept], costs[kept], budgets)])
    return windows.take(kept), seeds.take(kept)
