"""Pairs of every kind of library."""

import random

import pytest
from mapping_cases import batch_of, changed, linear, mates_of, random_genome

from wheelermap_cli.mapping.pairs.fragments import FragmentModel

GENOME = random_genome(31, 30_000)


@pytest.fixture(scope="module")
def mapper():
    return linear(GENOME).mapper


def pairs(*libraries):
    """Each library is a number of pairs and their mean length."""
    rng = random.Random(1)
    sizes = [int(rng.gauss(mean, mean / 10)) for count, mean in libraries for _ in range(count)]
    starts = [rng.randrange(len(GENOME) - size) for size in sizes]
    pieces = (GENOME[start : start + size] for start, size in zip(starts, sizes, strict=True))
    return batch_of([mate for piece in pieces for mate in mates_of(piece)])


def proper(mapper, batch, model):
    return (mapper.map(batch.sequences, model).records["fragment"] > 0).sum() // 2


@pytest.mark.parametrize(
    "libraries",
    [[(300, 3000)], [(300, 9000)], [(240, 250), (60, 3000)], [(180, 200), (70, 900), (50, 6000)]],
)
def test_every_library_of_the_first_pairs_is_learnt(mapper, libraries):
    batch = pairs(*libraries)
    model, _ = mapper.learn_fragments(iter([batch]))
    assert len(model.strays(mapper.map(batch.sequences, model).records["fragment"])) == 0
    assert proper(mapper, batch, model) == 300


def test_a_library_that_comes_later_is_learnt_from_its_batch(mapper):
    model, _ = mapper.learn_fragments(iter([pairs((100, 250))]))
    later = pairs((50, 250), (50, 700))
    assert proper(mapper, later, model) == 100
    assert proper(mapper, later, FragmentModel(model.mean, model.sd)) == 50  # as a user sets it


@pytest.mark.parametrize(("usual", "stray"), [(50, 19), (600, 25)])
def test_a_few_pairs_across_a_deletion_are_no_library(mapper, usual, stray):
    model, _ = mapper.learn_fragments(iter([pairs((100, 250))]))
    assert proper(mapper, pairs((usual, 250), (stray, 3000)), model) == usual


def test_a_short_mate_with_two_errors_is_found_beside_the_other(mapper):
    first, second = mates_of(GENOME[1000:1250], 36)
    sequences = batch_of([first, changed(second, 5, 30)]).sequences
    assert len(mapper.map(sequences).records) == 1
    assert mapper.map(sequences, FragmentModel(250, 25)).records["score"].tolist() == [36, 26]
