"""On a reference, a read gets the alignment that a linear mapper would give it there."""

import random
import re
from itertools import groupby
from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mapping_cases import (
    Mapped,
    batch_of,
    changed,
    fragment,
    mates_of,
    random_genome,
    sequenced,
    spelled,
    tangled_graph,
)
from naive_map import Graph, reverse_complement
from plain_alignment import columns_of, score_of

from wheelermap_cli.mapping import tuning
from wheelermap_cli.mapping.align.band.forms import FORMS
from wheelermap_cli.mapping.mapper import Mapper
from wheelermap_cli.mapping.pairs.fragments import FragmentModel
from wheelermap_cli.mapping.reference import projection
from wheelermap_cli.mapping.reference._local import BAND_STEP, LocalAligner
from wheelermap_cli.output.alignments.formats import Sam
from wheelermap_cli.query.reference.contigs import reference_contigs

SCORES = tuning.SHORT_SCORES
LEFT, RIGHT = random_genome(1, 700) + "G", "G" + random_genome(2, 700)


def best_local_score(query, text, diagonals=None):
    """Smith and Waterman's. A first or last letter earns the bonus; no letter may face a `$`."""
    best, inserted, deleted = {}, {}, {}
    for row, own in enumerate(query, 1):
        bonus = SCORES.end_bonus * ((row == 1) + (row == len(query)))
        for column in range(row, row + diagonals) if diagonals else range(1, len(text) + 1):
            other, above, left = text[column - 1], (row - 1, column), (row, column - 1)
            points = -inf if other == "$" else 1 if own == other != "N" else -SCORES.mismatch
            cell = row, column
            inserted[cell] = max(best.get(above, 0) - SCORES.gap_open, inserted.get(above, 0)) - 1
            deleted[cell] = max(best.get(left, 0) - SCORES.gap_open, deleted.get(left, 0)) - 1
            diagonal = best.get((row - 1, column - 1), 0) + points + bonus
            best[cell] = max(0, diagonal, inserted[cell], deleted[cell])
    return max(best.values())


def merit(columns, start, end, length):
    bonus = SCORES.end_bonus * ((start == 0) + (end == length))
    return score_of(columns, SCORES.mismatch, SCORES.gap_open) + bonus


def assert_leftmost(columns, query, text):
    for kind, letters, other in (("I", query, "D"), ("D", text, "I")):
        column = at = 0
        for own, run in groupby(columns):
            length = len(list(run))
            if own == kind and column > 1 and not {"I", "D"} & set(columns[column - 2 : column]):
                assert letters[at - 1] != letters[at + length - 1] or letters[at - 1] == "N"
            column, at = column + length, at + length * (own != other)


@settings(max_examples=150)
@given(st.integers(0, 10**6), st.sampled_from(["AC", "ACGT"]), st.integers(1, 3))
def test_the_local_alignment_is_the_best_in_its_band(seed, letters, steps):
    rng, diagonals = random.Random(seed), steps * BAND_STEP
    source = "".join(rng.choices(letters, k=120))
    cut, skipped = rng.randint(5, 30), rng.choice([0, 2, 9])
    query = sequenced(rng, source[8 : 8 + cut] + source[8 + cut + skipped : 50], 0.08)
    text = ("$" * rng.choice([0, 11]) + source[: rng.choice([45, 120])] + "$" * 99)[
        : len(query) + diagonals
    ]
    query_codes, text_codes = (bytes(map("ACGTN$".index, own)) for own in (query, text))
    (found, edits), *others = (
        LocalAligner(form).best(query_codes, text_codes, 8) for form in FORMS
    )
    assert all(own == found and list(its) == list(edits) for own, its in others)
    (start, end), (first, last) = (part.values() for part in found.values())
    cigar = "".join(f"{edit >> 5}{'=XID'[edit & 3]}" for edit in edits)
    columns = columns_of(cigar, query[start:end], text[first:last])
    assert merit(columns, start, end, len(query)) == best_local_score(query, text, diagonals)
    assert_leftmost(columns, query[start:end], text[first:last])


