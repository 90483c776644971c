"""The SLP, by RePair on the dictionary and then on the parse (BigRePair, Gagie et al., 2019)."""

import hashlib

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.grammar._repair import Grammar, measure
from wheelermap_cli.construct.parse.parsing import Parse
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.index.text._slp import MODULUS, SYMBOL

_MAX_ROUNDS = 64  # two passes and a fold then stay below the height that a query allows
_LEAST_GAIN = 1 / 32  # a round must shrink the sequence by this share, so rounds are O(log n)


def write_slp(out: IndexWriter, parse: Parse, tuning: Tuning) -> None:
    grammar = Grammar()
    phrases = grammar.terminals(
        parse.dictionary, parse.phrase_starts, parse.phrase_owned, tuning.leaf_length
    )
    roots = grammar.fold(_compress(grammar, phrases, tuning))
    top = _compress(grammar, parse.translate(roots), tuning)
    symbols = grammar.symbols.data.array().view(SYMBOL)

    # Drawn from the text, so that builds repeat and yet no text can be made to suit the base.
    digest = hashlib.blake2b(symbols.view(np.uint8).data, digest_size=16).digest()
    base = 5 + int.from_bytes(digest) % (MODULUS - 6)
    fingerprints, heights = measure(symbols, base)

    # Long symbols go last, as only they keep a fingerprint. Children still precede parents.
    long = symbols["length"] >= tuning.fingerprint_length
    order = np.argsort(long, kind="stable")
    renumbered = np.empty(len(order), np.uint32)
    renumbered[order] = np.arange(len(order))
    stored = symbols[order]
    rules = stored["left_length"] > 0
    stored["content"][rules] = renumbered[stored["content"][rules].view(np.uint32)].view(np.uint64)

    out.plain("slp/symbols", stored.view(np.uint64))
    out.plain("slp/fingerprints", fingerprints[long])
    out.packed("slp/top", np.append(0, renumbered[top]))  # the text may start with a gap
    out.sorted("slp/top_starts", np.append(0, parse.positions(symbols["length"][top])))
    out.parameters["fingerprint_base"] = base
    # The top-level sequence stands for a balanced tree of rules over it.
    out.counts["g"] = len(symbols) + len(top) - 1
    out.counts["slp_height"] = int(heights.max()) + (len(top) - 1).bit_length()


def _compress(grammar: Grammar, sequence: NDArray[np.uint32], tuning: Tuning) -> NDArray[np.uint32]:
    for _ in range(_MAX_ROUNDS):
        before = len(sequence)
        sequence = sequence[: grammar.replace_pairs(sequence, tuning.min_pair_count)]
        if before - len(sequence) < before * _LEAST_GAIN:
            break
    return sequence
