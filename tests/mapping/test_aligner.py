"""The aligner gives what a plain dynamic program does, on every instruction set."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mapping_cases import bases, sequenced
from plain_alignment import columns_of, prefix_scores, score_of

from wheelermap_cli.mapping.align._aligner import Aligner
from wheelermap_cli.mapping.align.band.forms import FORMS

# Shared, as in a run: nothing may be left over from the last problem.
PLAIN, *VECTORISED = map(Aligner, FORMS)
read_lengths = st.sampled_from([150, 15_000])  # which choose the scores


@st.composite
def similar_pairs(draw):
    letters = st.text(draw(st.sampled_from(["ACGT", "AC", "ACGTN"])), max_size=6)
    pieces = draw(st.lists(st.tuples(letters, letters | st.none()), max_size=4))
    text = "".join(own if other is None else other for own, other in pieces)
    return "".join(own for own, _ in pieces), text


@st.composite
def noisy_pairs(draw):
    """Long enough for many vectors in a row, with a gap or unrelated letters in the middle."""
    rng, lengths = random.Random(draw(st.integers())), st.integers(0, 300)
    left, right, inserted, deleted = (bases(rng, draw(lengths)) for _ in range(4))
    query = left + draw(st.sampled_from(["", inserted])) + right
    text = left + draw(st.sampled_from(["", deleted])) + right
    return sequenced(rng, query, draw(st.sampled_from([0, 0.05, 0.3]))), text


def agreed(query, text, read_length, band):
    """The reach, CIGAR and scores of the plain form, once each other form has given the same."""
    codes = [bytes(map("ACGTN".index, letters)) for letters in (query, text)]
    reach, edits, scoring = PLAIN.align(*codes, read_length, band)
    for aligner in VECTORISED:
        other_reach, other_edits, _ = aligner.align(*codes, read_length, band)
        assert (other_reach, other_edits.tolist()) == (reach, edits.tolist())
    quoted = [edit >> 2 & 7 for edit in edits if edit & 1]
    cigar = "".join(f"{edit >> 5}{'=XID'[edit & 3]}" for edit in edits)
    columns = columns_of(cigar, query[: reach["query_length"]], text[: reach["text_length"]])
    on_text = zip(codes[1], columns.replace("I", ""), strict=False)
    assert quoted == [code for code, kind in on_text if kind != "="]
    return reach, columns, scoring


def aligned(query, text, read_length, band=None):
    """The reach, once its edits are shown to spell both and to have its score."""
    reach, columns, scoring = agreed(query, text, read_length, band)
    bonus = scoring["end_bonus"] * (band is None and reach["query_length"] == len(query))
    assert reach["score"] == score_of(columns, scoring["mismatch"], scoring["gap_open"]) + bonus
    return reach, scoring


@settings(max_examples=150)
@given(noisy_pairs(), read_lengths, st.none() | st.integers(0, 100))
def test_every_instruction_set_gives_the_plain_alignment(pair, read_length, band):
    reach, _, _ = agreed(*pair, read_length, band)
    assert band is None or (reach["query_length"], reach["text_length"]) == tuple(map(len, pair))


def test_scores_beyond_16_bits_are_exact():
    reach, _ = aligned("A" * 9000, "C" * 9000, 150, band=0)
    assert reach["score"] < -(1 << 14)
    letters = bases(random.Random(1), 34_000)
    assert aligned(letters, letters[:20_000] + letters[20_001:], 150, 0)[0]["score"] == 33_992


@pytest.mark.parametrize("kind", "ID")
@pytest.mark.parametrize("seed", range(5))
def test_a_long_gap_stays_whole_between_noisy_letters(seed, kind):
    rng = random.Random(seed)
    left, gap, right = bases(rng, 60), bases(rng, 700), bases(rng, 60)
    pair = sequenced(rng, left + right, 0.12), left + gap + right
    _, columns, _ = agreed(*pair[:: 1 if kind == "D" else -1], 15_000, band=20)
    assert kind * 690 in columns


@settings(max_examples=150)
@given(similar_pairs(), read_lengths)
def test_a_bridge_is_the_best_global_alignment(pair, read_length):
    query, text = pair
    reach, scoring = aligned(query, text, read_length, band=24)
    best, _ = prefix_scores(query, text, scoring["mismatch"], scoring["gap_open"])
    assert (reach["query_length"], reach["text_length"]) == (len(query), len(text))
    assert reach["score"] == best[len(query), len(text)]


@given(similar_pairs(), read_lengths, st.integers(0, 3))
def test_a_narrow_band_still_aligns_all_of_both(pair, read_length, band):
    reach, _ = aligned(*pair, read_length, band)
    assert (reach["query_length"], reach["text_length"]) == tuple(map(len, pair))


@settings(max_examples=150)
@given(similar_pairs(), read_lengths)
def test_an_extension_is_the_best_alignment_of_prefixes(pair, read_length):
    query, text = pair
    reach, scoring = aligned(query, text, read_length)
    _, gapless = prefix_scores(query, text, scoring["mismatch"], scoring["gap_open"])
    scores = {
        (row, column): score + scoring["end_bonus"] * (row == len(query))
        for (row, column), score in gapless.items()
    }
    best = max(scores.values())
    deleted = max(column - row for (row, column), score in scores.items() if score == best)
    assert best - max(deleted, 0) / 2 <= reach["score"] <= best
    assert reach["score"] == best or reach["query_length"] == reach["text_length"]
