"""What follows the last member of a compressed file, or is missing there."""

import gzip
import random

import pytest
from text_forms import COMPRESSIONS, bgzf_block, bgzip, flip_byte, zstd

from wheelermap_cli.errors import DataError
from wheelermap_cli.files.source import open_source

TEXT = bytes(random.Random(2).choices(b"ACGT\n", k=50_000)) + b"\n"
FORMS = ["gzip", "bgzip", "bz2", "xz", "zstd"]
PACKED = {form: COMPRESSIONS[form](TEXT) for form in FORMS}
UNENDED = PACKED["bgzip"].removesuffix(bgzf_block(b""))


@pytest.fixture
def content_of(tmp_path):
    def read(data, piece=1 << 20):
        (tmp_path / "input").write_bytes(data)
        with open_source(tmp_path / "input") as source:
            return b"".join(fetch() for fetch in source.pieces(piece))

    return read


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "other", [b"\n", b"a note", bytes(3) + random.Random(3).randbytes(300_000)], ids=len
)
def test_other_bytes_at_the_end_are_counted(content_of, caplog, form, other):
    assert content_of(PACKED[form] + other) == TEXT
    (warning,) = caplog.messages
    assert f"input: ignored {len(other):,} other bytes" in warning


@pytest.mark.parametrize("form", FORMS)
def test_a_later_member_with_a_damaged_start_is_refused(content_of, form):
    packed = PACKED[form]
    flipped = [flip_byte(packed, place) for place in range(3)]
    for damaged in [*flipped, b"xyz" + packed[3:], bytes(40) + packed[40:], packed[:2]]:
        with pytest.raises(DataError, match=r"cut|corrupt"):
            content_of(packed + damaged)


@pytest.mark.parametrize("later", FORMS)
@pytest.mark.parametrize("form", FORMS)
def test_a_member_after_other_bytes_is_refused(content_of, form, later):
    with pytest.raises(DataError, match="between its members"):
        content_of(PACKED[form] + b"a note of some length\n" + PACKED[later])


def test_members_of_two_compressions_are_refused(content_of):
    with pytest.raises(DataError, match="differ in compression"):
        content_of(PACKED["gzip"] + PACKED["zstd"])


def test_bgzip_text_may_lack_its_end_block(content_of, caplog):
    assert content_of(PACKED["bgzip"] + UNENDED + gzip.compress(b"A")) == TEXT * 2 + b"A"
    assert not caplog.messages
    assert content_of(UNENDED * 2) == TEXT * 2
    (warning,) = caplog.messages
    assert "input: lacks bgzip's end block" in warning


@pytest.mark.parametrize("data", [UNENDED[:-1], UNENDED + b"\x1f", UNENDED + bytes(99)], ids=len)
def test_but_it_must_end_on_a_whole_block(content_of, data):
    with pytest.raises(DataError, match=r"cut|corrupt"):
        content_of(data)


@pytest.mark.parametrize("piece", [1, 5000, 70_000])
def test_pieces_may_be_smaller_than_a_block(content_of, piece):
    assert content_of(bgzip(TEXT * 5, 60_000), piece) == TEXT * 5


def test_zstd_with_a_long_window(content_of):
    frame = zstd.compress(TEXT, options={zstd.CompressionParameter.content_size_flag: 0})
    two_gibibytes = bytes([(31 - 10) << 3])  # the window descriptor of `zstd --long=31`
    frame = frame[:5] + two_gibibytes + frame[6:]
    with pytest.raises(zstd.ZstdError, match="too much memory"):
        zstd.decompress(frame)
    assert content_of(frame) == TEXT
