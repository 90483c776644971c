"""GBZ files: each must mean what its GFA does, or be refused in one line."""

import gzip
import tempfile
from pathlib import Path
from typing import NamedTuple

import pytest
from gbz_writer import GENERIC, NO_PHASE, words, write_gbz
from hypothesis import given, settings
from hypothesis import strategies as st
from reading import read, refusal, split_pangenome
from spelling import TAG_KINDS, arrows, gfa, mutations, signs, spell, spell_gfa, texts

from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.graphs.gbz import reader as gbz_reader
from wheelermap_cli.shards.split import split_evenly
from wheelermap_cli.tagging.extract import open_paths, read_pangenome
from wheelermap_cli.tagging.store import load_tags

NODES = {1: "ACG", 2: "u", 3: "TN", 4: "CC", 5: "G"}
SEGMENTS = {"left": 1, "right": 3, "island": 4, "unused": 5}
PATHS = [
    ((GENERIC, NO_PHASE, "a#1#c", 0), [(1, 0), (2, 0), (3, 0), (3, 0)]),
    (("ref", 0, "c", 9), [(3, 1), (2, 1), (1, 1)]),
    (("b", 2, "d", 0), [(4, 0)]),
]
TEXTS = [("a#1#c", "ACGTTNTN"), ("ref#0#c[9]", "NAACGT"), ("b#2#d", "CC")]
SMALL = write_gbz(NODES, PATHS, SEGMENTS, references="gone ref")
PIECES = [
    b"",
    *(bytes([n]) for n in (0, 1, 2, 3, 9, 64, 127, 128, 255)),
    words(2**63),
    words(2**40),
]
versions = pytest.mark.parametrize("version", [1, 2, 3])


class Example(NamedTuple):
    gbz: bytes
    gfa: str
    nodes_gfa: str


def as_gfa(sequences, paths):
    lines = [f"S {name} {sequence}" for name, sequence in sequences.items()]
    for (sample, phase, contig, start), steps in paths:
        steps = [(str(name), reverse) for name, reverse in steps]
        if sample == GENERIC:
            lines.append(f"P {contig}{f'[{start}]' if start else ''} {signs(steps)} *")
        else:
            lines.append(f"W {sample} {phase} {contig} {start} * {arrows(steps)}")
    return gfa(*lines)


@st.composite
def examples(draw):
    """Graphs with cycles, inversions, unused segments and several components, chopped or not."""
    sequences = draw(st.lists(st.text("ACGTNRu", min_size=1, max_size=5), min_size=1, max_size=8))
    sequences.insert(draw(st.integers(0, len(sequences))), "GATC")
    chop = draw(st.sampled_from([None, 1, 2]))
    nodes, chopped, following = {}, {}, 1 if chop else draw(st.sampled_from([1, 70, 2**40]))
    for number, sequence in enumerate(sequences):
        pieces = [sequence[at : at + (chop or 9)] for at in range(0, len(sequence), chop or 9)]
        ids = range(following, following + len(pieces))
        nodes |= zip(ids, pieces, strict=True)
        chopped[f"s{number}" if chop else following] = ids
        following = ids.stop + (0 if chop else draw(st.integers(0, 2)))
    names, paths = list(chopped), []
    for number in range(draw(st.integers(0, 6))):
        near = names[draw(st.integers(0, len(names) - 1)) :][:3]
        steps = draw(st.lists(st.tuples(st.sampled_from(near), st.booleans()), min_size=1))
        sample = draw(st.sampled_from([GENERIC, "x", "y"]))
        paths.append(((sample, number % 3, f"z#{number}", draw(st.sampled_from([0, 7]))), steps))
    paths.append((("x", 1, "last", 0), [(names[sequences.index("GATC")], False)]))
    on_nodes = [
        (name, [(n, back) for own, back in steps for n in chopped[own][:: -1 if back else 1]])
        for name, steps in paths
    ]
    segments = {name: ids.start for name, ids in chopped.items()} if chop else None
    return Example(
        write_gbz(nodes, on_nodes, segments, draw(st.integers(1, 3))),
        as_gfa(dict(zip(names, sequences, strict=True)), paths),
        as_gfa(nodes, on_nodes),
    )


