"""The table of leaps, and the searches through it, against the naive definition."""

import random
from dataclasses import replace
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from naive_map import Graph, reverse_complement
from small_maps import Case, cases, tunings

from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.arrays.checked import Arrays
from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.matching import Matches
from wheelermap_cli.query.options import ReportOptions
from wheelermap_cli.query.records import UNRANKED

ONE_TAG = 1 << 5


def number_of(letters):
    return sum("ACGT".index(letter) << 2 * place for place, letter in enumerate(letters))


def plain_leap(naive, position, landings, longest):
    """The letters back to the previous landing, or none if that is out of reach."""
    for start in range(position - 1, max(position - longest, 0) - 1, -1):
        if naive.text[start] == "$":
            break
        if start in landings:
            return naive.text[start:position]
    return ""


def panel(rng, haplotypes=12):
    """Haplotypes with segments of their own, which differ by SNPs and hold a duplication."""
    genome = rng.choices("ACGT", k=150)
    genome += genome[20:90]
    sites = {rng.randrange(len(genome)): rng.choice("ACGT") for _ in range(10)}
    segments = [
        "".join(sites.get(at, own) if rng.random() < 0.3 else own for at, own in enumerate(genome))
        for _ in range(haplotypes)
    ]
    return Graph(segments, [[(number, False)] for number in range(haplotypes)])


def with_shared_segments(graph):
    """The same haplotypes in blocks, most of which are one segment for all that have them."""
    numbers, paths = {}, []
    for haplotype, letters in enumerate(graph.segments):
        blocks = [
            (at, letters[at : at + 11], at == 99 and haplotype % 2) for at in range(0, 220, 11)
        ]
        paths.append([(numbers.setdefault(block, len(numbers)), False) for block in blocks])
    return Graph([letters for _, letters, _ in numbers], paths)


@given(cases(kinds=["position"], frequencies=[()]), st.sampled_from([24, 1, 3]))
@example(Case(with_shared_segments(panel(random.Random(0))), "position", False, Tuning()), 24)
def test_each_landing_has_its_leap(case, longest):
    case = replace(case, tuning=replace(case.tuning, longest_leap=longest))
    store, naive = case.store(), case.naive()
    k = store.attributes["parameters"]["landing_k"]
    is_landing = np.unpackbits(store.array("leaps/landings"), bitorder="little")
    kmers = {position: naive.suffix(position)[:k] for position in range(len(naive.text))}
    landings = {p for p, kmer in kmers.items() if len(kmer) == k and is_landing[number_of(kmer)]}
    position_at = {naive.ranks[position]: position for position in landings}
    row_ranks = [0, *accumulate(int(row) & 2047 for row in store.array("rlbwt/rows"))]
    letters, moves, places, positions = map(list, Arrays(store, "").table("leaps/table", 4))
    ranks, covered = [row_ranks[place >> 11] + (place & 2047) for place in places], []
    for row, move in enumerate(moves):
        assert positions[row] in (0, position_at[ranks[row]])
        for offset in range(move & 2047):
            covered.append(rank := ranks[row] + offset)
            leap = plain_leap(naive, position_at[rank], landings, longest)
            assert letters[row] & ~ONE_TAG == number_of(leap) << 6 | len(leap)
            if leap:
                target = ranks[move >> 22] + (move >> 11 & 2047) + offset
                assert target == naive.ranks[position_at[rank] - len(leap)]
        sources = [position_at[ranks[row] + offset] for offset in range(move & 2047)]
        tags = [{naive.tags[at - steps] for at in sources} for steps in range(len(leap))]
        assert bool(letters[row] & ONE_TAG) == (set(map(len, tags)) == {1})
    assert covered == sorted(position_at)


def reads_of(rng, graph):
    """Mosaics of two haplotypes, on either strand, with an error now and then."""
    for _ in range(6):
        start, switch = sorted(rng.choices(range(150), k=2))
        read = rng.choice(graph.segments)[start:switch] + rng.choice(graph.segments)[switch:]
        read = "".join(rng.choice("ACGT") if rng.random() < 0.01 else own for own in read)
        yield rng.choice([read, reverse_complement(read)])


def searched(index, reads, min_occ=1, skips_ranks=False):
    sequences = ByteStrings.of(read.encode() for read in reads)
    matches = Matches(index, sequences, 17, skips_ranks=skips_ranks)
    return matches, matches.locate(*matches.frequent_mems(min_occ), exact=True)


