"""Pairs, qualities and threads: the same batches from every form of the same reads."""

import gzip
import random
import threading
from types import SimpleNamespace

import pytest
from bam_writer import bam, bam_record
from hypothesis import given
from hypothesis import strategies as st
from text_forms import bgzip, flip_byte

from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files import compression, source
from wheelermap_cli.reads import mates, parsing
from wheelermap_cli.reads.batch import NO_QUALITY, Read, ReadBatch, ReadRules, ReadRun
from wheelermap_cli.reads.reader import Carried, read_batches


def random_reads(count, seed):
    chance = random.Random(seed)
    return [
        (b"r%d" % n, bytes(chance.choices(b"ACGT", k=k)), bytes(chance.choices(b"@+>I#", k=k)))
        for n, k in enumerate(chance.choices([1, 30, 151, 3000], [5, 20, 74, 1], k=count))
    ]


def fastq(reads):
    return b"".join(b"@%b c\n%b\n+\n%b\n" % read for read in reads)


def renamed(reads, suffix):
    return [(name + suffix, *rest) for name, *rest in reads]


def alternating(firsts, seconds):
    return [read for pair in zip(firsts, seconds, strict=True) for read in pair]


FIRSTS, SECONDS = random_reads(1500, 1), random_reads(1500, 2)
FORMS = {
    "FASTQ": fastq,
    "CRLF": lambda reads: fastq(reads).replace(b"\n", b"\r\n"),
    "blank lines": lambda reads: fastq(reads).replace(b"\n", b"\n\n"),
    "gzip": lambda reads: gzip.compress(fastq(reads), 1),
    "BGZF": lambda reads: bgzip(fastq(reads), 3000),
    "BAM": lambda reads: bam((bam_record(*read) for read in reads), 3000),
    "SAM": lambda reads: b"".join(b"%b\t4\t*\t0\t0\t*\t*\t0\t0\t%b\t%b\n" % read for read in reads),
}


@pytest.fixture
def batches_of(tmp_path, monkeypatch):
    """Each batch's first number and reads, from files a, b and c."""
    monkeypatch.setattr(parsing, "SHARED_PIECE_SIZE", 7000)
    monkeypatch.chdir(tmp_path)

    def read(*contents, batch_bases=5000, qualities=True, **options):
        paths = list("abc"[: len(contents)])
        for path, content in zip(paths, contents, strict=True):
            (tmp_path / path).write_bytes(content)
        batches = read_batches(paths, batch_bases=batch_bases, qualities=qualities, **options)
        return [(batch.first_number, reads_in(batch)) for batch in batches]

    return read


def reads_in(batch):
    starts, scores = batch.sequences.starts, batch.qualities
    assert starts[0] == 0 and starts[-1] == len(batch.sequences.data)
    return [
        (name, bases, None if scores is None else bytes(scores[starts[n] : starts[n + 1]]))
        for n, (name, bases) in enumerate(zip(batch.names, batch.sequences, strict=True))
    ]


def slow_batches(reads, paired, batch_bases=5000):
    batches, cost = [], batch_bases
    for number, read in enumerate(reads):
        if cost >= batch_bases and not (paired and number % 2):
            batches.append((number, []))
            cost = 0
        batches[-1][1].append(read)
        cost += max(len(read[1]), 16) + (0 if paired else len(read[0]))
    return batches


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("form", FORMS)
def test_batches_depend_on_the_reads_alone(batches_of, form, threads):
    assert batches_of(FORMS[form](FIRSTS), threads=threads) == slow_batches(FIRSTS, paired=False)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("suffixes", [(b"", b""), (b"/1", b"/2")])
def test_mates_from_two_files_or_one(batches_of, caplog, suffixes, threads):
    pairs = alternating(renamed(FIRSTS, b"/1"), renamed(SECONDS, b"/2"))
    expected = slow_batches(pairs, paired=True)
    firsts, seconds = renamed(FIRSTS, suffixes[0]), renamed(SECONDS, suffixes[1])
    for files in ([fastq(firsts), bgzip(fastq(seconds))], [fastq(alternating(firsts, seconds))]):
        assert batches_of(*files, paired=True, threads=threads) == expected
    assert not caplog.text