@versions
def test_a_small_graph_by_hand(version):
    gbz = write_gbz(NODES, PATHS, SEGMENTS, version, "gone ref")
    pangenome, on_nodes = read(gzip.compress(gbz)), read(gbz, node_ids=True)
    assert texts(pangenome) == texts(on_nodes) == TEXTS
    assert list(pangenome.segment_names) == [b"left", b"right", b"island"]
    assert list(on_nodes.segment_names) == [b"1", b"2", b"3", b"4"]
    assert (pangenome.node_ids, on_nodes.node_ids) == (False, True)
    assert (pangenome.hides_node_ids, on_nodes.hides_node_ids) == (True, False)
    assert list(pangenome.samples()) == [b"a", b"ref", b"b"]
    assert pangenome.reference_samples == ("ref",)


@given(examples(), st.sampled_from(TAG_KINDS), st.sampled_from([1, 6, 512]))
def test_any_graph_spells_what_its_gfa_does(example, tag, long_record):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(gbz_reader, "LONG_RECORD", long_record)
        patch.setattr(gbz_reader, "_MOVES_AT_ONCE", long_record)
        assert spell(read(example.gbz, tag=tag)) == spell_gfa(example.gfa, tag)
        assert spell(read(example.gbz, tag=tag, node_ids=True)) == spell_gfa(example.nodes_gfa, tag)


@given(examples(), st.sampled_from(TAG_KINDS), st.integers(1, 4), st.sampled_from([None, "^[yz]"]))
def test_shards_and_filters_are_those_of_the_gfa(example, tag, most, exclude):
    def described(shards):
        return [
            (spell(s), list(s.labels), list(s.segment_names), list(s.samples())) for s in shards
        ]

    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "graph")).write_bytes(example.gbz)
        split = split_evenly(open_paths(file, tag=tag, exclude=exclude), most)
    expected = split_pangenome(read(example.gfa, tag=tag, exclude=exclude), most)
    assert described(map(split.pangenome, split.shards)) == described(expected)


def test_only_the_paths_of_one_shard_are_decoded_at_a_time(run, tmp_path, monkeypatch):
    followed = []

    def watched(kernel):
        def create(records, paths, *rest):
            followed.append((kernel.__name__, paths.tolist()))
            return kernel(records, paths, *rest)

        return create

    monkeypatch.setattr(gbz_reader, "Surveyor", watched(gbz_reader.Surveyor))
    monkeypatch.setattr(gbz_reader, "StepWriter", watched(gbz_reader.StepWriter))
    run("split", "-", "-n", 2, "--exclude", "^a", "--node-ids", "-o", tmp_path, stdin=SMALL)
    assert followed == [("Surveyor", [1, 2]), ("StepWriter", [1]), ("StepWriter", [2])]
    shards = [load_tags(shard) for shard in sorted(tmp_path.iterdir())]
    assert [path for shard in shards for path in texts(shard)] == TEXTS[1:]
    assert all(shard.node_ids and shard.reference_samples == ("ref",) for shard in shards)


def test_the_digest_tells_splits_apart(tmp_path):
    def digest(content=SMALL, **options):
        (tmp_path / "graph").write_bytes(content)
        return split_evenly(open_paths(tmp_path / "graph", **options), 2).shards[0].graph

    other_base = write_gbz(NODES | {4: "CA"}, PATHS, SEGMENTS, references="gone ref")
    other_walk = write_gbz(NODES, [*PATHS[:2], (PATHS[2][0], [(4, 1)])], SEGMENTS, 1, "gone ref")
    digests = [digest(), digest(node_ids=True), digest(tag="node"), digest(exclude="^a")]
    digests += [digest(other_base), digest(other_walk)]
    assert len(set(digests)) == 6 and digest() == digests[0]


