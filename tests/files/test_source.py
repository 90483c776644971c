import gzip
import os
import random
import threading

import pytest
from text_forms import COMPRESSIONS, bgzf_block, bgzip, flip_byte, zstd

from wheelermap_cli.bundle import create_bundle
from wheelermap_cli.errors import DataError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.source import open_source

TEXT = bytes(random.Random(1).choices(b"ACGT\n", k=150_000))


@pytest.fixture
def content_of(tmp_path):
    def read(data, name="input.txt"):
        (tmp_path / name).write_bytes(data)
        with open_source(tmp_path / name) as source:
            return source.read()

    return read


@pytest.mark.parametrize("form", COMPRESSIONS)
def test_compression_is_known_by_content(content_of, form):
    assert content_of(COMPRESSIONS[form](TEXT)) == TEXT
    assert content_of(COMPRESSIONS[form](b"")) == b""


def test_odd_but_whole_streams(content_of):
    assert content_of(TEXT, "plain.gz") == TEXT
    assert content_of(gzip.compress(bgzip(TEXT))) == TEXT
    assert content_of(bgzip(TEXT) + gzip.compress(b"A")) == TEXT + b"A"
    assert content_of(COMPRESSIONS["xz"](TEXT) + bytes(8)) == TEXT
    assert content_of(b"\x50\x2a\x4d\x18\x01\0\0\0x" + zstd.compress(TEXT)) == TEXT


@pytest.mark.parametrize("form", COMPRESSIONS)
def test_cut_and_corrupt_streams_are_refused(content_of, form):
    packed = COMPRESSIONS[form](TEXT)
    size = len(packed)
    cut = [packed[:end] for end in (12, size // 3, size - 1)]
    corrupt = [flip_byte(packed, size // 4), flip_byte(packed, size * 3 // 4)]
    for damaged in cut + corrupt:
        with pytest.raises(DataError, match=r"input\.txt: the .* stream is (cut|corrupt)"):
            content_of(damaged)


def test_bgzip_cut_between_blocks_inside_a_line_is_refused(content_of):
    assert not TEXT.endswith(b"\n")
    with pytest.raises(DataError, match="end block"):
        content_of(bgzip(TEXT).removesuffix(bgzf_block(b"")))


@pytest.mark.parametrize("compress", [bytes, gzip.compress, zstd.compress])
def test_a_pipe_that_starts_with_a_trickle(tmp_path, compress):
    os.mkfifo(pipe := tmp_path / "pipe")

    def write():
        data = compress(TEXT)
        with pipe.open("wb", buffering=0) as file:
            for place in range(10):
                file.write(data[place : place + 1])
            file.write(data[10:])

    threading.Thread(target=write, daemon=True).start()
    with open_source(pipe) as source:
        assert source.read() == TEXT


def test_the_head_is_not_consumed(tmp_path):
    (path := tmp_path / "marked").write_bytes(gzip.compress(b"\xef\xbb\xbf" + TEXT))
    buffer = bytearray(100_000)
    with open_source(path) as source:
        assert source.head == TEXT[:65536]
        assert source.read(5) == TEXT[:5]
        assert source.readinto(buffer) == len(buffer)
        assert buffer + source.read(10**6) == TEXT[5:]
        assert source.read(1) == b""


def test_lines_are_numbered_trimmed_and_bounded(tmp_path):
    (path := tmp_path / "lines").write_bytes(b"a b \r\n\n c\nmuch too long\n")
    with open_source(path) as source:
        lines = source.lines(8)
        assert [next(lines), next(lines)] == [(1, b"a b"), (3, b"c")]
        with pytest.raises(DataError, match="line 4: longer than 8"):
            next(lines)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_wide_text_is_named(content_of, encoding):
    with pytest.raises(DataError, match="UTF-16"):
        content_of(">read\nACGT\n".encode(encoding))


@pytest.mark.parametrize("text", [b">r\rACGT\r", b">r\rACGT\r\n"])
def test_cr_only_line_ends_are_named(content_of, text):
    with pytest.raises(DataError, match="CR-only"):
        content_of(text)


@pytest.mark.parametrize(
    ("name", "cause"), [("absent", "no such file"), (".", "is a directory"), ("b", "is an index")]
)
def test_what_is_not_a_file(tmp_path, name, cause):
    with create_bundle(tmp_path / "b", "index"):
        pass
    with pytest.raises(DataError, match=cause) as error, open_source(tmp_path / name):
        pass
    assert str(error.value).startswith(f"{tmp_path / name}: ")


@pytest.mark.parametrize(
    ("head", "kind"),
    [
        (b"\n@read\nACGT\n+\nIIII\n", sniff.FASTQ),
        (b"@HD\tcomment\nACGT\n+\nIIII\n", sniff.FASTQ),
        (b">read\nACGT\n", sniff.FASTA),
        (b">" + b"x" * 255 + b"mustard\nACGT\n", sniff.FASTA),
        (b"@HD\tVN:1.6\n", sniff.SAM),
        (b"S\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tIIII\n", sniff.SAM),
        (b"BAM\x01\0\0", sniff.BAM),
        (b"CRAM\x03\0", sniff.CRAM),
        (b"# a graph\nH\tVN:Z:1.1\n", sniff.GFA),
        (b"S\t1\tACGT\n", sniff.GFA),
        (b"H\tVN:Z:2.0\n", sniff.GFA2),
        (b"GBZ \x01\0\0\0", sniff.GBZ),
        (b"\x76\x80\xbd\xba\x04\0", sniff.ODGI),
        (b"read\t0\t10\n", sniff.BED),
        (b"<!DOCTYPE HTML>\n<html>", "an HTML page"),
        (b"\x01\x02\x03", sniff.BINARY),
        (b"Dear reader,\n", None),
        (b"", None),
    ],
)
def test_describe(head, kind):
    assert sniff.describe(head) == kind


def test_describe_gives_up_quickly_on_many_comments():
    assert sniff.describe(b"# # \n \n" * 9000) is None
