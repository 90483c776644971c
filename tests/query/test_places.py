"""PAF, `--tag` and `Match.occurrences` equal a plain scan: on an index, a folder and parts."""

import json
import tarfile
from collections import Counter
from functools import partial
from itertools import groupby

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from plain_places import PlainPlaces
from plain_scan import reads_of
from sharding import DATA, Comparison, cut_small

from wheelermap_cli import WheelerMap
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.query import places, tallies
from wheelermap_cli.query.matching import Matches
from wheelermap_cli.query.options import ReportOptions
from wheelermap_cli.query.seeding import resolve

GRAPH, READS = DATA / "graph.gfa", DATA / "reads.fq"


@st.composite
def graphs(draw):
    """With cycles, inversions, N and jumps, and contigs with fragments in several components."""
    dna = partial(st.text, draw(st.sampled_from(["AC", "ACGT", "AACCGTN", "AT"])), min_size=1)
    lines = ["S\talways\tA", "P\tx#1#c\talways+\t*"]
    for component in range(draw(st.integers(1, 3))):
        segments = draw(st.lists(dna(max_size=6), min_size=1, max_size=3))
        lines += [f"S\t{component}_{n}\t{bases}" for n, bases in enumerate(segments)]
        step = st.tuples(st.integers(0, len(segments) - 1), st.booleans(), st.sampled_from(",,,;"))
        for walk in draw(st.lists(st.lists(step, min_size=1, max_size=5), min_size=1, max_size=3)):
            sample, start = draw(st.sampled_from("xyz")), draw(st.sampled_from([0, 3, 40, 10**17]))
            start += 100 * len(lines)  # pieces may not overlap
            end = start + sum(len(segments[n]) for n, _, _ in walk)
            span = draw(st.sampled_from([None, "", "[{}]", "[{}-{}]", ":{}-{}"]))
            if span is None:
                steps = "".join(f"{'><'[reverse]}{component}_{n}" for n, reverse, _ in walk)
                lines.append(f"W\t{sample}\t1\tc\t{start}\t{end}\t{steps}")
            else:
                steps = "".join(f"{component}_{n}{'+-'[back]}{link}" for n, back, link in walk)
                name = f"c{span.format(start, end)}" if span else f"whole{len(lines)}"
                lines.append(f"P\t{sample}#1#{name}\t{steps[:-1]}\t*")
    return "\n".join(lines) + "\n"


def seeds_in(tsv):
    rows = (line.split("\t") for line in tsv.splitlines()[1:])
    return [(read, int(start), int(end)) for read, start, end, *_ in rows]


def assert_same_paf(text, expected):
    """The seeds are in order, and each one's records in any."""
    by_seed = partial(groupby, key=lambda line: line.split("\t")[:4])
    found = [sorted(lines) for _, lines in by_seed(text.splitlines())]
    assert found == [sorted(lines) for _, lines in by_seed(expected)]


def expected_rows(seed, counts, report):
    head = "\t".join(map(str, (*seed, len(counts))))
    if report == "--summary":
        return [f"{head}\t{counts.total()}"]
    ranked = sorted(counts, key=lambda tag: (-counts[tag], tag))
    if report in ("--counts", "--top-k=2"):
        shown = ranked[: 2 if report == "--top-k=2" else None]
        return [f"{head}\t{tag}\t{counts[tag]}\t{counts.total()}" for tag in shown]
    if report == "--max-tags=2":
        return [f"{head}\t{tag}" for tag in ranked if len(counts) <= 2]
    return [f"{head}\t{tag}" for tag in ranked if counts[tag] >= 2]