@pytest.mark.parametrize("edges", [2, 128, 129, 254, 255, 256, 300])
def test_records_with_many_edges_and_long_runs(edges):
    nodes = {node: "ACGT"[node % 4] for node in range(1, edges + 2)}
    targets = [*range(2, edges + 2), *[2] * 260]
    paths = [(("s", n, "c", 0), [(1, 0), (target, 0)]) for n, target in enumerate(targets)]
    assert spell(read(write_gbz(nodes, paths))) == spell_gfa(as_gfa(nodes, paths))


@pytest.mark.parametrize(
    ("named", "names"),
    [
        (None, ["0", "1", "2"]),
        (6, ["0", "1", "2"]),
        (1, ["0#0#0", "1#0#1[9]", "2#2#2"]),
        (3, ["0", "ref#0#1[9]", "b#2#2"]),
    ],
)
def test_numbers_stand_in_for_missing_names(named, names):
    assert [name for name, _ in texts(read(write_gbz(NODES, PATHS, named=named)))] == names


def test_an_empty_path_is_skipped_with_a_warning(caplog):
    assert texts(read(write_gbz(NODES, [(("e", 0, "c", 0), []), *PATHS]))) == TEXTS
    assert "path 'e#0#c' is empty" in caplog.text


@pytest.mark.parametrize(
    ("paths", "options"),
    [([], {}), ([(("e", 0, "c", 0), [])], {}), (PATHS, {"include": "x"}), (PATHS[2:], {})],
)
def test_haplotype_paths_with_bases_are_needed(paths, options):
    assert "haplotype paths" in refusal(write_gbz(NODES | {4: "N"}, paths), **options)


def test_node_ids_are_for_a_gbz():
    with pytest.raises(OptionError, match="--node-ids is for GBZ"):
        read(gfa("S 1 A", "P p 1+ *"), node_ids=True)


@pytest.mark.parametrize("steps", [[(1, 0)], [(2, 0), (3, 0)], [(1, 0), (3, 0)], [(1, 0), (2, 1)]])
def test_a_path_through_part_of_a_segment_needs_node_ids(steps):
    gbz = write_gbz(NODES, [*PATHS, (("part", 0, "c", 0), steps)], SEGMENTS)
    assert "midway" in refusal(gbz) and "--node-ids" in refusal(gbz)
    assert len(texts(read(gbz, node_ids=True))) == 4


@pytest.mark.parametrize(
    ("records", "cause"),
    [
        ({8: ([(8, 0)], [(0, 1)])}, "overlap or leave a gap"),  # would circle for ever
        ({8: ([(8, 1)], [(0, 1)])}, "entered and left unequally"),
        ({8: ([(10, 0)], [(0, 1)])}, "a node that does not exist"),
        ({8: ([(0, 0)], [(0, 2**40)])}, "too many visits"),
        ({8: ([(0, 2**63)], [(0, 1)])}, "a broken number"),
        ({8: ([(0, 0)] * 255, [(255, 1)])}, "an edge that its record lacks"),
        ({h: ([(0, 0), (h, 1)], [(0, 1), (1, 2**31)]) for h in (8, 9)}, "as the header says"),
    ],
)
def test_inconsistent_records_are_refused(records, cause):
    assert cause in refusal(write_gbz(NODES, PATHS, tamper=lambda own: own.update(records)))


def test_visits_that_lie_on_no_path_are_refused():
    def skip_the_loop(records):
        records[2][1].reverse()

    looping = [(("s", 0, "c", 0), [(1, 0), (1, 0)])]
    assert "not as long as the header" in refusal(write_gbz(NODES, looping, tamper=skip_the_loop))


