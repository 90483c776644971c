"""FASTQ and FASTA, against a parser that holds all lines at once."""

import gzip
import re
import tracemalloc
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pieces import AsIfThreads, InPieces
from text_forms import HARMLESS_CHANGES

from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.reads import reader as reads_module
from wheelermap_cli.reads._fastx import FastxParser, guess_fasta_start, guess_fastq_start
from wheelermap_cli.reads.batch import ReadRules
from wheelermap_cli.reads.parsing import parsed_runs
from wheelermap_cli.reads.reader import read_batches

READS = [
    (b"first", b"ACGTACGTACGTACGTACGTA"),
    (b"empty", b""),
    ("é读/1".encode(), b"acgunNRY"),
    (b"\xff", b"A"),
    (b"last", b"GATTACA" * 9),
]


def wrap(text, width):
    return b"\n".join(text[start : start + width] for start in range(0, len(text), width))


def fastq(reads, width=10**9, comment=b""):
    return b"".join(
        b"@%b%b\n%b\n+\n%b\n"
        % (name, comment, wrap(bases, width), wrap((b"@+>I" * len(bases))[: len(bases)], width))
        for name, bases in reads
    )


def fasta(reads, width=10**9, comment=b""):
    return b"".join(b">%b%b\n%b\n" % (name, comment, wrap(bases, width)) for name, bases in reads)


def slow_parse(text):
    """The reads of a text, or None if it is malformed."""
    raw_lines = (line.lstrip(b" \t\r\v\f\xef\xbb\xbf").rstrip() for line in text.split(b"\n"))
    lines = [line for line in raw_lines if line]
    marker = lines[0][:1] if lines else b""
    reads = []
    while lines:
        header = lines.pop(0)
        name = re.match(rb"[ \t\v\f]*([^\0- ]+)(\s|\Z)", header[1:])
        if marker not in b"@>" or header[:1] != marker or not name or re.search(b"[\r\0]", header):
            return None
        rows = []
        while lines and lines[0][:1] != (b"+" if marker == b"@" else b">"):
            rows.append(b"".join(lines.pop(0).split()))
        bases = b"".join(rows)
        if not re.fullmatch(rb"[-.*=?A-Za-z]*", bases):
            return None
        if marker == b"@":
            if not lines or re.search(b"[\r\0]", lines.pop(0)):
                return None
            scores = b""
            while lines and len(scores) < len(bases) and (len(rows) > 1 or not scores):
                scores += lines.pop(0)
            if len(scores) != len(bases):
                return None
        reads.append((name[1], bases))
    return reads


def parse_in_pieces(text, piece, threads=1):
    """The reads, or the message of the error, when the parsers get `piece` bytes at a time."""
    guess = guess_fasta_start if text.startswith(b">") else guess_fastq_start
    parser = partial(FastxParser, ReadRules(10**6, 10**6))
    try:
        runs = list(parsed_runs(InPieces(text, piece), parser, guess, AsIfThreads(threads)))
    except DataError as error:
        return str(error)
    return pairs(runs)


def pairs(batches):
    return [pair for batch in batches for pair in zip(batch.names, batch.sequences, strict=True)]


@pytest.fixture
def batches_of(tmp_path):
    def read(data, **options):
        (tmp_path / "reads").write_bytes(data)
        return list(read_batches([tmp_path / "reads"], **options))

    return read


@pytest.mark.parametrize("change", HARMLESS_CHANGES)
@pytest.mark.parametrize("write", [fastq, fasta])
def test_ordinary_forms_read_as_clean(batches_of, write, change):
    for width in (10**9, 20, 3):
        for comment in (b"", b" 1:N:0 @+>", b"\tBC:Z:ACGT"):
            text = HARMLESS_CHANGES[change](write(READS, width, comment))
            assert pairs(batches_of(text)) == READS


@pytest.mark.parametrize("write", [fastq, fasta])
def test_files_joined_with_their_byte_order_marks(batches_of, write):
    assert pairs(batches_of((b"\xef\xbb\xbf" + write(READS)) * 2)) == READS * 2


@pytest.mark.parametrize("text", [b"", b"\n \n", gzip.compress(b"")], ids=["empty", "blank", "gz"])
def test_an_empty_file_has_no_reads(batches_of, text):
    assert batches_of(text) == []


@pytest.mark.parametrize("write", [fastq, fasta])
def test_lines_longer_than_any_buffer(batches_of, write):
    reads = [(b"chromosome", b"ACGTN" * 1_000_000), (b"next", b"A")]
    assert pairs(batches_of(write(reads, comment=b" MM:Z:" + b"1," * 10**6))) == reads


def test_files_come_in_order_and_reads_are_numbered(tmp_path):
    texts = {"a": fastq(READS), "b": b"", "c": gzip.compress(fasta(READS[::-1]))}
    for name, text in texts.items():
        (tmp_path / name).write_bytes(text)
    batches = list(read_batches([tmp_path / name for name in texts], batch_bases=40))
    assert pairs(batches) == READS + READS[::-1]
    assert [(batch.first_number, len(batch)) for batch in batches] == [
        (0, 2), (2, 2), (4, 1), (5, 1), (6, 2), (8, 2)
    ]  # fmt: skip


