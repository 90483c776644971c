"""What repeats add to a build, judged from the parse.

A node of L is large if it has some 64 tag runs, and in ordinary sequence few are. In a tandem array
the copies of a k-mer part from each other one by one, and nearly every run adds a large node.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from wheelermap_cli.construct._repeats import most_in_a_fragment
from wheelermap_cli.construct.parse.parsing import Parse

_K = 24  # three words
_MIXERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9], np.uint64)
_MOST_SAMPLES = 1 << 18
_LEAST_SPACING = 16
_COMMON = 128  # runs of one k-mer


def runs_per_letter(parse: Parse) -> NDArray[np.int64]:
    """For each phrase: one per tagged form, or one per turn where the forms can interleave."""
    forms = np.bincount(parse.phrase_of_tagged)
    turns = most_in_a_fragment(parse.entries, len(parse.key_starts) - 1)
    return np.where(forms > 1, np.bincount(parse.phrase_of_tagged, turns), 1).astype(np.int64)


def repetitive_share(parse: Parse, weights: NDArray[np.int64]) -> float:
    """The share of runs whose k-mer is common, in a sample. `weights` are `runs_per_letter`."""
    if len(parse.dictionary) < _K:
        return 0
    ends = np.cumsum(weights * parse.phrase_owned)
    total = int(ends[-1])
    spacing = min(max(total // _MOST_SAMPLES, _LEAST_SPACING), total)
    # Evenly spaced samples could keep step with a repeat, and random ones could be drawn twice.
    picks = np.arange(0, total - spacing + 1, spacing)
    picks += np.random.default_rng(0).integers(0, spacing, len(picks))
    phrases = np.searchsorted(ends, picks, "right")
    offsets = (picks - ends[phrases]) % parse.phrase_owned[phrases]
    places = np.minimum(parse.phrase_starts[phrases] + offsets, len(parse.dictionary) - _K)
    words = sliding_window_view(parse.dictionary, _K)[places].view(np.uint64)
    hashes = (words ^ words >> np.uint64(29)) @ _MIXERS
    _, kmers, counts = np.unique(hashes, return_inverse=True, return_counts=True)
    sampled = (counts[kmers] - 2) * spacing  # two samples of one k-mer may be chance
    return float((np.maximum(weights[phrases], sampled) >= _COMMON).mean())
