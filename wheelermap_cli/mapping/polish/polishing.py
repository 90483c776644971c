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


def doubts_about(
    matches: PooledMatches, sequences: ByteStrings, found: Alignments, for_reference: bool
) -> Doubts:
    windows = doubtful_windows(sequences, found, matches.min_length, for_reference)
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
    numbers, better = patched(haplotypes, sequences, found, *doubts)
    has_grown = _lengths(better.records) > _lengths(found.records.take(numbers))
    is_long = np.diff(sequences.starts)[better.records["read"]] > tuning.LONGEST_SHORT_READ
    return _without_covered(found.replaced(numbers, better), numbers[has_grown & is_long])


def _lengths(records: Records) -> Integers:
    return np.asarray(records["end"] - records["start"])


def _without_covered(found: Alignments, grown: Integers) -> Alignments:
    """A piece that has grown over others of its read stands for them all, in the first's place.

    That happens where no seed spans the end of an inversion that the graph has.
    """
    if not len(grown):
        return found
    records, reads = found.records, np.ascontiguousarray(found.records["read"])
    is_piece, is_kept = records["is_secondary"] == 0, np.ones(len(records), bool)
    for number in grown:
        own = records[number]
        if not (is_piece[number] and is_kept[number]):
            continue
        first, end = np.searchsorted(reads, [own["read"], own["read"] + 1])
        others = records[first:end]
        shared = np.minimum(others["end"], own["end"]) - np.maximum(others["start"], own["start"])
        is_covered = _lengths(others) - shared < np.minimum(shared, tuning.LONG_SCORES.least)
        group = first + np.flatnonzero(is_covered & is_piece[first:end] & is_kept[first:end])
        mapq, fragment = records["mapq"][group].max(), records["fragment"][group[0]]
        records[group[0]] = records[group[records["score"][group].argmax()]]
        records["mapq"][group[0]], records["fragment"][group[0]] = mapq, fragment
        is_kept[group[1:]] = False
    return found._replace(records=records.compress(is_kept))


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
    budgets = tuning.POLISH_BUDGET + _lengths(records) // tuning.LETTERS_PER_OCCURRENCE
    return np.sort(kept[within_budget(windows["record"][kept], costs[kept], budgets)])
