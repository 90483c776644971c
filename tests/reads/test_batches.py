"""Pairs, qualities and threads: the same batches from every form of the same reads."""

import gzip
import random

import pytest
from bam_writer import bam, bam_record
from text_forms import bgzip, flip_byte

from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files import source
from wheelermap_cli.reads import parsing
from wheelermap_cli.reads.batch import NO_QUALITY
from wheelermap_cli.reads.reader import read_batches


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
    mates = alternating(renamed(FIRSTS, b"/1"), renamed(SECONDS, b"/2"))
    expected = slow_batches(mates, paired=True)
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