def test_mates_by_their_flags(batches_of):
    records = [bam_record(b"m", b"AC", b"5I", 0x45), bam_record(b"m", b"AAG", b"#5I", 0x95)]
    expected = [(b"m/1", b"AC", b"5I"), (b"m/2", b"CTT", b"I5#")]
    assert batches_of(bam(records), paired=True, batch_bases=1) == [(0, expected)]


def named(names):
    return fastq((name.encode(), b"A", b"I") for name in names.split())


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (["x y z", "x z z"], "b: read 2 is z, but in a it is y"),
        (["x/2", "x/1"], "b: read 1 is x/1, but in a it is x/2"),
        (["x/1", "x/1"], "b: read 1 is x/1, but in a it is x/1"),
        (["x/1", "y/2"], "b: read 1 is y/2"),
        (["x", "xx"], "b: read 1 is xx"),
        (["x y z", "x y"], "b: ends after 2 reads, but a has more"),
        (["", "x"], "a: ends after 0 reads, but b has more"),
    ],
)
@pytest.mark.parametrize("batch_bases", [1, 1000])
def test_what_is_not_pairs(batches_of, files, message, batch_bases):
    with pytest.raises(DataError, match=message):
        batches_of(*map(named, files), paired=True, batch_bases=batch_bases)


def slow_pairs(names):
    """Mates share a name, and the first two such reads are a pair."""
    if len(names) > 1 and names[0] == names[1]:
        return [f"{names[0]}/1", f"{names[0]}/2", *slow_pairs(names[2:])]
    return [names[0], "", *slow_pairs(names[1:])] if names else []


@given(
    st.lists(st.sampled_from(["a a", "a a", "bb bb", "a", "c"]), max_size=12),
    st.integers(1, 4),
    st.booleans(),
)
def test_lone_reads_are_found_however_the_file_is_cut(groups, size, keeps_tags):
    names, rules = " ".join(groups).split(), ReadRules(9, 9, keeps_tags=keeps_tags)
    reads = [Read(name.encode(), b"A" * n, b"", b"t" * n, 1) for n, name in enumerate(names, 1)]
    runs = (ReadRun.of(reads[at : at + size], rules) for at in range(0, len(reads), size))
    expected, file = slow_pairs(names), SimpleNamespace(name="file", warnings=[])
    if 2 * expected.count("") > len(names):
        with pytest.raises(DataError, match=r"most reads have no mate.*samtools collate"):
            list(mates.side_by_side(file, runs))
        return
    run = ReadRun.joined([ReadRun.of([], rules), *mates.side_by_side(file, runs)])
    batch = mates.as_pairs(["file"], [ReadBatch(run.names, run.sequences, 0)])
    assert [name.decode() for name in batch.names] == expected
    assert list(mates.without_stand_ins(batch).sequences) == [read.bases for read in reads]
    assert list(map(len, run.tags)) == list(map(len, run.sequences)) * keeps_tags
    assert [int(line.split()[0]) for line in file.warnings] == [expected.count("")] * (
        "" in expected
    )


def test_a_numbered_read_that_lost_its_mate_takes_no_other(batches_of):
    found = batches_of(named("s.1 s.2 s.2 s.3.1 s.3.2"), paired=True, batch_bases=1)
    assert [(first, [read[0] for read in reads]) for first, reads in found] == [
        (0, [b"s.1"]),
        (1, [b"s.2/1", b"s.2/2"]),
        (3, [b"s.3/1", b"s.3/2"]),
    ]


def test_a_sorted_file_is_refused_before_its_end(batches_of, monkeypatch):
    monkeypatch.setattr(mates, "_READS_TO_JUDGE", 4)
    with pytest.raises(DataError, match=r"such as 'a'.*samtools collate"):
        batches_of(named("a b c d" + " x" * 20), paired=True)
    with pytest.raises(DataError, match="'y/2' comes before its first mate"):
        batches_of(named("x/1 x/2 y/2 y/1"), paired=True)