@settings(max_examples=settings().max_examples // 2)
@given(st.integers(0, 2**32), tunings, st.sampled_from([1, 1, 2, 5]))
def test_long_matches_keep_their_exact_intervals(seed, tuning, min_occ):
    rng = random.Random(seed)
    graph = panel(rng)
    tuning = replace(tuning, stream_chunk=1 << 16, window=5, spacing=7)
    index, naive = Case(graph, "position", False, tuning).both()
    reads = list(reads_of(rng, graph))
    matches, seeds = searched(index, reads, min_occ)
    matches.count(seeds)
    pieces = [read[start:end] for read in reads for start, end in naive.mems(read, 17, min_occ)]
    assert ["".join(reads)[start:end] for start, end in seeds[["start", "end"]].tolist()] == pieces
    rows = [row for chunk in matches.rows(seeds, ReportOptions()) for row in chunk]
    for number, (seed, piece) in enumerate(zip(seeds, pieces, strict=True)):
        occurrences = naive.occurrences(piece)
        first = min(naive.ranks[position] for position in occurrences) - index.tag_runs.untagged
        assert (seed["low"], seed["high"]) == (first, first + len(occurrences))
        assert seed["position"] in occurrences
        assert seed["rank"] == naive.ranks[seed["position"]]
        tags = [index.tag_names.spell(row["tag"]).decode() for row in rows if row["seed"] == number]
        assert sorted(tags) == sorted(naive.tag_counts(piece))


@settings(max_examples=settings().max_examples // 2)
@given(st.integers(0, 2**32), tunings, st.sampled_from([1, 1, 2, 5]))
def test_seeds_without_ranks_have_their_tags_counts_and_occurrences(seed, tuning, min_occ):
    rng = random.Random(seed)
    graph, kind = panel(rng), rng.choice(["position", "position", "node", "sample"])
    tuning = replace(tuning, stream_chunk=1 << 16, window=5, spacing=7)
    index, naive = Case(with_shared_segments(graph), kind, False, tuning).both()
    reads = list(reads_of(rng, graph))
    matches, seeds = searched(index, reads, min_occ, skips_ranks=True)
    matches.count(seeds)
    pieces = [read[start:end] for read in reads for start, end in naive.mems(read, 17, min_occ)]
    assert ["".join(reads)[start:end] for start, end in seeds[["start", "end"]].tolist()] == pieces
    rows = [row for chunk in matches.rows(seeds, ReportOptions(counts=True)) for row in chunk]
    listed = [row for chunk in matches.occurrences(seeds) for row in chunk]
    for number, piece in enumerate(pieces):
        own = [row for row in rows if row["seed"] == number]
        counts = {index.tag_names.spell(row["tag"]).decode(): row["count"] for row in own}
        assert counts == naive.tag_counts(piece)
        positions = [row["position"] for row in listed if row["seed"] == number]
        assert sorted(positions) == naive.occurrences(piece)


def test_many_seeds_end_within_a_leap_but_only_if_asked():
    rng = random.Random(0)
    graph = panel(rng)
    index, _ = Case(with_shared_segments(graph), "position", False, Tuning()).both()
    reads = [read for _ in range(10) for read in reads_of(rng, graph)]
    assert np.mean(searched(index, reads, skips_ranks=True)[1]["rank"] == UNRANKED) > 0.2
    assert UNRANKED not in searched(index, reads)[1]["rank"]


def test_most_long_seeds_take_their_positions_from_the_leaps():
    """So the search does use them: here they are all wrong by a million."""
    rng = random.Random(0)
    graph = panel(rng)
    store, reads = Case(graph, "position", False, Tuning()).store(), list(reads_of(rng, graph))
    *others, positions = (
        column.read(slice(None)) for column in Arrays(store, "").table("leaps/table", 4)
    )
    IndexWriter(store, False).packed("leaps/table", *others, positions + 10**6)
    _, seeds = searched(Index(store, "index"), reads)
    assert np.mean(seeds["position"] > 10**5) > 0.5


@pytest.mark.parametrize("start", range(0, 64, 9))
def test_reads_are_coded_alike_in_blocks_and_letter_by_letter(start):
    """Any byte may stand anywhere in a block of plain bases."""
    genome = "".join(random.Random(0).choices("ACGT", k=192))
    index = Index(Case(Graph([genome], [[(0, False)]]), "node", False, Tuning()).store(), "index")
    at = 64 + start
    reads = [
        (genome[:16].lower() + genome[16:at]).encode() + bytes([b]) + genome[at + 1 :].encode()
        for b in range(256)
    ]
    starts, ends = Matches(index, ByteStrings.of(reads), 31).mems
    whole = bytes((starts[ends - starts == 192] // 192).tolist())
    assert whole == {"T": b"TUtu"}.get(genome[at], (genome[at] + genome[at].lower()).encode())
