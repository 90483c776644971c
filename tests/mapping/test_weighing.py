"""The choice of a place and its MAPQ, on copies of one repeat. `loci` puts each on a segment."""

import json

import numpy as np
import pytest
from mapping_cases import Mapped, batch_of, changed, linear, loci, mates_of, random_genome

from wheelermap_cli.mapping.pairs.fragments import FragmentModel

REPEAT, OTHER, THIRD = (random_genome(seed, 600) for seed in (11, 12, 13))
READ = REPEAT[:150]
FRAGMENTS = FragmentModel(400, 40)


def verdict(mapped, *reads, fragments=None):
    mapq = mapped.explained(*reads, fragments=fragments)[0]["mapq"]
    return mapq["value"], mapq["limited_by"]


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0)])
def test_the_example_in_the_model(order):
    places = [(READ, 16), (READ, 1), (changed(READ, 20), 8)]
    stretches, haplotypes = zip(*(places[k] for k in order), strict=True)
    mapped = Mapped(loci(*stretches, haplotypes=haplotypes))
    [told] = mapped.explained(READ)
    assert [(own["walk"], own["weight"]) for own in told["candidates"]] == [
        (f">s{order[0]}", {"fit": 0, "rarity": 0, "mate": 0, "total": 0}),
        (f">s{order[1]}", {"fit": 0, "rarity": -12, "mate": 0, "total": -12}),
        (f">s{order[2]}", {"fit": -27.8, "rarity": 0, "mate": 0, "total": -27.8}),
    ]
    assert told["mapq"] == {"value": 12, "limited_by": "rivals"}
    assert (mapped.best(READ).walk, mapped.best(READ).mapq) == (f">s{order[0]}", 12)


def test_a_mismatch_says_less_in_a_read_with_many():
    mapped = Mapped(loci(READ, changed(READ, 20)))
    assert verdict(mapped, READ) == (28, "rivals")
    assert verdict(mapped, changed(READ, 60, 90, 120)) == (22, "rivals")


def test_copies_that_many_haplotypes_have_share_the_reads_and_a_rare_one_gets_none():
    mapped = Mapped(loci(REPEAT, REPEAT, REPEAT, haplotypes=[12, 4, 1]))
    found = [own for [own] in mapped.records([REPEAT[k : k + 150] for k in range(400)])]
    walks = [own.walk for own in found]
    assert 170 < walks.count(">s0") < 230 and walks.count(">s0") + walks.count(">s1") == 400
    assert {own.mapq for own in found} == {3}


def test_the_rarity_of_a_haplotype_counts_once_for_a_pair():
    mapped = Mapped(loci(REPEAT, REPEAT, haplotypes=[16, 1]))
    assert verdict(mapped, *mates_of(REPEAT[:400]), fragments=FRAGMENTS) == (12, "rivals")


@pytest.mark.parametrize(("poor", "position"), [(20, 1), (100, 0)])
def test_a_mismatch_at_a_poor_base_counts_for_less(poor, position):
    """Each copy has one mismatch, behind a deletion. Quality 10 makes it cost 14.3, not 23.5."""
    copies = [READ[:10] + "T" + changed(READ, place)[10:] for place in (100, 20)]
    mapper, sequences = Mapped(loci(*copies)).mapper, batch_of([READ]).sequences
    qualities = np.full(len(READ), 33 + 40, np.uint8)
    assert mapper.map(sequences, None, qualities).records["mapq"] == 3
    qualities[poor] = 33 + 10
    [record] = mapper.map(sequences, None, qualities).records
    assert (mapper.haplotypes.place_of(record["position"])[0] >> 1, record["mapq"]) == (
        position,
        10,
    )


@pytest.mark.parametrize(("letters", "mapq"), [(1, 30), (5, 38)])
def test_a_gap_is_one_event(letters, mapq):
    mapped = Mapped(loci(READ, READ[:75] + "T" * letters + READ[75:]))
    assert verdict(mapped, READ) == (mapq, "rivals")


def test_an_exact_match_to_a_rare_haplotype_may_be_an_error_on_a_common_one():
    assert verdict(Mapped(loci(READ, changed(READ, 20), haplotypes=[1, 16])), READ) == (
        16,
        "rivals",
    )


def test_a_score_near_the_least_may_be_chance():
    mapped = linear(REPEAT)
    assert verdict(mapped, READ[:30]) == (22, "low score")
    assert verdict(mapped, READ[:40]) == (60, None)


def test_copies_that_were_not_listed_count_as_rivals():
    """Three of the 12 near copies are listed, and each stands for four."""
    read = changed(READ, 40, 110)
    mapped = Mapped(loci(read[20:130], *[READ] * 12))
    [told] = mapped.explained(read)
    assert [own["copies"] for own in told["candidates"]][:3] == [4, 4, 4]
    assert told["mapq"] == {"value": 0, "limited_by": "unlisted copies"}


def test_mapq_falls_with_the_share_of_seed_letters_that_are_rare():
    """Of 560 seed letters, a quarter should be rare, and 60 are: (61 / 141)² of 60 is left."""
    mapped = Mapped(loci(*[READ[:50]] * 60, OTHER[:60]))
    assert verdict(mapped, "N".join([OTHER[:60], *[READ[:50]] * 3])) == (60, None)
    assert verdict(mapped, "N".join([OTHER[:60], *[READ[:50]] * 10])) == (11, "repeat seeds")


@pytest.mark.parametrize(("places", "expected"), [(48, (60, None)), (96, (25, "near copies"))])
def test_a_half_with_more_places_than_are_listed_may_hide_a_near_copy(places, expected):
    assert verdict(Mapped(loci(READ, *[READ[:75]] * (places - 1))), READ) == expected


