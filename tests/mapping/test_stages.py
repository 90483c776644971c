"""What each stage is for, on graphs small enough to draw. `loci` puts a stretch on each segment."""

import random

import numpy as np
import pytest
from mapping_cases import (
    Mapped,
    batch_of,
    changed,
    fragment,
    linear,
    loci,
    mates_of,
    random_genome,
    sequenced,
    tangled_graph,
)
from naive_map import Graph, reverse_complement

from wheelermap_cli import WheelerMap
from wheelermap_cli.mapping.pairs.fragments import FragmentModel

GENOME = random_genome(21, 30_000)
READ = GENOME[:150]
FRAGMENTS = FragmentModel(400, 40)


@pytest.fixture(scope="module")
def genome():
    return linear(GENOME)


def seeds_of(told):
    return [
        (own["kind"], own["start"], own["end"], own["n_places"], len(own["places"]))
        for own in told["seeds"]
    ]


# Seeding


def test_a_seed_that_many_haplotypes_share_is_one_hit():
    [told] = Mapped(loci(READ, haplotypes=[9])).explained(changed(READ, 70))
    assert [own["places"] for own in told["seeds"]] == [["s0+:40"], ["s0+:111"]]
    assert told["stages"] == ["seed", "chain", "align"]


@pytest.mark.parametrize(("places", "listed"), [(6, 6), (7, 0)])
def test_a_seed_of_half_the_longests_length_may_have_six_places(places, listed):
    """The read is long, so that no thorough pass lists the others after all."""
    [told] = Mapped(loci(GENOME[:500], *[GENOME[500:750]] * places)).explained(
        GENOME[:500] + "N" + GENOME[500:750]
    )
    assert seeds_of(told)[1] == ("mem", 501, 751, places, listed)


def test_the_longest_seed_lists_48_places_at_most():
    [told] = Mapped(loci(*[READ] * 60)).explained(READ)
    assert seeds_of(told)[0] == ("mem", 0, 150, 60, 48)


def test_a_read_with_many_crowded_seeds_lists_those_that_it_can_afford():
    """Each costs 40 places of 100 + 50 letters. The budget is 20,000 and 16 for each letter."""
    [told] = Mapped(loci(*[READ[:100]] * 40)).explained("N".join([READ[:100]] * 10))
    assert [len(own["places"]) for own in told["seeds"]] == [40] * 7 + [0] * 3


def test_the_halves_of_a_lone_seed_show_a_near_copy():
    """
    read, s0   ==============
    s1         ===X==========
    """
    mapped = Mapped(loci(READ, changed(READ, 30)))
    [told] = mapped.explained(READ)
    assert seeds_of(told) == [("mem", 0, 150, 1, 1), ("half", 0, 75, 1, 0), ("half", 75, 150, 2, 2)]
    assert [own["walk"] for own in told["candidates"]] == [">s0", ">s1"]
    assert "halves" not in mapped.explained(changed(READ, 100))[0]["stages"]  # two seeds suffice


def test_the_thorough_pass_finds_a_place_whose_seeds_all_look_like_repeats():
    """
    read       ====X====X====X====
    s0           ==X====X==           the longest seed, by chance
    s1 to s10  ===================    where it comes from
    """
    read = changed(READ, 40, 80, 120)
    mapped = Mapped(loci(read[20:100], *[READ] * 10))
    assert mapped.best(read).cigar == "40=1X39=1X39=1X29="
    assert "thorough" in mapped.explained(read)[0]["stages"]
    assert "thorough" not in mapped.explained(changed(READ, 120))[0]["stages"]  # its ends fit


# Chaining


@pytest.mark.parametrize(("gap", "pieces"), [(9_000, 1), (11_000, 2)])
def test_chains_look_far_to_span_a_deletion_of_up_to_10_000_letters(gap, pieces):
    """[ 12,000 ][ the gap ][ 12,000 ]: no hit is near a segment that the other passes."""
    letters = random_genome(22, 24_000 + gap)
    mapped = linear(*(letters[start : start + 1000] for start in range(0, len(letters), 1000)))
    read = letters[:12_000] + letters[-12_000:]
    assert len(mapped.records([read])[0]) == pieces
    assert "chain_far" in mapped.explained(read)[0]["stages"]