@pytest.mark.parametrize("form", ["FASTQ", "CRLF", "BAM"])
def test_tags_stay_with_their_reads_on_threads(tmp_path, monkeypatch, form):
    monkeypatch.setattr(parsing, "SHARED_PIECE_SIZE", 700)
    tags = [b"xxZ%b\0" % name for name, *_ in FIRSTS]
    if form == "BAM":
        text = bam(bam_record(*read, tags=own) for read, own in zip(FIRSTS, tags, strict=True))
    else:
        text = FORMS[form]((b"r xx:Z:" + name, *rest) for name, *rest in FIRSTS).replace(b" c", b"")
    (path := tmp_path / "reads").write_bytes(text)
    batches = read_batches([path], batch_bases=5000, tags=Carried(True, True), threads=3)
    assert [own for batch in batches for own in batch.tags] == tags


def test_each_gzip_file_inflates_on_a_thread_of_its_own(batches_of, monkeypatch):
    threads, unpack = {}, compression._Members._unpack

    def noted(members, size):
        threads[members] = threading.current_thread()
        return unpack(members, size)

    monkeypatch.setattr(compression._Members, "_unpack", noted)
    batches_of(*[gzip.compress(fastq(FIRSTS), 1)] * 2, paired=True, threads=2)
    assert len({*threads.values(), threading.current_thread()}) == 3


def test_three_files_are_not_pairs(batches_of):
    with pytest.raises(OptionError, match="not 3 files"):
        batches_of(b"", b"", b"", paired=True)


@pytest.mark.parametrize(
    ("files", "warnings"),
    [(["m n", "m n", "m n"], 1), (["m m n n"], 1), (["m/1 n/1", "m/2 n/2"], 0), (["m", "n"], 0)],
)
def test_mates_of_one_name_bring_a_warning(batches_of, caplog, files, warnings):
    batches_of(*map(named, files))
    assert caplog.text.count("--paired") == warnings


def test_reads_without_qualities(batches_of):
    assert batches_of(b">m\nAC\n") == [(0, [(b"m", b"AC", None)])]
    assert batches_of(bam([bam_record(b"m", b"AC")])) == [(0, [(b"m", b"AC", None)])]
    assert batches_of(named("m"), qualities=False) == [(0, [(b"m", b"A", None)])]
    mixed = [(b"m/1", b"AC", bytes([NO_QUALITY] * 2)), (b"m/2", b"A", b"I")]
    assert batches_of(b">m\nAC\n", named("m"), paired=True) == [(0, mixed)]


def test_wrapped_qualities_are_joined_and_kept_ones_are_checked(batches_of):
    assert batches_of(b"@m\nAC\nG\n+\n@+ \n#\n") == [(0, [(b"m", b"ACG", b"@+#")])]
    with pytest.raises(DataError, match=r"line 8, record 2 .* expected qualities"):
        batches_of(fastq([FIRSTS[0], (b"m", b"A" * 21, b"I" * 10 + b"\t" + b"I" * 10)]))


@pytest.mark.parametrize("compress", [bytes, bgzip])
def test_the_first_fault_is_named_by_line_and_record_on_threads(batches_of, compress):
    text = fastq([*FIRSTS[:1200], (b"bad", b"ACGT", b"II"), *FIRSTS[:500], (b"worse", b"1", b"I")])
    with pytest.raises(DataError, match=r"a: line 4804, record 1201 \(bad\): 4 bases but 2"):
        batches_of(compress(text)[:-1], threads=3)


@pytest.mark.parametrize("compress", [bgzip, gzip.compress])
@pytest.mark.parametrize("size", [999, 70_000])
def test_workers_read_a_compressed_file_ahead(batches_of, monkeypatch, compress, size):
    monkeypatch.setattr(source, "_READ_AHEAD", size)
    reads = FIRSTS + SECONDS
    packed = compress(fastq(reads))
    assert len(packed) > 3 << 16  # more than the look at its start takes
    assert batches_of(packed, threads=3) == slow_batches(reads, paired=False)
    with pytest.raises(DataError, match="cut short"):
        batches_of(packed[:-100], threads=3)


def test_a_corrupt_block_is_refused_on_threads(batches_of):
    packed = bgzip(fastq(FIRSTS))
    with pytest.raises(DataError, match=r"a: after record \d+: the gzip stream is corrupt"):
        batches_of(flip_byte(packed, len(packed) * 2 // 3), threads=3)