class Onto:
    """Maps onto a graph's first path. Every record that it gives has been checked."""

    def __init__(self, segments, *paths):
        steps = [[(abs(step), step < 0) for step in path] for path in paths]
        self.graph = Graph(segments, steps) if paths else segments
        self.mapper = Mapper(Mapped(self.graph).mapper.source.indexes, for_reference=True)
        self.text = spelled(self.graph, self.graph.paths[0])
        self.sam = Sam(self.mapper, reference_contigs(self.mapper.source.indexes, ["sample0#0"]))

    def records(self, *reads, fragments=None):
        batch = batch_of(reads)
        on_graph = self.mapper.map(batch.sequences, fragments)
        lines = bytes(self.sam.render(batch, on_graph, fragments)[0]).decode().splitlines()
        return [self.checked(line.split("\t")) for line in lines]

    def checked(self, fields):
        found = dict(zip(["flag", "at", "mapq"], map(int, fields[1:2] + fields[3:5]), strict=True))
        found.update(at=found["at"] - 1, cigar=fields[5], read=fields[9], merit=None)
        if found["flag"] & 4:
            return found
        runs = [(int(n), kind) for n, kind in re.findall(r"(\d+)(\D)", fields[5])]
        start, clipped = (n if kind == "S" else 0 for n, kind in (runs[0], runs[-1]))
        end, span = len(fields[9]) - clipped, sum(n for n, kind in runs if kind in "MD")
        query, text = fields[9][start:end], self.text[found["at"] : found["at"] + span]
        columns = columns_of(re.sub(r"\d+[SH]", "", fields[5]), query, text)
        assert fields[11] == f"NM:i:{len(columns) - columns.count('=')}"
        assert_leftmost(columns, query, text)
        return found | {"merit": merit(columns, start, end, len(fields[9])), "span": span}

    def cigars(self, read):
        """For both strands."""
        return {(own["at"], own["cigar"]) for own in self.records(read, reverse_complement(read))}


@settings(max_examples=6)
@given(st.integers(0, 10**6))
def test_no_alignment_at_a_short_read_s_place_is_better(seed):
    rng = random.Random(seed)
    onto = Onto(tangled_graph(rng, 12, spacing=60))
    for _ in range(10):
        record, *pieces = onto.records(sequenced(rng, fragment(rng, onto.graph, 70), 0.02))
        if record["merit"] and not pieces:
            near = onto.text[max(record["at"] - 10, 0) : record["at"] + record["span"] + 10]
            assert record["merit"] == best_local_score(record["read"], near)


@settings(max_examples=8)
@given(st.integers(0, 10**6), st.sampled_from([0, 0.01, 0.08]))
def test_long_reads_get_true_records_with_leftmost_gaps(seed, error_rate):
    rng = random.Random(seed)
    onto = Onto(tangled_graph(rng, 30))
    reads = [sequenced(rng, fragment(rng, onto.graph, 1200), error_rate) for _ in range(5)]
    assert sum(record["merit"] is not None for record in onto.records(*reads)) >= 5


@pytest.mark.parametrize("flank", [60, 700], ids=["short", "long"])
def test_an_indel_that_the_graph_spells_as_two_is_one_gap(flank):
    segments = [LEFT, "AT", "C", "TAC", "T" + RIGHT]
    shorter, longer = [0, 2, 4], [0, 1, 2, 3, 4]
    deleted = Onto(segments, longer, shorter).cigars(LEFT[-flank:] + "CT" + RIGHT[:flank])
    inserted = Onto(segments, shorter, longer).cigars(LEFT[-flank:] + "ATCTACT" + RIGHT[:flank])
    assert deleted == {(701 - flank, f"{flank}M5D{flank + 2}M")}
    assert inserted == {(701 - flank, f"{flank}M5I{flank + 2}M")}


@pytest.mark.parametrize("flank", [30, 700], ids=["short", "long"])
def test_units_that_are_lost_far_apart_in_a_repeat_are_one_gap(flank):
    onto = Onto([LEFT, "CA", "CA" * 30, "CACA", RIGHT], [0, 1, 2, 3, 4], [0, 2, 4])
    found = onto.cigars(LEFT[-flank:] + "CA" * 30 + RIGHT[:flank])
    assert found == {(701 - flank, f"{flank}M6D{flank + 60}M")}


def test_a_read_that_ends_in_a_repeat_needs_no_gap_for_its_haplotype_s_length():
    onto = Onto([LEFT, "CAT" * 4, "CAT" * 20 + RIGHT], [0, 2], [0, 1, 2])
    assert onto.cigars(LEFT[-60:] + "CAT" * 12) == {(641, "96M")}


@pytest.mark.parametrize("other", ["AAAAAAAAAAAAAAAA", "TTTTTTTTTTTTTTTT"])
def test_an_end_that_the_seed_s_haplotype_lacks_is_aligned_on_the_reference(other):
    """The error hides which allele follows. Either one may sort first."""
    own = "CGGCTAGCCGTACGGC"
    onto = Onto([LEFT, own, other, RIGHT], [0, 1, 3], [0, 2, 3])
    assert onto.cigars(changed(LEFT[-80:], 78) + own[:14]) == {(621, "94M")}