def test_hits_on_haplotypes_that_never_meet_are_not_chained():
    mapped = Mapped(loci(READ[:75], READ[75:]))
    assert {own.walk for own in mapped.records([READ])[0]} == {">s0", ">s1"}


# Aligning


def test_a_stray_hit_in_a_tandem_repeat_is_straightened():
    """The read has the haplotype's variants one unit early, which makes a hit one unit away.

    haplotype   ====|====|====|=V==|==V=|====|====
    read        ====|====|=V==|==V=|====|====|====

    Eight mismatches then cost less than the two gaps of 12 that lead to that hit and back.
    """
    array, before, after = GENOME[:12] * 14, GENOME[1000:1400], GENOME[2000:2400]
    mapped = linear(before + changed(array, 60, 75, 90, 105) + after)
    read = before + changed(array, 48, 63, 78, 93) + after
    assert mapped.best(read).cigar == "448=1X11=" + "1X2=1X11=" * 3 + "1X462="
    assert "straighten" in mapped.explained(read)[0]["stages"]


@pytest.mark.parametrize(("errors", "cigar"), [(2, "148=2X"), (3, "147=")])
def test_an_end_is_clipped_only_if_that_gains_more_than_the_bonus(genome, errors, cigar):
    read = GENOME[: 150 - errors] + "N" * errors
    assert genome.best(read).cigar == cigar


@pytest.mark.parametrize(("matches", "is_mapped"), [(29, False), (30, True)])
def test_a_short_read_must_score_30(genome, matches, is_mapped):
    assert bool(genome.records([READ[:matches] + "N" * 50])[0]) == is_mapped


@pytest.mark.parametrize(("length", "loss"), [(600, 5), (601, 3)])
def test_a_mismatch_costs_less_in_a_long_read(genome, length, loss):
    assert genome.best(changed(GENOME[:length], 300)).score == length - loss


# Pairing


@pytest.mark.parametrize(("length", "fragment_length"), [(150, 150), (640, 640), (645, 0)])
def test_a_pair_is_proper_up_to_six_deviations_above_the_mean(genome, length, fragment_length):
    mates = batch_of(mates_of(GENOME[1000 : 1000 + length])).sequences
    assert genome.mapper.map(mates, FRAGMENTS).records["fragment"].tolist() == [fragment_length] * 2


def test_mates_must_face_each_other(genome):
    first, second = mates_of(GENOME[1000:1400])
    for mates in ([first, reverse_complement(second)], map(reverse_complement, [first, second])):
        records = genome.mapper.map(batch_of(list(mates)).sequences, FRAGMENTS).records
        assert records["fragment"].tolist() == [0, 0]


@pytest.mark.parametrize(("spacing", "is_found"), [(10, True), (9, False)])
def test_a_rescue_needs_nine_matching_letters(genome, spacing, is_found):
    first, second = mates_of(GENOME[5000:5400])
    second = changed(second, *range(spacing - 1, 100, spacing))
    _, told = genome.explained(first, second, fragments=FRAGMENTS)
    assert "rescue" in told["stages"] and not told["seeds"]
    assert [own["rescued"] for own in told["candidates"]] == [True] * is_found


# Polishing


@pytest.mark.parametrize("own", "AC")
def test_polishing_finds_the_allele_that_an_error_hides(own):
    """
    graph   [     100     ]<A or C>[ 10 ]
    read     ==========X==    own    ====     the one seed ends at the error
    """
    segments = [GENOME[:100], "A", "C", GENOME[100:110]]
    mapped = Mapped(Graph(segments, [[(0, False), (k, False), (3, False)] for k in (1, 2)]))
    read = changed(GENOME[:100], 95) + own + GENOME[100:110]
    [told], record = mapped.explained(read), mapped.best(read)
    assert record.walk == f">s0>s{1 + 'AC'.index(own)}>s3"
    assert ("polish" in told["stages"]) == (told["candidates"][0]["walk"] != record.walk)


