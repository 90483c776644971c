"""Reads whose right alignment is plain to see."""

import random

import numpy as np
import pytest
from mapping_cases import (
    Mapped,
    bases,
    batch_of,
    changed,
    linear,
    mates_of,
    random_genome,
    sequenced,
)
from naive_map import Graph, reverse_complement
from plain_alignment import runs_of

from wheelermap_cli.mapping.pairs.fragments import FragmentModel
from wheelermap_cli.mapping.seeds import Seeder

GENOME, FOREIGN = random_genome(1, 30_000), random_genome(2, 5_000)
FRAGMENTS = FragmentModel(400, 40)


@pytest.fixture(scope="module")
def genome():
    return linear(GENOME)


@pytest.fixture(scope="module")
def copies():
    """Segment s1 stands again as s3, and with one change as s5."""
    repeat = GENOME[:200]
    spacers = [GENOME[start : start + 2000] for start in range(2000, 10_000, 2000)]
    return linear(
        spacers[0], repeat, spacers[1], repeat, spacers[2], changed(repeat, 60), spacers[3]
    )


def test_errors_near_the_ends_are_aligned_and_foreign_ends_clipped(genome):
    read = GENOME[1000:1150]
    assert genome.best(changed(read, 0, 147)).cigar == "1X146=1X2="
    clipped = genome.best(changed(read, *range(120, 150)))
    assert (clipped.start, clipped.end, clipped.cigar, clipped.score) == (0, 120, "120=", 120)


def test_a_long_read_spans_a_deletion_and_an_insertion(genome):
    read = GENOME[:2000] + GENOME[3000:5000] + FOREIGN[:700] + GENOME[5000:7000]
    [[record]] = genome.records([read])
    assert (record.start, record.end, record.edits, record.mapq) == (0, len(read), 1700, 60)


def test_an_end_that_is_shorter_than_the_deletion_before_it_is_a_further_piece(genome):
    read = GENOME[:2000] + GENOME[2400:2550]
    for records in genome.records([read, reverse_complement(read)]):
        assert [(record.edits, record.end - record.start < 160) for record in records] == [
            (0, False),
            (0, True),
        ]


def test_errors_in_a_tandem_repeat_make_no_long_gaps():
    rng = random.Random(6)
    array = changed(FOREIGN[:40] * 100, *rng.sample(range(4000), 20))
    haplotype = GENOME[:500] + array + GENOME[500:1000]
    reads = [sequenced(rng, haplotype, 0.05) for _ in range(20)]
    for [record] in linear(haplotype).records(reads):
        assert max(length for length, kind in runs_of(record.cigar) if kind in "ID") < 10


def test_gaps_that_undo_each_other_stay_if_they_are_real(genome):
    read = GENOME[:1000] + GENOME[1080:1400] + FOREIGN[:80] + GENOME[1400:2400]
    assert genome.best(read).edits == 160


@pytest.mark.parametrize("size", [50, 2000])
def test_a_chimera_is_split_with_its_longer_piece_first(genome, size):
    read = GENOME[:size] + reverse_complement(GENOME[20_000 : 20_000 + 2 * size])
    [[first, second]] = genome.records([read])
    assert (first.walk, first.end, second.walk, second.start) == ("<s0", 3 * size, ">s0", 0)


def test_random_empty_and_unknown_reads_do_not_map(genome):
    rng = random.Random(3)
    reads = ["", "A", "N" * 200, FOREIGN, *(bases(rng, 150) for _ in range(500))]
    assert not any(genome.records(reads)) and not any(genome.records(reads, FRAGMENTS))


def test_a_read_changes_haplotypes_where_they_meet():
    segments = [GENOME[:70], "A", "C", GENOME[70:100], "G", "T", GENOME[100:170]]
    paths = [[(number, False) for number in path] for path in ([0, 1, 3, 4, 6], [0, 2, 3, 5, 6])]
    record = Mapped(Graph(segments, paths)).best("".join(segments[n] for n in (0, 1, 3, 5, 6)))
    assert (record.walk, record.cigar, record.mapq) == (">s0>s1>s3>s5>s6", "172=", 60)


@pytest.mark.parametrize("allele", "AC")
def test_an_end_takes_the_haplotype_that_fits_it(allele):
    segments = [GENOME[:100], "A", "C", GENOME[100:110]]
    mapped = Mapped(Graph(segments, [[(0, False), (own, False), (3, False)] for own in (1, 2)]))
    read = changed(GENOME[:100], 95) + allele + GENOME[100:110]
    assert mapped.best(read).cigar == "95=1X15="
    assert mapped.best(reverse_complement(read)).cigar == "15=1X95="


