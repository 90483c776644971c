"""What `merge` and `query --partial` refuse."""

import gzip
import io
import os
from contextlib import ExitStack

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sharding import DATA, Sharded

from wheelermap_cli.files.source import Source
from wheelermap_cli.jobs import query as query_job
from wheelermap_cli.query import matching
from wheelermap_cli.shards.parts.records import MAGIC, Kind, RecordReader, pack_record

GRAPH, READS = DATA / "graph.gfa", DATA / "reads.fq"


@pytest.fixture(scope="module")
def sharded(run, tmp_path_factory):
    return Sharded(run, tmp_path_factory.mktemp("shards"), GRAPH, 2, "node")


@pytest.fixture
def parts(sharded, tmp_path):
    return sharded.parts(READS, into=tmp_path)


@pytest.fixture
def refusal(run, tmp_path):
    """The one line that `merge` fails with, having left an older result as it was."""

    def merge(*arguments, status=1, output="seeds"):
        (old := tmp_path / output).write_text("older")
        before = set(tmp_path.iterdir())
        result = run("merge", *arguments, "-o", old, "--stats", tmp_path / "stats.json")
        assert (result.returncode, old.read_text()) == (status, "older")
        assert set(tmp_path.iterdir()) == before
        (line,) = result.stderr.splitlines()
        return line

    return merge


def records_of(part):
    reader, records = RecordReader(Source("part", io.BytesIO(part.read_bytes()))), []
    while not records or records[-1][0] != Kind.END:
        records.append((reader.kind, reader.take(reader.kind, len(reader.columns))))
    return records


def write_records(part, records):
    part.write_bytes(MAGIC + b"".join(pack_record(*record) for record in records))


def test_a_missing_part(refusal, parts):
    assert refusal(parts[0]).endswith("is one of 2 parts; missing are those of shards: 1")
    assert refusal(parts[1]).endswith("shards: 0")
    assert "no such file" in refusal(parts[0], "absent.part")


def test_a_repeated_part(refusal, parts):
    assert "repeats shard 1" in refusal(*parts, parts[1])
    assert "repeats shard 0" in refusal(parts[0], parts[0])
    assert "only once" in refusal("-", "-", status=2)


