"""The Python interface, on the paper's example."""

from functools import partial
from unittest.mock import patch

import pytest

from wheelermap_cli import WheelerMap
from wheelermap_cli.construct import build
from wheelermap_cli.construct.settings import Tuning

FIGURE_1 = {
    "AGATACAT": [0, 1, 2, 3, 4, 6, 7, 8],
    "GATACAT": [1, 2, 3, 4, 6, 7, 8],
    "GATTACAT": [1, 2, 3, 4, 5, 6, 7, 8],
    "GATTAGAT": [1, 2, 3, 4, 5, 6, 7, 8],
    "GATTAGATA": [1, 2, 3, 4, 5, 6, 7, 8, 9],
}


@pytest.fixture(scope="module")
def figure():
    return WheelerMap.from_sequences(FIGURE_1, FIGURE_1.values(), forward_only=True, min_freq=[3])


def test_figure_1_has_the_papers_runs_and_l():
    with patch.object(build, "Tuning", partial(Tuning, grade_lengths=tuple(range(16)))):  # exact L
        figure = WheelerMap.from_sequences(FIGURE_1, FIGURE_1.values(), forward_only=True)
    runs = figure._source.indexes[0].tag_runs
    tags = [figure._substrings.tag_of(runs.tag(run)) for run in range(runs.count)]
    assert tags == [9, 4, 5, 0, 7, 2, 6, 1, 8, 3, 4, 3]
    assert (
        "".join(str(runs.least_common(entry)) for entry in range(25)) == "0114415812320043012552130"
    )
    assert figure.counts["n"] == 45


def test_figure_1_answers_for_a(figure):
    match = figure.match("GATTACA")
    assert match.tags(1, 2) == [9, 4, 5, 0, 7, 2]
    assert dict(match.top_k(1, 2, 10)) == {2: 5, 7: 5, 5: 3, 4: 2, 0: 1, 9: 1}
    assert sorted(match.frequent(1, 2, 3)) == [2, 5, 7]
    assert (match.count_tags(1, 2), match.count(1, 2)) == (6, 17)
    assert match.mems(min_length=3) == [(0, 7)]
    assert match.mems(min_length=3, min_occ=2) == [(0, 5), (3, 7)]
    assert match.statistics.len.tolist() == [7, 6, 5, 4, 3, 2, 1]


def test_tags_come_back_as_given_on_both_strands():
    match = WheelerMap.from_sequences(["AAC", b"gg"], [[1, "1", -7], "xy"]).match("gUUNCC")
    assert match.tags(0, 3) == [-7]
    assert set(match.tags(1, 2)) == {1, "1"}
    assert match.tags(4, 6) == ["y"]


def test_a_substring_that_does_not_occur_has_nothing(figure):
    match = figure.match("CCNé")
    for i, j in [(0, 2), (2, 3), (1, 4)]:
        assert match.tags(i, j) == match.top_k(i, j, 2) == match.frequent(i, j, 3) == []
        assert match.count_tags(i, j) == match.count(i, j) == 0
    empty = figure.match("")
    assert (empty.mems(1), len(empty.statistics)) == ([], 0)


def test_huge_arguments_mean_no_limit_or_no_result(figure):
    match = figure.match("A")
    assert len(match.top_k(0, 1, 10**30)) == 6
    assert match.frequent(0, 1, 10**30) == match.mems(10**30) == match.mems(1, 10**30) == []


@pytest.mark.parametrize(
    ("error", "call"),
    [
        (IndexError, lambda match: match.tags(-1, 2)),
        (IndexError, lambda match: match.count_tags(0, 5)),
        (ValueError, lambda match: match.tags(2, 2)),
        (ValueError, lambda match: match.tags(3, 1)),
        (ValueError, lambda match: match.tags(0.0, 1)),
        (ValueError, lambda match: match.top_k(0, 1, 0)),
        (ValueError, lambda match: match.frequent(0, 1, -1)),
        (ValueError, lambda match: match.mems(min_length=0)),
        (ValueError, lambda match: match.mems(min_occ="2")),
    ],
)
def test_bad_arguments_of_a_match(figure, error, call):
    with pytest.raises(error):
        call(figure.match("GATT"))


def test_bad_arguments_of_a_map(figure, tmp_path):
    with pytest.raises(ValueError, match="str or bytes"):
        figure.match(7)
    with pytest.raises(ValueError, match="no such file"):
        WheelerMap.open(tmp_path / "absent")
    with pytest.raises(ValueError, match="string or a path"):
        WheelerMap.open(None)
    with pytest.raises(ValueError, match="no A, C, G or T"):
        WheelerMap.from_sequences(["NN"], [[1, 2]])
    with pytest.raises(ValueError, match="min_freq"):
        WheelerMap.from_sequences(["A"], [[1]], min_freq=[0])