# Explaining


@pytest.mark.parametrize("fragments", [None, FragmentModel(300, 30)])
def test_an_explanation_tells_of_the_alignments_and_does_not_change_them(fragments):
    rng = random.Random(1)
    graph = tangled_graph(rng, 60, spacing=60)
    pieces = [mate for _ in range(30) for mate in mates_of(fragment(rng, graph, 300))]
    reads = [sequenced(rng, piece, 0.03) for piece in pieces] + ["", "N" * 50]
    mapped, batch = Mapped(graph), batch_of(reads)
    plain = mapped.mapper.map(batch.sequences, fragments)
    explained, _ = mapped.mapper.explain(batch, fragments)
    assert all(map(np.array_equal, plain, explained))
    index = WheelerMap(mapped.mapper.source.indexes)
    lines = mapped.explained(*reads, fragments=fragments)
    assert [told["read"].encode() for told in lines] == list(batch.names)
    for read, told, records in zip(reads, lines, mapped.records(reads, fragments), strict=True):
        mapqs = [own["mapq"]["value"] for own in told["candidates"] if own["reported"]]
        assert sorted(mapqs) == sorted(record.mapq for record in records)
        assert (told["mapq"] and told["mapq"]["value"]) == (records[0].mapq if records else None)
        for seed in told["seeds"]:
            tags = index.match(read).tags(seed["start"], seed["end"])
            assert len(tags) == seed["n_places"] and set(seed["places"]) <= set(tags)


def test_a_thorough_pass_leaves_the_other_reads_explained():
    read = changed(READ, 40, 80, 120)
    lines = Mapped(loci(read[20:100], *[READ] * 10)).explained(read, READ)
    assert [("thorough" in told["stages"], told["mapq"]["value"]) for told in lines] == [
        (True, 0),
        (False, 0),
    ]


def test_seeds_of_chance_are_thinned_and_the_true_ones_stay():
    """At `-l 6` a MEM starts at most letters. The read's own stretches have 14."""
    genome = random_genome(77, 20_000)
    mapped, read = Mapped(loci(genome), 6), changed(genome[5000:5160], *range(14, 160, 15))
    for told in mapped.explained(read, random_genome(78, 160)):
        assert len(told["seeds"]) == 2 + 160 // 32
    assert mapped.best(read).walk_start == 5040


@pytest.mark.parametrize("unit", ["G", "CAG"])
def test_a_repeat_that_is_longer_than_the_graph_has_it_gives_few_seeds(unit):
    flank, repeat = random_genome(79, 60), unit * (30 // len(unit))
    [told] = Mapped(loci(flank + "T" + repeat + "T")).explained(flank + "T" + 4 * repeat)
    starts = [seed["start"] for seed in told["seeds"] if seed["kind"] == "mem"]
    assert starts == [0, 61 + len(unit), 91 + len(unit), 121 + len(unit), 151]


@pytest.mark.parametrize("min_length", [12, 19])  # by the trail, and by backward search
def test_occurrences_are_sorted_by_what_follows_them(min_length):
    """Polishing relies on it, to skip the haplotypes between two that take one way."""
    anchor, tails = random_genome(80, 30), [random_genome(81 + k, 20) for k in range(12)]
    source = Mapped(loci(*(anchor + tail for tail in tails))).mapper.source
    for tail in tails:
        matches = source.matches(batch_of([anchor + tail]).sequences, min_length)
        zero = np.zeros(1, np.int64)
        _, positions = matches.list_occurrences(matches.count_around(zero, zero + 30, zero), zero)
        segments = [source.haplotypes.place_of(position)[0] >> 1 for position in positions]
        assert [tails[segment] for segment in segments] == sorted(tails)
