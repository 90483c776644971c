"""A large index is used before its checksums are read, so no content may crash or hang a query."""

import random
from contextlib import suppress
from itertools import islice

import numpy as np
import pytest
from naive_map import Graph
from small_maps import Case, text_of

from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.errors import DataError
from wheelermap_cli.index.arrays.checked import MemoryStore
from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.matching import Matches
from wheelermap_cli.query.options import ReportOptions, SeedOptions
from wheelermap_cli.query.seeding import seed_batch
from wheelermap_cli.reads.batch import ReadBatch

QUERIES = [
    (SeedOptions(min_length=17), ReportOptions()),  # by backward search and leaps
    (SeedOptions(min_length=17), ReportOptions(counts=True)),
    (SeedOptions(min_length=5), ReportOptions(positions=True)),
    (SeedOptions(min_length=2, min_occ=3), ReportOptions(counts=True)),
    (SeedOptions(kmer=2), ReportOptions(top_k=2, positions=True)),
    (SeedOptions(kmer=3), ReportOptions(min_freq=3)),
]


@pytest.fixture(scope="module")
def whole():
    rng = random.Random(0)
    segments = ["".join(rng.choices("ACGT", k=rng.randint(1, 20))) for _ in range(20)]
    paths = [[(s, rng.random() < 0.1) for s in range(20) if rng.random() < 0.8] for _ in range(6)]
    tuning = Tuning(window=4, spacing=8, leaf_length=4, fanout=2, scan_block=4)
    reads = ["".join(segments[first : first + 5]) for first in range(0, 20, 5)]
    batch = ReadBatch(
        ByteStrings.of([b"r"] * 4), ByteStrings.of(read.encode() for read in reads), 0
    )
    return Case(Graph(segments, paths), "position", False, tuning, (3,)).store(), batch


def answers(store, batch):
    index, text = Index(store, "index"), []
    for seeding, report in QUERIES:
        matches, chunks = seed_batch(index, batch, seeding, report, skips_ranks=True)
        for seeds in chunks:
            text.append(text_of(index, batch, seeds, matches.rows(seeds, report), report))
            if report.counts:
                text += (found.tobytes() for found in islice(matches.occurrences(seeds), 2))
    statistics = Matches(index, batch.sequences, 1).statistics(0, len(batch.sequences.data))
    return b"".join(text) + statistics.tobytes()


@pytest.mark.parametrize("seed", range(4))
def test_any_content_gives_an_answer_or_our_error(whole, seed):
    store, batch = whole
    rng = np.random.default_rng(seed)
    expected, noticed = answers(store, batch), 0
    for name, array in store.arrays.items():
        broken = MemoryStore()
        broken.attributes, broken.arrays = store.attributes, store.arrays | {name: array.copy()}
        # Sparing both ends gets the damage past the checks on opening.
        inside = broken.arrays[name].view(np.uint8)[16 : -24 if name == "rlbwt/rows" else -2]
        hit = rng.random(len(inside)) < (0.02, 0.3, 1, 1)[seed]
        inside[hit] = rng.integers(0, 256, hit.sum()) if seed < 2 else (0, 255)[seed - 2]
        with suppress(DataError):
            noticed += answers(broken, batch) != expected
    assert noticed > 10  # so the damage did reach the kernels


def test_an_array_of_another_size_or_type_is_refused(whole):
    store, _ = whole
    for name, array in store.arrays.items():
        for wrong in (array.astype(np.float32), array[:0]):
            if len(wrong) == 0 and name in ("graph/names/data",):
                continue  # any size is possible
            broken = MemoryStore()
            broken.attributes, broken.arrays = store.attributes, store.arrays | {name: wrong}
            with pytest.raises(DataError, match="damaged"):
                paths = Index(broken, "index").paths
                _ = paths.contigs, paths.samples  # these are checked when they are first used


def test_leaps_beside_the_older_filter_are_refused(whole):
    store, mixed = whole[0], MemoryStore()
    parameters = dict(store.attributes["parameters"])
    del parameters["filter_hashes"]
    mixed.attributes, mixed.arrays = store.attributes | {"parameters": parameters}, store.arrays
    with pytest.raises(DataError, match="leaps/table"):
        Index(mixed, "index")
