"""A folder of shards, and their merged parts, equal the result of one index of the whole graph."""

import gzip
import json
from functools import cache, partial

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from sharding import DATA, Comparison, cut_small, reverse_complement, text_of

READS = DATA / "reads.fq"
INPUTS = {
    **{kind: ("graph.gfa", {"tag": kind}) for kind in ("position", "node", "sample", "path")},
    "label": ("genomes.fa", {"labels": DATA / "features.bed"}),
}
REPORTS = [
    "",
    "--counts",
    "--summary",
    "--top-k 2",
    "--min-freq 3",  # the indexes have a Triple array for this one
    "--min-freq 4",
    "--min-freq 3 --top-k 3",
    "--max-tags 3",
    "--max-tags 9 --summary",
    "--max-occ 30 --counts",
]
GAF_REPORTS = ["--format gaf", "--format gaf --top-k 2 --mapq 7", "--format gaf --min-freq 3"]


def reports_for(kind):
    return REPORTS + (GAF_REPORTS if kind in ("position", "node") else [])


@pytest.fixture(scope="module")
def example(run, tmp_path_factory):
    @cache
    def sharded(kind):
        graph, tagging = INPUTS[kind]
        folder = tmp_path_factory.mktemp(kind)
        return Comparison(run, folder, DATA / graph, 3, **tagging)

    return sharded


@pytest.fixture(scope="module")
def few_reads(tmp_path_factory):
    """Some reads, and short intervals of them that nest, repeat and occur in several shards."""
    folder, lines = tmp_path_factory.mktemp("reads"), READS.read_text().splitlines(True)[:32]
    (folder / "reads.fq").write_text("".join(lines))
    spans = [(0, 4), (0, 6), (0, 6), (0, 30), (2, 5), (40, 47), (41, 100)]
    rows = (f"{line[1:].split()[0]}\t{a}\t{b}\n" for line in lines[::4] for a, b in spans)
    (folder / "spans.bed").write_text("".join(rows))
    return folder / "reads.fq", folder / "spans.bed"


@pytest.mark.parametrize("kind", INPUTS)
@pytest.mark.parametrize("seeds", ["mems", "kmers", "intervals"])
def test_every_mode_on_the_example(example, few_reads, kind, seeds):
    reads, spans = few_reads
    choice = {"mems": ["-l", 5], "kmers": ["--kmer", 6], "intervals": ["--intervals", spans]}[seeds]
    rare = ["--min-occ 20", "--min-occ 20 --min-freq 3"]
    for report in reports_for(kind) + rare:
        lines = example(kind).check(reads, *choice, *report.split())
        # Few seeds have few paths, or occur often in one.
        assert lines > 1 or (kind == "path" and "--m" in report), report


@pytest.mark.parametrize(("kind", "paths"), [("position", None), ("sample", "HG00[4-6]")])
def test_a_public_graph(run, tmp_path, public_data, kind, paths):
    graph = public_data / "micb-kir3dl1.gfa.gz"
    sharded = Comparison(run, tmp_path, graph, 2, tag=kind, include=paths)
    assert len(sharded.indexes) == 2
    assert sharded.check(public_data / "HG003.fq.gz", "--summary") > 10_000
    lines = text_of(public_data / "HG003.fq.gz").splitlines(True)
    (reads := tmp_path / "reads.fq").write_text("".join(lines[:20] + lines[-20:]))
    for report in reports_for(kind):
        assert sharded.check(reads, "-l", 7, *report.split()) > 1, report
    assert sharded.check(reads, "--kmer", 8, "--min-occ", 20, "--top-k", 3) > 1


@pytest.fixture
def small_pieces(monkeypatch):
    cut_small(monkeypatch, 23)


@pytest.mark.parametrize("kind", ["position", "sample"])
@pytest.mark.parametrize(
    "options", ["-l 4 --counts", "--kmer 6 --max-tags 5 --min-freq 7", "--kmer 3 --top-k 30"]
)
def test_seeds_that_span_records_and_batches(example, few_reads, small_pieces, kind, options):
    assert example(kind).check(few_reads[0], *options.split()) > 1


def test_threads_and_the_order_of_parts_change_nothing(example, few_reads, small_pieces, tmp_path):
    sharded, options = example("position"), (few_reads[0], "--kmer", 6, "--top-k", 2)
    parts, threaded = sharded.parts(*options), sharded.parts(*options, "-t", 3, into=tmp_path)
    assert [part.read_bytes() for part in parts] == [part.read_bytes() for part in threaded]
    assert sharded.succeed("merge", *parts) == sharded.succeed("merge", *parts[::-1], "-t", 3)