def test_a_path_must_end_where_its_reverse_starts():
    def swap_reverses(records):
        records[0][1][1::2] = records[0][1][1::2][::-1]

    paths = [(("s", node, "c", 0), [(node, 0)]) for node in (1, 2)]
    assert "differs from its reverse" in refusal(write_gbz(NODES, paths, tamper=swap_reverses))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (write_gbz(NODES | {2: ""}, PATHS), "a node on a path has no sequence"),
        (write_gbz(NODES | {2: "7"}, PATHS), "something other than letters"),
        (write_gbz(NODES, PATHS, {"a\tb": 1, "c": 3, "d": 4, "e": 5}), "holds a tab"),
        (write_gbz(NODES, PATHS, {"": 1, "c": 3, "d": 4, "e": 5}), "name is empty"),
        (write_gbz(NODES, PATHS, {"late": 2}), "do not cover the nodes"),
        (write_gbz(NODES, [(("a\nb", 0, "c", 0), [(1, 0)])]), "holds a tab or a line end"),
        (SMALL + bytes(8), "other bytes follow"),
        (SMALL.replace(b"GBZ \1", b"GBZ \4"), "unknown version 4; upgrade"),
        (SMALL.replace(b"7k7k\5", b"7k7k\7"), "GBWT has the unknown version 7"),
        (SMALL[:8] + words(1) + SMALL[16:], "unknown flags"),
    ],
    ids=range(10),
)
def test_other_faults_are_named(content, cause):
    assert cause in refusal(content)


@versions
def test_every_cut_is_refused(version):
    whole = write_gbz(NODES, PATHS, SEGMENTS, version)
    for end in range(4, len(whole), 5):
        assert "the GBZ is cut" in refusal(whole[:end])


@st.composite
def changed_records(draw):
    """Files whose blocks are sound, so that the fault reaches the records' checks."""

    def tamper(records):
        for _ in range(draw(st.integers(1, 2))):
            edges, runs = records[draw(st.sampled_from(sorted(records)))]
            at = draw(st.integers(0, len(runs) - 1))
            if draw(st.booleans()):
                runs[at] = draw(st.integers(0, len(edges) - 1)), draw(st.integers(1, 3))
            else:
                edges[runs[at][0]] = draw(st.integers(0, 11)), draw(st.integers(0, 3))
                edges.sort()

    return write_gbz(NODES, PATHS, SEGMENTS, tamper=tamper)


def check_result_or_one_line(content, node_ids):
    try:
        pangenome = read(content, node_ids=node_ids and content.startswith(b"GBZ "))
    except DataError as error:
        assert "input: " in str(error) and str(error).isprintable()
    else:
        assert all(walks for _, walks in spell(pangenome))


@settings(max_examples=2 * settings().max_examples)
@given(examples().flatmap(lambda it: mutations(it.gbz, PIECES)) | changed_records(), st.booleans())
def test_a_mutated_file_gives_a_result_or_one_line(content, node_ids):
    check_result_or_one_line(content, node_ids)


@pytest.mark.parametrize("version", [1, 3])
def test_so_does_a_flipped_bit_in_any_word(version):
    whole = write_gbz(NODES, PATHS, SEGMENTS, version)
    for word in range(0, len(whole), 8):
        for bit in (word % 7, word * 5 // 8 % 64):
            flipped = words(int.from_bytes(whole[word : word + 8], "little") ^ 1 << bit)
            check_result_or_one_line(whole[:word] + flipped + whole[word + 8 :], False)


def walks_by_name(pangenome):
    starts, names = pangenome.segment_starts, pangenome.segment_names
    segments = [
        (name, pangenome.bases[starts[n] : starts[n + 1]].tobytes()) for n, name in enumerate(names)
    ]
    steps = [(*segments[step >> 1], step & 1) for step in pangenome.steps.tolist()]
    bounds = pangenome.walk_starts
    paths = zip(pangenome.path_names, pangenome.samples(), bounds, bounds[1:], strict=False)
    return {name: (sample, steps[start:end]) for name, sample, start, end in paths}


def test_public_files_equal_their_gfa(public_data):
    files = [file for file in (public_data / "gbz").glob("*.gbz") if "medium" not in file.name]
    compared = 0
    for file in files:
        stem = file.name.rsplit(".", 2)[0].removesuffix(".chop32")
        for node_ids, pattern in [(False, f"{stem}.gfa*"), (True, f"{stem}.nodes.gfa*")]:
            for text in [*file.parent.glob(pattern), *public_data.glob(pattern)]:
                found, expected = read_pangenome(file, node_ids=node_ids), read_pangenome(text)
                assert walks_by_name(found) == walks_by_name(expected), (file, text)
                assert found.reference_samples == expected.reference_samples, (file, text)
                compared += 1
    assert (len(files), compared) == (18, 24)