@pytest.mark.parametrize("unpack", [bytes, gzip.decompress])
def test_a_cut_part(refusal, parts, unpack):
    whole = unpack(parts[1].read_bytes())
    for size in (0, *range(10, len(whole), len(whole) // 12), len(whole) - 1):
        parts[1].write_bytes(whole[:size])
        assert "1.part" in (line := refusal(*parts)) and "cut short" in line


def test_a_changed_byte(refusal, parts):
    whole = gzip.decompress(parts[0].read_bytes())
    for place in [len(MAGIC) + 5, *range(len(MAGIC), len(whole), len(whole) // 30)]:
        parts[0].write_bytes(whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1 :])
        assert "0.part: is damaged" in refusal(*parts)


def test_a_lost_or_doubled_record(refusal, parts):
    records = records_of(parts[1])
    for number in range(len(records)):
        for copies in (0, 2):
            write_records(
                parts[1], records[:number] + [records[number]] * copies + records[number + 1 :]
            )
            assert "1.part" in refusal(*parts)


@pytest.fixture(scope="module")
def all_kinds_of_part(run, sharded, tmp_path_factory):
    samples = Sharded(run, tmp_path_factory.mktemp("samples"), GRAPH, 2, "sample")
    queries = [
        (sharded, "--top-k 2"),
        (samples, "--top-k 2"),
        (sharded, "--format paf"),
        (sharded, "--tag sample --paths [AB] --top-k 2"),
    ]
    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setattr(matching, "CHUNK", 700)  # so that seeds span records
        return [
            [records_of(part) for part in one.parts(READS, *options.split())]
            for one, options in queries
        ]


@settings(max_examples=2 * settings().max_examples)
@given(st.randoms(use_true_random=True))
def test_wrong_columns_under_good_checksums_never_crash(
    run, all_kinds_of_part, tmp_path_factory, random
):
    both = [list(records) for records in random.choice(all_kinds_of_part)]
    records = random.choice(both)
    number = random.randrange(len(records))
    kind, columns = records[number][0], list(records[number][1])
    which = random.randrange(len(columns))
    values = columns[which].tolist()
    place = random.randint(0, len(values))
    new = random.choice([[], [0], [1], [57], [300], [2**31], [2**47], [2**63 - 1], [1, 1]])
    columns[which] = np.array(values[:place] + new + values[place + 1 :], np.int64)
    records[number] = kind, columns
    paths = [tmp_path_factory.getbasetemp() / f"mutated{number}.part" for number in (0, 1)]
    for path, own in zip(paths, both, strict=True):
        write_records(path, own)
    result = run("merge", *paths, "-q")
    assert (result.returncode, len(result.stderr.splitlines())) in [(0, 0), (1, 1)]


def test_files_of_other_kinds(refusal, sharded, parts):
    assert "seems to be FASTQ reads, not a part" in refusal(READS)
    assert "is an index" in refusal(sharded.whole)
    parts[0].write_bytes(b"wheelermap part 2\n")
    assert "another version" in refusal(*parts)


@pytest.mark.parametrize(
    ("splitting", "building", "cause"),
    [
        ("--tag node -n 3", "", "another split"),
        ("--tag position -n 2", "", "another split"),
        ("--tag node -n 2 --exclude sampleD", "", "another graph"),
        ("--tag node -n 2", "--forward-only", "differ in `build --forward-only`"),
    ],
)
def test_a_part_of_another_index(refusal, sharded, parts, tmp_path, splitting, building, cause):
    sharded.succeed("split", GRAPH, *splitting.split(), "-o", tmp_path)
    sharded.succeed("build", tmp_path / "shard-001.zarr", *building.split(), "-o", tmp_path / "i")
    sharded.succeed("query", tmp_path / "i", READS, "--partial", "-o", parts[1])
    assert cause in refusal(*parts)


@pytest.mark.parametrize(
    "option",
    [
        "--min-length=20",
        "--kmer=19",
        "--max-tags=3",
        "--max-occ=3",
        "--tag=path",
        "--top-k=1",
        "--min-freq=2",
        "--counts",
        "--summary",
        "--format=gaf",
    ],
)
def test_a_part_with_another_option(refusal, sharded, parts, option):
    sharded.succeed("query", sharded.indexes[1], READS, option, "--partial", "-o", parts[1])
    assert refusal(*parts).endswith(f"differ in {option.partition('=')[0]}")


@pytest.mark.parametrize(
    ("common", "option"),
    [("--kmer=9", "--min-occ"), ("--format=gaf", "--mapq"), ("--format=paf", "--paths")],
)
def test_a_part_with_another_dependent_option(refusal, sharded, tmp_path, common, option):
    other = sharded.parts(READS, common, option, 2, into=tmp_path)[1]
    assert refusal(sharded.parts(READS, common)[0], other).endswith(f"differ in {option}")


def test_a_part_with_other_intervals(refusal, sharded, tmp_path):
    (bed := tmp_path / "spans.bed").write_text("read1\t0\t30\n")
    first = sharded.parts(READS, "--intervals", bed)[0]
    bed.write_text("read1\t0\t31\n")
    second = sharded.parts(READS, "--intervals", bed, into=tmp_path)[1]
    assert refusal(first, second).endswith("differ in --intervals")


@pytest.mark.parametrize("shard", [0, 1])
@pytest.mark.parametrize("other", [">a\nAC\n>b\nGA\n", ">a\nAC\n>c\nGT\n", ">a\nAC\n", ""])
def test_a_part_of_other_reads(refusal, sharded, tmp_path, monkeypatch, shard, other):
    monkeypatch.setattr(query_job, "BATCH_BASES", 1)
    (reads := tmp_path / "reads.fa").write_text(">a\nAC\n>b\nGT\n")
    parts = sharded.parts(reads, into=tmp_path)
    reads.write_text(other)
    sharded.succeed("query", sharded.indexes[shard], reads, "--partial", "-o", parts[shard])
    assert "its reads differ" in refusal(*parts)


def test_the_outputs_name_must_suit_the_parts(refusal, sharded, parts, tmp_path):
    assert "--format gaf" in refusal(*parts, status=2, output="seeds.gaf.gz")
    parts = sharded.parts(READS, "--format", "gaf")
    assert "--format tsv" in refusal(*parts, status=2, output="seeds.tsv")
    sharded.succeed("merge", *parts, "-o", tmp_path / "seeds.gaf")
    assert "\tcs:Z::" in (tmp_path / "seeds.gaf").read_text().splitlines()[0]


def test_frequent_mems_are_refused_with_the_reason(run, sharded, tmp_path):
    result = run(
        "query", sharded.indexes[0], READS, "--min-occ", 2, "--partial", "-o", tmp_path / "p"
    )
    assert result.returncode == 2 and "all shards together" in result.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("flag", ["-o", "--stats"])
def test_no_output_replaces_an_input(run, sharded, parts, tmp_path, flag):
    (reads := tmp_path / "reads.fa").write_text(">a\nAC\n")
    (bed := tmp_path / "spans.bed").write_text("a\t0\t1\n")
    (link := tmp_path / "link").hardlink_to(reads)
    query = ("query", sharded.whole, reads, "--intervals", bed)
    inputs = [reads, link, bed, sharded.whole / "zarr.json"]
    for command, target in [*((query, path) for path in inputs), (("merge", *parts), parts[1])]:
        before = target.read_bytes()
        result = run(*command, flag, target)
        assert result.returncode == 2 and "would write over" in result.stderr
        assert target.read_bytes() == before


def test_seeds_and_statistics_go_to_different_places(run, sharded, parts, tmp_path):
    for command in (("query", sharded.whole, READS), ("merge", *parts)):
        for name in (tmp_path / "new", "-"):
            assert run(*command, "-o", name, "--stats", name).returncode == 2
        assert not (tmp_path / "new").exists()
        assert run(*command, "-o", "/dev/null", "--stats", "/dev/null").returncode == 0


def test_a_shard_queried_without_partial_gives_a_warning(run, sharded):
    assert "is one shard" in run("query", sharded.indexes[0], READS).stderr
    assert "warning" not in run("query", sharded.whole, READS).stderr


def test_a_part_is_not_written_to_a_terminal(run, sharded):
    with ExitStack() as stack:
        _, terminal = (stack.enter_context(os.fdopen(end, "wb")) for end in os.openpty())
        name = os.ttyname(terminal.fileno())
        result = run("query", sharded.whole, READS, "--partial", "-o", name)
    assert result.returncode == 2 and "not for a terminal" in result.stderr
