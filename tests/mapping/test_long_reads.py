"""Long reads and contigs show their structure, and lose no part of it."""

import random

import pytest
from mapping_cases import Mapped, bases, changed, linear, random_genome, sequenced
from naive_map import Graph, reverse_complement
from plain_alignment import runs_of

GENOME = random_genome(21, 48_000)


@pytest.fixture(scope="module", params=[len(GENOME), 200], ids=["one segment", "many"])
def genome(request):
    size = request.param
    return linear(*(GENOME[start : start + size] for start in range(0, len(GENOME), size)))


def pieces(mapped, read):
    return sorted(mapped.records([read])[0])


def unaligned(records, read):
    letters = set(range(len(read)))
    return len(letters.difference(*(range(one.start, one.end) for one in records)))


@pytest.mark.parametrize("error_rate", [0, 0.08])
@pytest.mark.parametrize(("size", "flank"), [(100, 900), (300, 3000), (6000, 400), (12_000, 2000)])
def test_an_inversion_is_three_records(genome, size, flank, error_rate):
    start, end = 5000, 5000 + size
    parts = GENOME[start - flank : start], GENOME[start:end], GENOME[end : end + flank]
    rng = random.Random(size)
    left, middle, right = (sequenced(rng, part, error_rate) for part in parts)
    found = pieces(genome, left + reverse_complement(middle) + right)
    assert [one.walk[0] for one in found] == [">", "<", ">"]
    assert [one.end - one.start for one in found] == pytest.approx([flank, size, flank], rel=0.2)
    assert {one.mapq for one in found} == {60}


@pytest.mark.parametrize("inserted", [random_genome(1, 500), GENOME[30_000:30_500], ""])
def test_a_long_gap_in_a_noisy_read_is_one_gap(genome, inserted):
    """Even if the inserted letters have a place of their own, as a mobile element does."""
    read = GENOME[:3000] + inserted + GENOME[3000 if inserted else 3500 : 6000]
    (record,) = pieces(genome, sequenced(random.Random(2), read, 0.1))
    gaps = [run for run in runs_of(record.cigar) if run[1] in "ID" and run[0] > 10]
    assert gaps == [(pytest.approx(500, abs=25), "I" if inserted else "D")]


def test_a_noisy_read_with_one_place_is_sure_of_it(genome):
    rng = random.Random(3)
    reads = [sequenced(rng, GENOME[at : at + 9000], 0.22) for at in range(0, 36_000, 4000)]
    for read, records in zip(reads, genome.records(reads), strict=True):
        assert [one.mapq for one in records] == [60]
        assert unaligned(records, read) < len(read) / 50


def test_a_read_is_split_at_unrelated_letters_but_not_at_very_noisy_ones(genome):
    rng, left, right = random.Random(4), GENOME[:2000], GENOME[5000:7000]
    noisy = changed(GENOME[2000:5000], *rng.sample(range(3000), 1350))
    assert len(pieces(genome, left + noisy + right)) == 1
    assert len(pieces(genome, left + bases(rng, 3000) + right)) == 2


def test_a_contig_of_many_pieces_is_aligned_whole(genome):
    blocks = [GENOME[start : start + 160] for start in range(0, len(GENOME), 160)]
    blocks[1::2] = map(reverse_complement, blocks[1::2])
    contig = "".join(blocks)
    found = pieces(genome, contig)
    assert (len(found), unaligned(found, contig)) == (300, 0)


def test_rivals_that_spend_the_budget_cost_no_other_piece_its_alignment():
    repeat, own = random_genome(5, 3000), random_genome(6, 300)
    mapped = Mapped(Graph([repeat] * 20 + [own], [[(number, False)] for number in range(21)]))
    assert unaligned(pieces(mapped, repeat + own), repeat + own) == 0


def test_pieces_that_share_most_of_their_letters_are_both_reported():
    left, shared, right = GENOME[:1500], GENOME[2000:6000], GENOME[7000:8500]
    mapped = Mapped(Graph([left + shared, shared + right], [[(0, False)], [(1, False)]]))
    found = pieces(mapped, left + shared + right)
    assert [(one.start, one.end, one.mapq) for one in found] == [(0, 5500, 60), (1500, 7000, 60)]


@pytest.mark.parametrize("inverted", [False, True])
def test_an_inversion_of_the_graph_is_one_record_though_no_seed_spans_its_ends(inverted):
    segments = [GENOME[:2000], GENOME[2000:2500], GENOME[2500:4000]]
    paths = [[(0, False), (1, way), (2, False)] for way in (False, True)]
    middle = reverse_complement(segments[1]) if inverted else segments[1]
    read = changed(segments[0] + middle + segments[2], 1995, 2004, 2495, 2504)
    (record,) = pieces(Mapped(Graph(segments, paths)), read)
    assert (record.start, record.end, record.edits) == (0, 4000, 4)


def test_a_burst_of_insertions_does_not_end_a_chain(genome):
    rng = random.Random(7)
    burst = "".join(GENOME[at : at + 8] + bases(rng, 4) for at in range(1000, 3000, 8))
    read = GENOME[:1000] + burst + GENOME[3000:3025]
    (record,) = pieces(genome, read)
    assert (record.start, record.end) == (0, len(read))


def test_noise_that_costs_more_than_a_read_has_does_not_cost_its_good_ends(genome):
    rng = random.Random(8)
    noisy = changed(GENOME[100:3100], *rng.sample(range(3000), 1400))
    found = pieces(genome, GENOME[:100] + noisy + GENOME[3100:3200])
    assert (found[0].start, found[-1].end) == (0, 3200)
