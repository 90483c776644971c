"""Writes the text as a RePair grammar over its phrases, with the fingerprints of its rules."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.grammar._rules import (
    cut_leaves,
)
from wheelermap_cli.construct.grammar.fingerprints import write_fingerprints
from wheelermap_cli.construct.grammar.layers import build_grammar, write_grammar
from wheelermap_cli.construct.grammar.repair import group_by_repair
from wheelermap_cli.construct.parse.parsing import Parse
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.graphs._steps import gather
from wheelermap_cli.index.arrays._layers import MAX_CHILDREN
from wheelermap_cli.index.text._slp import PADDING_BYTES

_CHUNK = 1 << 20


def write_slp(out: IndexWriter, parse: Parse, scratch: Scratch, tuning: Tuning) -> None:
    leaves, symbols, bounds = cut_leaves(
        parse.dictionary, parse.phrase_starts, parse.phrase_owned, tuning.leaf_length
    )
    letters, starts = leaves.data.array(), leaves.starts.array()
    grammar = build_grammar(
        _text_as_leaves(parse, symbols, bounds),
        np.append(0, np.diff(starts)),
        parse.fragment_starts,
        partial(group_by_repair, max_children=min(2 * tuning.fanout, MAX_CHILDREN)),
    )
    # A leaf is stored as the place of its first letter. One byte goes first, so that none is 0.
    write_grammar(out, "slp", grammar, np.append(0, starts[:-1] + 4))
    packed = np.zeros(1 + (len(letters) + 3) // 4 + PADDING_BYTES, np.uint8)
    for place in range(4):
        codes = (letters[place::4] - 1) << 2 * place
        packed[1 : 1 + len(codes)] |= codes
    out.plain("slp/leaves", packed)

    symbols_above = [*(layer.children for layer in grammar.layers), grammar.top]
    write_fingerprints(out, [packed.data, *(part.data for part in symbols_above)], scratch)

    # The top is the start rule.
    out.counts["g"] = len(starts) - 1 + grammar.rule_count + 1
    out.counts["slp_height"] = len(grammar.layers) + 1


def _text_as_leaves(
    parse: Parse, symbols: NDArray[np.uint32], bounds: NDArray[np.int64]
) -> Iterator[NDArray[np.uint32]]:
    # The end of a fragment is one more phrase, which holds the gap.
    phrase_of = np.append(parse.phrase_of_tagged, len(bounds) - 1)
    symbols, bounds = np.append(symbols, np.uint32(0)), np.append(bounds, bounds[-1] + 1)
    chunk = max(_CHUNK, len(bounds))
    for start in range(0, len(parse.entries), chunk):
        phrases = phrase_of.take(parse.entries[start : start + chunk], mode="clip")
        yield gather(symbols, bounds, phrases)[0]