def test_bad_arguments_are_noticed_before_any_reading(tmp_path):
    (good := tmp_path / "good").write_bytes(fastq(READS))
    with pytest.raises(DataError, match="absent: no such file"):
        read_batches([good, tmp_path / "absent"])
    with pytest.raises(DataError, match="absent: no such file"):
        read_batches([good], reference=tmp_path / "absent")
    with pytest.raises(OptionError, match="only once"):
        read_batches(["-", "-"])


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        (b"@b", r"line 5, record 2 \(b\): the file ends inside"),
        (b"@b\nACGT\n", r"line 6, record 2 \(b\): the file ends inside"),
        (b"@b\nACGT\n+\nII", r"line 8, record 2 \(b\): the file ends inside"),
        (b"b\nACGT\n+\nIIII\n", "line 5, record 2: expected a header that starts with '@'"),
        (b"@b\nACGT\nIIII\n@c\nA\n+\nI\n", r"line 8, record 2 \(b\): expected a '\+' line"),
        (b"@b\nACGT\n+\nII\n@c\nA\n+\nI\n", r"line 8, record 2 \(b\): 4 bases but 2 qualities"),
        (b"@b\nACGT\n+\nIIIII\n", "line 8, .* 4 bases but 5 qualities"),
        (b"@b\nAC1T\n+\nIIII\n", "line 6, .* expected bases, found '1'"),
        (b"@\nA\n+\nI\n", "line 5, .* no name"),
        (b"@b\rA\r+\rI\r", "line 5, .* CR-only"),
        (b"@b\0\nA\n+\nI\n", "line 5, .* control character"),
        (b"@b c\0\0\0c\n" + b"A" * 20 + b"\n+\n" + b"I" * 20 + b"\n", "line 5, .* zero bytes"),
        (b"@" + b"b" * 70_000, "line 5, .* the name is longer"),
    ],
    ids=range(13),
)
def test_bad_fastq_names_the_record(batches_of, ending, message):
    with pytest.raises(DataError, match=f"reads: {message}"):
        batches_of(fastq([(b"a", b"ACGT" * 20)]) + ending)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b">a\nACGT>b\nACGT\n", "line 2, .* found '>'"),
        (b"ACGT\n", "line 1, .* '@' .* or '>'"),
        (b"H\tVN:Z:1.0\nS\t1\tA\n", "seems to be a GFA graph"),
        (b"<html>Not found</html>", "seems to be an HTML page"),
    ],
)
def test_what_is_not_reads(batches_of, text, message):
    with pytest.raises(DataError, match=message):
        batches_of(text)


@pytest.mark.parametrize("write", [fastq, fasta])
def test_the_limit_on_read_length(batches_of, monkeypatch, write):
    monkeypatch.setattr(reads_module, "MAX_READ_LENGTH", 100)
    allowed = [(b"a", b"A" * 100)]
    assert pairs(batches_of(write(allowed * 2))) == allowed * 2
    with pytest.raises(DataError, match=r"record 2 \(b\): the read is longer than 100"):
        batches_of(write([*allowed, (b"b", b"A" * 101)]))


def test_memory_does_not_grow_with_the_input(tmp_path):
    (path := tmp_path / "many").write_bytes(gzip.compress(fastq(READS) * 1000) * 200)
    tracemalloc.start()
    count = sum(map(len, read_batches([path])))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert count == 1_000_000
    assert peak < 16 << 20


@st.composite
def mutated_texts(draw):
    names = st.text("ab@>+é", min_size=1, max_size=4).map(str.encode)
    lengths = st.sampled_from([0, 1, 4, 15, 16, 17, 40])
    reads = draw(st.lists(st.tuples(names, lengths.map(lambda n: (b"ACgtN" * 8)[:n])), max_size=5))
    write = draw(st.sampled_from([fastq, fastq, fasta]))
    text = write(reads, draw(st.sampled_from([99, 99, 16, 3])), draw(st.sampled_from([b"", b" c"])))
    chance = draw(st.randoms(use_true_random=True))
    for _ in range(draw(st.integers(0, 3))):
        line_ends = [found.start() for found in re.finditer(b"\n", text)] or [0]
        place = chance.choice([chance.randint(0, len(text)), chance.choice(line_ends)])
        place += chance.choice([0, 0, 1])
        inserted = bytes(chance.choices(b"\n\n\r \t@+>A`[{\0\xef\xc1", k=chance.randint(0, 2)))
        text = text[:place] + inserted + text[place + chance.choice([0, 0, 1, 1, 5, 999]) :]
    return text


@settings(max_examples=10 * settings().max_examples)
@given(mutated_texts(), st.integers(1, 70), st.integers(1, 200))
def test_mutated_files_give_the_oracles_reads_or_an_error(text, piece, shared_piece):
    whole = parse_in_pieces(text, len(text) + 1)
    found = None if isinstance(whole, str) else whole
    assert found == slow_parse(text)
    assert parse_in_pieces(text, piece) == whole
    assert parse_in_pieces(text, shared_piece, threads=2) == whole