def test_of_equal_scores_the_longer_span_wins():
    """Two mismatches cost as much as four deleted letters."""
    repeat = "CAGT" * 3 + "CAGTCATTCCTT"
    onto = Onto([LEFT, "CAGT", repeat[4:] + RIGHT], [0, 1, 2], [0, 2])
    read = LEFT[-60:] + repeat[4:]
    assert onto.cigars(read) == {(641, "60M4D20M")}


def test_a_read_goes_to_the_best_copy_of_a_collapsed_repeat():
    """Each of its two alleles is in many copies, and only the last has both."""
    unit = random_genome(3, 300)
    other = changed(unit, 130, 170)
    segments = [LEFT, unit[:150], other[:150], unit[150:], other[150:]]
    onto = Onto(segments, [0, *[1, 4, 2, 3] * 20, 1, 3])
    assert onto.cigars(unit[100:200]) == {(701 + 300 * 40 + 100, "100M")}


@pytest.mark.parametrize("flank", [60, 700], ids=["short", "long"])
def test_two_gaps_that_only_move_a_letter_of_a_repeat_are_mismatches(flank):
    repeat = "AC" * 8 + "AT" + "AC" * 8
    onto = Onto([LEFT, "AC", repeat, "AC", RIGHT], [0, 1, 2, 4], [0, 2, 3, 4])
    found = onto.cigars(LEFT[-flank:] + repeat + "AC" + RIGHT[:flank])
    assert found == {(701 - flank, f"{2 * flank + 36}M")}


def test_the_short_way_gives_what_chaining_would(monkeypatch):
    rng, fragments = random.Random(5), FragmentModel(300, 30)
    snp = changed(LEFT[-1], 0)
    onto = Onto([LEFT[:-1], LEFT[-1], snp, "TTC", RIGHT], [0, 1, 3, 4], [0, 2, 4])
    pieces = [fragment(rng, onto.graph, rng.choice([300, 900])) for _ in range(100)]
    reads = [changed(mate, 50) for piece in pieces for mate in mates_of(piece)]
    followed = onto.records(*reads, fragments=fragments)

    def take_none(passes, sequences, on_graph, support):
        return on_graph._replace(records=on_graph.records[:0]), np.ones(len(sequences), bool)

    monkeypatch.setattr(projection, "follow", take_none)
    assert followed == onto.records(*reads, fragments=fragments)
    assert {record["flag"] & 2 for record in followed} == {0, 2}


@pytest.mark.parametrize("length", [100, 800])
def test_a_read_that_fits_on_and_off_the_reference_is_on_it(length):
    copy = random_genome(3, 1500)
    onto = Onto([LEFT, copy, RIGHT, copy], [0, 1, 2], [0, 2, 3], [0, 2, 3])
    starts = range(0, 600, 50)
    records = onto.records(*(copy[start : start + length] for start in starts))
    assert [(own["at"], own["cigar"]) for own in records] == [
        (701 + start, f"{length}M") for start in starts
    ]
    assert max(own["mapq"] for own in records) < 10


def test_a_read_of_an_insertion_is_on_a_similar_place_with_no_confidence():
    similar = changed(LEFT[100:200], 25, 50, 75)
    (record,) = Onto([LEFT, similar, RIGHT], [0, 2], [0, 1, 2]).records(similar)
    assert (record["at"], record["cigar"], record["mapq"]) == (100, "100M", 0)


def test_a_read_whose_shared_letters_are_scattered_gets_no_scrap_of_an_alignment():
    own = random_genome(3, 150)
    segments, reference, other = [LEFT], [0], [0]
    for start in range(0, 150, 3):
        segments += [own[start : start + 2], own[start + 2], changed(own[start + 2], 0)]
        reference += [len(segments) - 3, len(segments) - 1]
        other += [len(segments) - 3, len(segments) - 2]
    assert Onto(segments, reference, other).records(own)[0]["flag"] == 4


def test_long_gaps_that_undo_each_other_stay():
    flank, lost, middle, gained, end = (random_genome(n, 160 - n % 2 * 80) for n in range(4, 9))
    onto = Onto([flank, lost, middle, gained, end], [0, 1, 2, 4], [0, 2, 3, 4])
    (record,) = onto.records(flank + middle + gained + end[:150])
    assert re.fullmatch(r"\d+M80D\d+M80I\d+M", record["cigar"])