@settings(max_examples=settings().max_examples // 2, phases=[Phase.generate])
@given(graphs(), st.booleans(), st.randoms(use_true_random=True))
def test_random_graphs(run, tmp_path_factory, gfa, forward_only, random):
    folder = tmp_path_factory.mktemp("case")
    (graph := folder / "graph.gfa").write_text(gfa)
    plain = PlainPlaces(graph)
    reads = {
        f"r{n}": "".join(random.choice(plain.pieces).letters[:9] for _ in range(2))
        for n in range(2)
    }
    (fasta := folder / "reads.fa").write_text("".join(f">{n}\n{r}\n" for n, r in reads.items()))
    (bed := folder / "spans.bed").write_text("r0\t0\t1\nr0\t0\t1\nr0\t0\t2\nr1\t1\t2\n")
    kind = random.choice(["position", "node"])
    sharded = Comparison(run, folder, graph, 3, forward_only, tag=kind)
    choices = [
        ["-l", 2],
        ["-l", 1, "--min-occ", 3],
        ["--kmer", 2, "--min-occ", 2],
        ["--intervals", bed],
    ]
    for choice in random.sample(choices, 2):
        paths, max_occ = random.choice(["", "^x", "[xy]#"]), random.choice([3, 8, 1000])
        options = [fasta, *choice, "--max-occ", max_occ, *(["--paths", paths] if paths else [])]
        found = [
            ((name, i, j), plain.occurrences(reads[name][i:j], paths, forward_only))
            for name, i, j in seeds_in(
                sharded.succeed("query", sharded.whole, fasta, *choice, "--summary")
            )
        ]
        found = [(seed, own) for seed, own in found if 0 < len(own) <= max_occ]
        tag = random.choice(["sample", "path"])
        report = random.choice(
            ["--summary", "--counts", "--top-k=2", "--max-tags=2", "--min-freq=2"]
        )
        records, rows, order = [], [], list if report == "--top-k=2" else sorted
        for (name, i, j), own in found:
            records += plain.paf(name, reads[name], i, j, own)
            rows += expected_rows((name, i, j), Counter(getattr(o[0], tag) for o in own), report)
        with pytest.MonkeyPatch.context() as monkeypatch:
            cut_small(monkeypatch, random.choice([2, 7, 1000]))
            for query in (sharded.pooled, partial(sharded.succeed, "query", sharded.whole)):
                assert_same_paf(query(*options, "--format", "paf"), records)
                table = query(*options, "--tag", tag, report).splitlines()[1:]
                assert order(table) == order(rows)
    for name in (sharded.whole, "folder"):
        match = WheelerMap(sharded.open(name).indexes).match(reads["r0"])
        for j in range(1, len(match) + 1):
            own = plain.occurrences(reads["r0"][:j], forward_only=forward_only)
            assert match.occurrences(0, j) == sorted((p.contig, *place) for p, *place in own)


def test_real_reads_on_a_public_graph(run, public_data, tmp_path):
    graph, reads = public_data / "micb-kir3dl1.gfa.gz", reads_of(public_data / "HG003.fq.gz", 10**5)
    reads = dict(list(reads.items())[::500])
    (fasta := tmp_path / "reads.fa").write_text("".join(f">{n}\n{r}\n" for n, r in reads.items()))
    run("build", graph, "--shards", 2, "-o", folder := tmp_path / "folder")
    plain, records = PlainPlaces(graph), []
    for name, i, j in seeds_in(run("query", folder, fasta, "--summary").stdout):
        records += plain.paf(name, reads[name], i, j, plain.occurrences(reads[name][i:j]))
    assert len(records) > 1000
    assert_same_paf(run("query", folder, fasta, "--format", "paf").stdout, records)
    on_reference = [record for record in records if "\tGRCh38#" in record]
    run("query", folder, fasta, "--paths", "^GRCh38#", "-o", tmp_path / "seeds.paf")
    assert on_reference
    assert_same_paf((tmp_path / "seeds.paf").read_text(), on_reference)


@pytest.fixture(scope="module")
def example(run, tmp_path_factory):
    return Comparison(run, tmp_path_factory.mktemp("example"), GRAPH, 3, tag="position")


@pytest.mark.parametrize("tag", ["sample", "path"])
def test_the_rows_are_those_of_an_index_with_that_tag(run, example, tmp_path, tag):
    built = Comparison(run, tmp_path, GRAPH, 1, tag=tag)
    for options in ("", "--counts", "--summary", "-l 6 --min-freq 2", "--max-tags 4 --min-occ 2"):
        own = built.succeed("query", built.whole, READS, *options.split())
        derived = example.succeed("query", example.whole, READS, "--tag", tag, *options.split())
        assert sorted(derived.splitlines()) == sorted(own.splitlines()) and own.count("\n") > 5


def test_a_seed_counts_once_however_many_pieces_it_takes(example, tmp_path, monkeypatch):
    def seeds(*options):
        example.succeed("query", "folder", READS, "-l", 60, *options, "--stats", tmp_path / "stats")
        return json.loads((tmp_path / "stats").read_text())["histograms"]

    expected = seeds()
    cut_small(monkeypatch, 3)
    assert seeds("--format", "paf") == seeds("--format", "gaf") == seeds("--summary") == expected


@pytest.mark.parametrize("report", [{"occurrences": True}, {"tag": "path"}])
@pytest.mark.parametrize("paths", [None, "sample[AB]"])
def test_a_frequent_seed_is_never_held_whole(example, monkeypatch, report, paths):
    cut_small(monkeypatch, 500)
    (index,) = example.open(example.whole).indexes
    matches = Matches(index, ByteStrings.of([b"A"]), 1)
    seeds = resolve(matches, *matches.mems, ReportOptions(summary=True))
    own = places.Places(index, ReportOptions(**report, paths=paths))
    (placed,) = own.place(matches, seeds)
    assert "tag" in report or not isinstance(placed.rows, list)
    sizes = [(len(rows), rows["count"].sum() or len(rows)) for rows in placed.rows]
    assert max(size for size, _ in sizes) <= 500
    assert sum(count for _, count in sizes) == placed.counted[0] > 5000


def test_a_frequent_seed_that_comes_again_is_visited_once(run, tmp_path, monkeypatch):
    units = 2 * tallies.FREQUENT
    (graph := tmp_path / "graph.gfa").write_text(f"S\t1\t{'CATTC' * units}\nP\tx#1#c\t1+\t*\n")
    (reads := tmp_path / "reads.fa").write_text(f">r\n{'CATTC' * 100}\n")
    run("build", graph, "-o", tmp_path / "index")
    visited, occurrences = [], Matches.occurrences
    monkeypatch.setattr(
        Matches, "occurrences", lambda own, seeds: visited.extend(seeds) or occurrences(own, seeds)
    )
    result = run("query", tmp_path / "index", reads, "--kmer", 10, "--tag", "sample", "--counts")
    counts = [units - (1 if start % 5 == 0 else 2) for start in range(491)]
    expected = [f"r\t{i}\t{i + 10}\t1\tx\t{count}\t{count}" for i, count in enumerate(counts)]
    assert result.stdout.splitlines()[1:] == expected
    assert len(visited) == 5


def test_paths_that_match_nothing_are_an_error(run, example):
    parts = example.parts(READS, "--format", "paf", "--paths", "GRCh38")
    result = run("merge", *parts)
    assert (result.returncode, result.stdout) == (1, "")
    assert "no path's name matches --paths GRCh38" in result.stderr


def test_an_index_from_format_1_says_to_rebuild(run, tmp_path):
    with tarfile.open(DATA.parent / "tests/released/format-1.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    assert run("upgrade", tmp_path / "index.zarr", "-o", tmp_path / "new.zarr").returncode == 0
    for name in ("index.zarr", "new.zarr"):
        for option in ("--format=paf", "--tag=sample"):
            result = run("query", tmp_path / name, tmp_path / "reads.fq", option)
            (line,) = result.stderr.splitlines()
            assert result.returncode == 1 and "no path names" in line and "rebuild" in line
    with pytest.raises(ValueError, match="rebuild"):
        WheelerMap.open(tmp_path / "new.zarr").match("N").occurrences(0, 1)
