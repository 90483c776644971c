"""RePair, the layers of a grammar, and the size and height of the text's."""

import json
import math
import random
import tarfile
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from naive_map import Graph, lcp
from plain_repair import PlainRepair
from small_maps import Case

from wheelermap_cli.bundle import open_bundle
from wheelermap_cli.construct.grammar.layers import build_grammar
from wheelermap_cli.construct.grammar.repair import group_by_repair, repair
from wheelermap_cli.construct.grammar.walks import group_by_content
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.core.alphabet import LETTER_CODES
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.arrays.checked import Arrays
from wheelermap_cli.index.structures import Index
from wheelermap_cli.index.text._pattern import Pattern

TERMINALS = 6
RELEASED = Path(__file__).parents[1] / "released"


@st.composite
def sequences(draw):
    """A few words in any order, with runs and gaps."""
    word = st.lists(st.integers(0, TERMINALS - 1), min_size=1, max_size=6)
    words = draw(st.lists(word, min_size=1, max_size=5))
    chosen = draw(st.lists(st.tuples(st.sampled_from(words), st.integers(1, 5)), max_size=12))
    return [symbol for word, times in chosen for symbol in word * times] + [0]


@settings(max_examples=4 * settings().max_examples)
@given(sequences(), st.sampled_from([16, 2, 3, 5, 100]), st.integers(1, 3))
@example([1, 2, 2, 2, 3, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 2, 2, 0, 2, 2, 0, 2, 3, 0], 16, 1)
def test_the_rounds_make_the_rules_that_plain_repair_does(sequence, max_width, least_count):
    """RePair leaves ties open, so it is told to settle them as the kernel did."""
    pairs, shortened = repair(
        np.array(sequence, np.uint32), TERMINALS, max_width, least_count, rounds=len(sequence)
    )
    symbols = {tuple(pair): symbol for symbol, pair in enumerate(pairs.tolist(), TERMINALS)}
    plain = PlainRepair(sequence, max_width)
    while (most := max((counts := plain.counts()).values(), default=0)) >= least_count:
        most_frequent = [pair for pair in symbols if counts.get(pair) == most]
        assert most_frequent
        plain.replace(most_frequent[0], symbols.pop(most_frequent[0]))
    assert not symbols
    assert plain.sequence == shortened.tolist()


def test_a_round_takes_the_pairs_that_no_more_frequent_one_overlaps():
    sequence = np.array([1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 0, 2, 4, 0], np.uint32)
    pairs, shortened = repair(sequence, 5, 16, 1, rounds=1)
    assert pairs.tolist() == [[1, 2], [2, 4]]
    assert shortened.tolist() == [5, 3, 0, 5, 3, 0, 5, 0, 6, 0]


def expand(grammar):
    symbols = grammar.top.tolist()
    for layer in reversed(grammar.layers):
        rules = [[0], *(rule.tolist() for rule in np.split(layer.children, layer.starts[1:-1]))]
        symbols = [child for symbol in symbols for child in rules[symbol]]
    return symbols[1:]


def grammar_of(stretch, copies, group):
    sequence = np.array([*stretch, 0] * copies, np.uint32)
    starts = np.arange(copies) * (len(stretch) + 1)
    lengths = np.sign(np.arange(max(stretch) + 1))
    grammar = build_grammar(np.array_split(sequence, 3), lengths, starts, group)
    assert expand(grammar) == sequence.tolist()
    return grammar


@pytest.mark.parametrize(
    "group", [partial(group_by_content, fanout=3), partial(group_by_repair, max_children=4)]
)
@given(st.lists(st.integers(1, 3), min_size=1, max_size=200), st.integers(1, 40))
def test_copies_add_no_layers_once_each_is_one_rule(group, stretch, copies):
    assert len(grammar_of(stretch, copies, group).layers) <= len(stretch).bit_length()


def test_the_grammar_is_low_where_that_of_plain_repair_is_a_chain():
    """On a, ab, abc and so on, each of RePair's rules holds the one before."""
    prefixes = [symbol for end in range(1, 400) for symbol in range(1, end + 1)]
    grammar = grammar_of(prefixes, 1, partial(group_by_repair, max_children=16))
    assert len(grammar.layers) <= math.log(len(prefixes), 4)
    assert all(np.diff(layer.starts).max() <= 16 for layer in grammar.layers)


def fibonacci_word(length):
    word, before = "AC", "A"
    while len(word) < length:
        word, before = word + before, word
    return word[:length]


def unrepetitive(length):
    return "".join(random.Random(1).choices("ACGT", k=length))


def tandem_array(length):
    return (unrepetitive(171) * (length // 171 + 1))[:length]


def store_of(text):
    """With leaves of one letter, so that RePair does all the work."""
    return Case(Graph([text], [[(0, False)]]), "path", True, Tuning(leaf_length=1)).store()


def rule_sizes(arrays):
    """Of all rules and the top, by following the symbols down from there."""
    symbols = list(map(arrays.packed("slp/top").__getitem__, range(len(arrays.packed("slp/top")))))
    sizes = [len(symbols)]
    for layer in reversed(range(arrays.attributes["parameters"]["slp_layers"])):
        children, ends = arrays.table(f"slp/layer_{layer}", 2)
        rows = [row for row in range(len(ends)) if ends[row]]
        sizes += np.diff([*sorted(set(symbols) - {0}), rows[-1] + 1]).tolist()
        symbols = [children[row] for row in rows]
    return sizes


@pytest.mark.parametrize("length", [2_000, 20_000, 200_000])
@pytest.mark.parametrize("make", [fibonacci_word, tandem_array, unrepetitive])
def test_the_slp_is_low_and_small_where_the_text_repeats(make, length):
    store = store_of(make(length))
    assert store.attributes["counts"]["slp_height"] <= 1 + math.log(length, 4)
    top, *rules = rule_sizes(Arrays(store, "text"))
    assert max(rules) <= 16
    if make is not unrepetitive:
        assert top + sum(rules) < 171 + 20 * math.log2(length)


@pytest.mark.parametrize("make", [fibonacci_word, tandem_array])
def test_common_prefixes_through_many_layers(make):
    text = make(20_000)
    index = Index(store_of(text), "text")
    assert index.counts["slp_height"] > 3
    pattern = Pattern(ByteStrings.of([text.encode()]), LETTER_CODES)
    # Enough long matches for the pattern to be hashed, and then shifts by a period and by others.
    for shift in [0] * 20 + [171, 1710, 233, 987, 4181, 6765, *range(1, 20_000, 997)]:
        for start in 0, 5, 3000:
            found = index.slp.common_prefix(pattern, start, len(text), start + shift)
            assert found == lcp(text[start:], text[start + shift :])


@pytest.mark.parametrize("sample", ["format-2", "format-2-shards"])
def test_info_counts_the_symbols_of_all_rules(run, tmp_path, sample):
    with tarfile.open(RELEASED / f"{sample}.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    bundles = sorted(slp.parent for slp in tmp_path.rglob("slp"))
    if sample == "format-2":
        assert run("build", tmp_path / "graph.gfa", "-o", tmp_path / "new.zarr").returncode == 0
        cases = {path: [path] for path in [*bundles, tmp_path / "new.zarr"]}
    else:
        cases = {bundles[0].parent: [path for path in bundles if path.parent == bundles[0].parent]}
    for path, parts in cases.items():
        sizes = [size for part in parts for size in rule_sizes(Arrays(open_bundle(part), "index"))]
        assert json.loads(run("info", path, "--json").stdout)["slp_symbols"] == sum(sizes)