def with_alleles(before, alleles, after):
    paths = [[(0, False), (2 + own, False), (1, False)] for own in range(len(alleles))]
    return Mapped(Graph([before, after, *alleles], paths))


@pytest.mark.parametrize("own", range(4))
def test_an_allele_that_errors_hide_is_found_between_two_seeds(own):
    alleles = [FOREIGN[20 * size : 21 * size] for size in (3, 5, 8, 12)]
    mapped = with_alleles(GENOME[:60], alleles, GENOME[60:120])
    read = changed(GENOME[:60], 57) + alleles[own] + changed(GENOME[60:120], 2)
    for strand in (read, reverse_complement(read)):
        assert mapped.best(strand).cigar == f"57=1X{len(alleles[own]) + 4}=1X57="


@pytest.mark.parametrize("units", [12, 14, 17])
def test_an_error_beside_a_tandem_repeat_does_not_choose_a_longer_allele(units):
    before, after = GENOME[:59] + "G", "CG" + GENOME[60:120]
    mapped = with_alleles(before, ["CA" * n + "T" for n in (12, 14, 17, 20)], after)
    read = before + "CA" * units + "C" + after
    for strand in (read, reverse_complement(read)):
        assert mapped.best(strand).edits == 1


def test_two_letters_do_not_prove_a_deletion():
    mapped = linear(GENOME[:100] + "AAGCCTTGT" + GENOME[100:200])
    assert mapped.best(GENOME[:100] + "CC").cigar == "100=2X"
    assert mapped.best(GENOME[:100] + "CCTTGT").cigar == "100=3D6="


def test_mapq_counts_exact_copies_and_near_ones(copies):
    assert copies.best(GENOME[:150]).mapq == 3
    near_copy = copies.best(changed(GENOME[:150], 60))
    assert near_copy.walk == ">s5" and 15 < near_copy.mapq < 30
    assert copies.best(GENOME[2500:2650]).mapq == 60


def test_the_copies_of_a_repeat_share_its_reads(copies):
    walks = [copies.best(GENOME[start : start + 150]).walk for start in range(50)]
    assert min(walks.count(">s1"), walks.count(">s3")) > 12


def test_a_mate_tells_the_copies_apart(copies):
    [[first], [second]] = copies.records(mates_of(GENOME[5750:6000] + GENOME[:150]), FRAGMENTS)
    assert (first.walk, second.walk) == (">s2", "<s3") and second.mapq >= 30


def test_a_mate_without_a_seed_is_rescued(genome):
    first, second = mates_of(GENOME[5000:5400])
    second = changed(second, *range(12, 100, 15))
    assert genome.records([second]) == [[]]
    [_, [rescued]] = genome.records([first, second], FRAGMENTS)
    assert (rescued.walk_start, rescued.end, rescued.edits) == (len(GENOME) - 5400, 100, 6)


def test_fragment_lengths_are_learnt_despite_chimeras(genome):
    rng, reads = random.Random(4), []
    for number in range(600):
        start, length = rng.randrange(25_000), round(rng.gauss(700, 60))
        reads += mates_of(GENOME[start : start + (4000 if number % 20 == 0 else length)])
    batches = [batch_of(reads[:100]), batch_of(reads[100:])]
    model, again = genome.mapper.learn_fragments(iter(batches))
    assert abs(model.mean - 700) < 10 and abs(model.sd - 60) < 10
    assert [len(batch) for batch in again] == [100, 1100]


@pytest.mark.parametrize("unit", ["A", "CATTC", GENOME[:171]], ids=len)
def test_the_hits_of_a_read_in_a_satellite_do_not_grow_with_it(unit):
    rng, work = random.Random(5), []
    letters = unit * (3000 // len(unit))
    reads = [changed(letters[:n], *rng.sample(range(n), n // 100)) for n in (99, 150, 2900)]
    for size in (20_000, 80_000):
        mapped = linear(FOREIGN[:500], unit * (size // len(unit)), FOREIGN[500:1000])
        seeder = Seeder(mapped.mapper.source.matches(batch_of(reads).sequences, 19), False)
        hits = seeder.thorough_seeds(np.ones(len(reads), bool)).hits
        work.append(np.bincount(hits["read"]))
        for read, records in zip(reads, mapped.records(reads), strict=True):
            assert records[0].mapq < 3 and records[0].end - records[0].start > len(read) / 2
    assert (work[1] <= work[0]).all()