@st.composite
def cases(draw):
    """Components of few letters, so that they share much, with samples that recur among them."""
    dna = partial(st.text, draw(st.sampled_from(["AC", "ACGT", "AACCGTN"])), min_size=1)
    lines, haplotypes = ["S\talways\tA", "P\tlast\talways+\t*"], []
    for component in range(draw(st.integers(1, 4))):
        segments = draw(st.lists(dna(max_size=8), min_size=1, max_size=4))
        lines += [f"S\t{component}_{n}\t{bases}" for n, bases in enumerate(segments)]
        step = st.tuples(st.integers(0, len(segments) - 1), st.sampled_from("><"))
        for walk in draw(st.lists(st.lists(step, min_size=1, max_size=5), min_size=1, max_size=3)):
            steps = "".join(f"{arrow}{component}_{n}" for n, arrow in walk)
            sample = draw(st.sampled_from("xyz"))
            lines.append(f"W\t{sample}\t{len(haplotypes)}\tc\t*\t*\t{steps}")
            haplotypes.append(
                "".join(
                    segments[n] if a == ">" else reverse_complement(segments[n]) for n, a in walk
                )
            )
    pieces = st.lists(st.sampled_from(haplotypes) | dna(max_size=5), min_size=1, max_size=3)
    reads = ["".join(read) for read in draw(st.lists(pieces, min_size=1, max_size=4))]
    spans = [
        (number, start, draw(st.integers(start + 1, min(len(read), start + 5))))
        for number, read in enumerate(reads)
        for start in draw(st.lists(st.integers(0, len(read) - 1), max_size=6))
    ]
    return lines, reads, spans


@settings(max_examples=settings().max_examples // 3, phases=[Phase.generate])
@given(cases(), st.integers(2, 4), st.booleans(), st.randoms(use_true_random=True))
def test_random_graphs(run, tmp_path_factory, case, most, forward_only, random):
    lines, reads, spans = case
    folder, kind = tmp_path_factory.mktemp("case"), random.choice(list(INPUTS)[:4])
    (graph := folder / "graph.gfa").write_text("\n".join(lines) + "\n")
    (fasta := folder / "reads.fa").write_text("".join(f">{n}\n{r}\n" for n, r in enumerate(reads)))
    (bed := folder / "spans.bed").write_text("".join(f"{n}\t{a}\t{b}\n" for n, a, b in spans))
    sharded = Comparison(run, folder, graph, most, forward_only, tag=kind)
    for seeds in (
        ["-l", random.randint(1, 4)],
        ["-l", random.randint(1, 4), "--min-occ", random.randint(2, 9)],
        ["--kmer", random.randint(1, 4), "--min-occ", random.randint(1, 5)],
        ["--intervals", bed, "--min-occ", random.randint(1, 5)],
    ):
        for report in random.sample(reports_for(kind), 2):
            sharded.check(fasta, *seeds, *report.split())


def test_an_unsharded_index_is_its_own_only_shard(example, tmp_path):
    sharded, part = example("position"), tmp_path / "only.part"
    sharded.succeed("query", sharded.whole, READS, "--counts", "--partial", "-o", part)
    expected = sharded.succeed("query", sharded.whole, READS, "--counts")
    assert sharded.succeed("merge", part) == expected


def test_the_statistics_are_the_whole_graphs(example, tmp_path):
    sharded, options = example("sample"), (READS, "-l", 6, "--max-tags", 4)
    sharded.succeed("query", sharded.whole, *options, "--stats", tmp_path / "whole.json")
    sharded.succeed("merge", *sharded.parts(*options), "--stats", tmp_path / "merged.json")
    whole, merged = (json.loads((tmp_path / f"{n}.json").read_text()) for n in ("whole", "merged"))
    for key in ("reads", "reads_with_seed", "seeds", "seeds_with_one_tag", "histograms"):
        assert merged[key] == whole[key]


def test_compressed_output_without_a_header_and_a_piped_part(run, example, tmp_path):
    first, *others = parts = example("node").parts(READS)
    output = tmp_path / "seeds.tsv.gz"
    result = run("merge", "-", *others, "--no-header", "-o", output, stdin=first.read_bytes())
    assert result.returncode == 0
    rows = run("merge", *parts).stdout.partition("\n")[2]
    assert rows and gzip.decompress(output.read_bytes()).decode() == rows


def test_no_reads_give_only_the_header(example, tmp_path):
    (empty := tmp_path / "empty.fq").touch()
    assert example("position").check(empty) == 1
