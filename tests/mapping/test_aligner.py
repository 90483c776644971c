"""The aligner gives what a plain dynamic program does."""

from hypothesis import given, settings
from hypothesis import strategies as st
from plain_alignment import columns_of, prefix_scores, score_of

from wheelermap_cli.mapping.align._aligner import Aligner

ALIGNER = Aligner()  # shared, as in a run: nothing may be left over from the last problem
read_lengths = st.sampled_from([150, 15_000])  # which choose the scores


@st.composite
def similar_pairs(draw):
    letters = st.text(draw(st.sampled_from(["ACGT", "AC", "ACGTN"])), max_size=6)
    pieces = draw(st.lists(st.tuples(letters, letters | st.none()), max_size=4))
    text = "".join(own if other is None else other for own, other in pieces)
    return "".join(own for own, _ in pieces), text


def aligned(query, text, read_length, band=None):
    """The reach, once its edits are shown to spell both and to have its score."""
    codes = [bytes(map("ACGTN".index, letters)) for letters in (query, text)]
    reach, edits, scoring = ALIGNER.align(*codes, read_length, band)
    cigar = "".join(f"{edit >> 5}{'=XID'[edit & 3]}" for edit in edits)
    columns = columns_of(cigar, query[: reach["query_length"]], text[: reach["text_length"]])
    bonus = scoring["end_bonus"] * (band is None and reach["query_length"] == len(query))
    assert reach["score"] == score_of(columns, scoring["mismatch"], scoring["gap_open"]) + bonus
    return reach, scoring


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
