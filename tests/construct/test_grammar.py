"""The layers of a grammar."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from wheelermap_cli.construct.grammar.layers import build_grammar


def expand(grammar):
    symbols = grammar.top.tolist()
    for layer in reversed(grammar.layers):
        rules = [[0], *np.split(layer.children, layer.starts[1:-1])]
        symbols = [child for symbol in symbols for child in rules[symbol]]
    return symbols[1:]


@given(st.lists(st.integers(1, 3), min_size=1, max_size=200), st.integers(1, 40))
def test_copies_add_no_layers_once_each_is_one_rule(stretch, copies):
    sequence = np.array([*stretch, 0] * copies, np.uint32)
    starts = np.arange(copies) * (len(stretch) + 1)
    grammar = build_grammar([sequence], np.array([0, 1, 1, 1]), starts, 3)
    assert expand(grammar) == sequence.tolist()
    assert len(grammar.layers) <= len(stretch).bit_length()