def test_a_long_read_whose_seeds_lie_elsewhere_is_unsure():
    """It has an error in every 16 letters but the first 40. The other locus has it in scraps."""
    genome = random_genome(14, 1000)
    read = changed(genome, *range(40, 1000, 16))
    scraps = "N".join(read[start : start + 40] for start in reversed(range(40, 1000, 40)))
    assert verdict(Mapped(loci(genome)), read) == (60, None)
    assert verdict(Mapped(loci(genome, scraps)), read) == (2, "stray seeds")


def test_a_mate_lends_its_weight_to_the_copy_beside_it():
    """s0 is the repeat alone, on 16 haplotypes. s1 has it behind the mate, on one."""
    mapped = Mapped(loci(READ, OTHER[:250] + READ, haplotypes=[16, 1]))
    mates = mates_of(OTHER[:250] + READ)
    _, told = mapped.explained(*mates, fragments=FRAGMENTS)
    assert [(own["walk"], own["weight"]["mate"]) for own in told["candidates"]] == [
        ("<s1", 72),  # with the 12 for rarity, which the mate has paid
        ("<s0", 0),
    ]
    assert (told["mapq"]["value"], mapped.best(mates[1]).walk) == (60, "<s0")


def test_mates_that_tie_go_to_the_same_copy_and_both_copies_get_some():
    mapped = Mapped(loci(REPEAT, REPEAT))
    reads = [mate for start in range(40) for mate in mates_of(REPEAT[start : start + 400])]
    walks = [records[0].walk[1:] for records in mapped.records(reads, FRAGMENTS)]
    assert walks[::2] == walks[1::2] and 20 < walks.count("s0") < 60


def test_a_read_with_an_empty_mate_maps_as_a_single_one():
    mapped = Mapped(loci(REPEAT, REPEAT, changed(REPEAT, 300), OTHER))
    reads = [REPEAT[start : start + 150] for start in range(0, 450, 30)] + [READ + OTHER[:60]]
    padded = [own for read in reads for own in (read, "")]
    assert mapped.records(padded, FRAGMENTS)[::2] == mapped.records(reads)
    assert mapped.records(padded[::-1], FRAGMENTS)[1::2] == mapped.records(reads[::-1])


def test_places_that_weigh_the_same_are_counted_as_ties():
    mapper = Mapped(loci(READ, READ, READ, OTHER, changed(OTHER, 20))).mapper
    assert mapper.map(batch_of([READ, OTHER[:150]]).sequences).records["ties"].tolist() == [2, 0]


@pytest.mark.parametrize("most", [0, 1, 5])
def test_runners_up_follow_the_pieces_in_order_of_weight(most):
    """s3, with four mismatches, is too far behind."""
    copies = [changed(READ, *places) for places in ([10, 20], [], [10], [5, 10, 15, 20])]
    mapped = Mapped(loci(*copies), secondary=most)
    assert [own.walk for own in mapped.records([READ])[0]] == [">s1", ">s2", ">s0"][: 1 + most]
    mapped = Mapped(loci(READ, READ, OTHER), secondary=most)
    records = mapped.mapper.map(batch_of([READ + "N" + OTHER[:60]]).sequences).records
    assert (
        records[["start", "is_secondary", "mapq"]].tolist()
        == [(0, 0, 3), (151, 0, 60), (0, 1, 0)][: 2 + most]
    )


def mapped_by_command(run, folder, graph, reads, *options):
    (folder / "graph.gfa").write_text(graph.gfa())
    (folder / "reads.fa").write_text("".join(f">r{n}\n{read}\n" for n, read in enumerate(reads)))
    assert run("build", folder / "graph.gfa", "-o", folder / "index").returncode == 0
    lines = run("map", folder / "index", folder / "reads.fa", *options).stdout.splitlines()
    return [line.split("\t") for line in lines if not line.startswith("@")]


def test_a_copy_off_the_reference_lowers_mapq_in_sam(run, tmp_path):
    graph, options = loci(READ, changed(READ, 20)), ["--format", "sam", "--onto", "sample0#0"]
    records = mapped_by_command(run, tmp_path, graph, [READ, graph.segments[0][:60]], *options)
    assert [fields[4] for fields in records] == ["28", "60"]


def test_confident_reads_are_those_from_mapq_30_on(run, tmp_path):
    """Each read has a near copy that is a little rarer. The last is in two pieces."""
    stretches = [READ, changed(READ, 20), OTHER, changed(OTHER, 20), THIRD]
    graph = loci(*stretches, haplotypes=[14, 3, 10, 2, 1])
    reads = [READ, OTHER[:150], THIRD[400:490] + "N" + THIRD[:60]]
    records = mapped_by_command(run, tmp_path, graph, reads, "--stats", tmp_path / "stats")
    assert [fields[11] for fields in records] == ["29", "30", "60", "60"]
    assert json.loads((tmp_path / "stats").read_text())["reads_mapq30"] == 2


def test_bases_that_two_pieces_share_count_once(run, tmp_path):
    """Both loci have the ten bases in the middle. The N at the end is not aligned."""
    graph = loci(READ[:80], READ[70:])
    options = "--stats", tmp_path / "stats"
    records = mapped_by_command(run, tmp_path, graph, [READ + "N" * 50], *options)
    assert sum(int(fields[3]) - int(fields[2]) for fields in records) >= 160
    assert json.loads((tmp_path / "stats").read_text())["bases_aligned"] == 150


def test_the_uncounted_mem_of_a_long_read_is_not_held_against_its_half():
    genome = random_genome(15, 1000)
    mapped = Mapped(loci(genome, changed(genome, 900), haplotypes=[16, 16]))
    assert verdict(mapped, genome) == (28, "rivals")
