"""Whatever the graph and the read, a record spells the read along links that haplotypes use."""

import random

from hypothesis import given, settings
from hypothesis import strategies as st
from mapping_cases import Mapped, batch_of, fragment, mates_of, sequenced, spelled, tangled_graph
from naive_map import reverse_complement
from plain_alignment import columns_of, runs_of
from small_maps import graphs, tunings

from wheelermap_cli.mapping import mapper
from wheelermap_cli.mapping.pairs.fragments import FragmentModel
from wheelermap_cli.output.alignments.formats import Sam
from wheelermap_cli.query.reference.contigs import reference_contigs

seeds = st.integers(0, 2**32)


def check_sam(mapped, reads, fragments, path):
    """Returns how many records lie on the path."""
    reference, batch = spelled(mapped.graph, mapped.graph.paths[path]), batch_of(reads)
    sam = Sam(
        mapped.mapper,
        reference_contigs(mapped.mapper.source.indexes, [f"sample{path // 2}#{path % 2}"]),
    )
    text, _ = sam.render(batch, mapped.mapper.map(batch.sequences, fragments), fragments)
    records = [line.split("\t") for line in bytes(text).decode().splitlines()]
    primaries = [(int(r[1]), r[9].strip("*")) for r in records if not int(r[1]) & 0x800]
    assert reads == [reverse_complement(seq) if flag & 0x10 else seq for flag, seq in primaries]
    placed = [fields for fields in records if not int(fields[1]) & 0x4]
    for fields in placed:
        runs, query, start = runs_of(fields[5]), fields[9], int(fields[3]) - 1
        before, after = (length * (kind == "S") for length, kind in (runs[0], runs[-1]))
        cigar = "".join(f"{length}{kind}" for length, kind in runs if kind in "MID")
        span = sum(length for length, kind in runs if kind in "MD")
        columns = columns_of(cigar, query[before : len(query) - after], reference[start:][:span])
        assert fields[11] == f"NM:i:{len(columns) - columns.count('=')}"
    return len(placed)


@settings(max_examples=25)
@given(graphs(), tunings, st.integers(1, 6), seeds)
def test_on_tiny_awkward_graphs(graph, tuning, min_length, seed):
    rng, mapped = random.Random(seed), Mapped(graph, min_length, tuning)
    pieces = [fragment(rng, graph, rng.randint(0, 90)) for _ in range(30)]
    reads = [sequenced(rng, piece + rng.choice(["", *pieces]), 0.02) for piece in pieces]
    for fragments in (None, FragmentModel(40, 10)):
        mapped.records(reads + pieces, fragments)
        check_sam(mapped, reads + pieces, fragments, 0)
    for piece, records in zip(pieces, mapped.records(pieces), strict=True):
        if len(piece) >= min_length and "N" not in piece:
            assert (records[0].start, records[0].cigar) == (0, f"{len(piece)}=")


@settings(max_examples=12)
@given(seeds, st.sampled_from([20, 120]), st.sampled_from([0.002, 0.03]))
def test_on_graphs_with_cycles_inversions_and_n(seed, spacing, error_rate):
    rng = random.Random(seed)
    graph = tangled_graph(rng, 3000 // spacing, spacing=spacing)
    unseen = graph.paths.pop(0)
    mapped, donor = Mapped(graph), spelled(graph, unseen)
    pieces = [mate for _ in range(15) for mate in mates_of(fragment(rng, graph, 300))]
    pieces += [donor[start : start + 150] for start in range(0, 1200, 120)]
    pieces += [donor, reverse_complement(donor), pieces[0] + pieces[5], donor[:400] + donor[900:]]
    reads = [sequenced(rng, piece, error_rate) for piece in pieces]
    for fragments in (None, FragmentModel(300, 30)):
        assert sum(map(bool, mapped.records(reads, fragments))) > 0.8 * len(reads)
        assert check_sam(mapped, reads, fragments, seed % len(graph.paths)) > 0.6 * len(reads)


def test_polishing_keeps_records_true_and_saves_edits_where_variants_are_dense(monkeypatch):
    rng = random.Random(1)
    graph = tangled_graph(rng, 100, haplotypes=6, spacing=20)
    reads = [sequenced(rng, fragment(rng, graph, size), 0.04) for size in [60, 150, 900] * 40]
    mapped = Mapped(graph)

    def edits_and_clips():
        firsts = [records[0] for records in mapped.records(reads) if records]
        return sum(map(len, reads)) + sum(r.edits - (r.end - r.start) for r in firsts)

    polished = edits_and_clips()
    monkeypatch.setattr(mapper, "polished", lambda haplotypes, shards, sequences, found: found)
    assert polished < 0.95 * edits_and_clips()
