"""Lists the haplotypes that pass each doubtful window of the alignments, and has them tried.

A hit names one haplotype of the many that have its seed. Where an error hides a variant, that one
may have the wrong allele. The others are the occurrences of the letters beside the window.
"""

from typing import NamedTuple

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.graph._haplotypes import Haplotypes
from wheelermap_cli.mapping import tuning
from wheelermap_cli.mapping.polish._patching import patched
from wheelermap_cli.mapping.polish._windows import doubtful_windows
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.mapping.seeds import within_budget
from wheelermap_cli.query.records import Records
from wheelermap_cli.query.source.matches import Counted, PooledMatches


class Doubts(NamedTuple):
    """Windows to try. The anchor of the k-th occurs at `positions[firsts[k]:firsts[k + 1]]`."""

    windows: Records
    firsts: Integers
    positions: Integers


def doubts_about(matches: PooledMatches, sequences: ByteStrings, found: Alignments) -> Doubts:
    windows = doubtful_windows(sequences, found, matches.min_length)
    offsets = sequences.starts[found.records["read"][windows["record"]]]
    anchors = matches.count_around(
        offsets + windows["anchor_start"],
        offsets + windows["anchor_end"],
        found.records["position"][windows["record"]],
    )
    tried = _worth_trying(windows, anchors, found.records)
    return Doubts(windows.take(tried), *matches.list_occurrences(anchors, tried))


def polished(
    haplotypes: Haplotypes, doubts: Doubts, sequences: ByteStrings, found: Alignments
) -> Alignments:
    if not len(doubts.windows):
        return found
    return found.replaced(*patched(haplotypes, sequences, found, *doubts))


def _worth_trying(windows: Records, anchors: Counted, records: Records) -> Integers:
    """The most doubtful windows that each alignment can afford, if their anchors are no repeats.

    An anchor need not occur at all, as it may span a mosaic of haplotypes.
    """
    costs = anchors.occurrences
    kept = np.flatnonzero(
        (costs > 0)
        & (costs <= tuning.MAX_ANCHOR_OCCURRENCES)
        & (anchors.places <= tuning.MAX_ANCHOR_PLACES)
    )
    kept = kept[np.lexsort((-windows["doubt"][kept], windows["record"][kept]))]
    lengths = records["end"] - records["start"]
    budgets = tuning.POLISH_BUDGET + lengths // tuning.LETTERS_PER_OCCURRENCE
    return np.sort(kept[within_budget(windows["record"][kept], costs[kept], budgets)])
