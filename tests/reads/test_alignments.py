"""SAM, BAM and CRAM."""

import gzip
import os
import random

import pysam
import pytest
from text_forms import HARMLESS_CHANGES, bgzf_block, flip_byte

from wheelermap_cli.errors import DataError
from wheelermap_cli.reads import reader as reads_module
from wheelermap_cli.reads.reader import read_batches

GENOME = "AACCGGTTACGATCGATTTGCA" * 5
HEADER = f"@HD\tVN:1.6\n@SQ\tSN:chr\tLN:{len(GENOME)}\n".encode()


def record(name, flag, bases, cigar=None):
    place = "*\t0\t0\t*" if flag & 4 else f"chr\t1\t60\t{cigar or f'{len(bases)}M'}"
    return f"{name}\t{flag}\t{place}\t*\t0\t0\t{bases}\t*\n".encode()


RECORDS = b"".join(
    [
        record("forward", 0, "AACCGGTT"),
        record("reverse", 16, "AACCGN"),
        record("secondary", 256, "AACC"),
        record("supplementary", 2048, "AACC"),
        record("pair", 1 + 64, "AACCG"),
        record("pair", 1 + 128 + 16, "AACCG"),
        record("unplacé", 4, "GATTACA"),
    ]
)
READS = [
    (b"forward", b"AACCGGTT"),
    (b"reverse", b"NCGGTT"),
    (b"pair/1", b"AACCG"),
    (b"pair/2", b"CGGTT"),
    ("unplacé".encode(), b"GATTACA"),
]


def reads_of(path, **options):
    batches = read_batches([path], batch_bases=50, **options)
    return [pair for batch in batches for pair in zip(batch.names, batch.sequences, strict=True)]


@pytest.fixture
def genome(tmp_path):
    (path := tmp_path / "genome.fa").write_text(f">chr\n{GENOME}\n")
    return path


@pytest.fixture
def convert(tmp_path, genome):
    """Write a SAM text as BAM or CRAM, under a name that does not tell which."""

    def write(text, form):
        (sam := tmp_path / "original.sam").write_bytes(text)
        target = tmp_path / "reads"
        mode, reference = {"BAM": ("wb", None), "CRAM": ("wc", str(genome))}[form]
        with (
            pysam.AlignmentFile(sam, check_sq=False) as source,
            pysam.AlignmentFile(target, mode, template=source, reference_filename=reference) as out,
        ):
            for alignment in source.fetch(until_eof=True):
                out.write(alignment)
        return target

    return write


@pytest.mark.parametrize("change", HARMLESS_CHANGES)
@pytest.mark.parametrize("header", [HEADER, b"@HD\tVN:1.6\n", b""], ids=["SQ", "no SQ", "none"])
def test_sam(tmp_path, header, change):
    (path := tmp_path / "reads").write_bytes(HARMLESS_CHANGES[change](header + RECORDS))
    assert reads_of(path) == READS


def test_sam_names_pass_through_whatever_their_encoding(tmp_path):
    (path := tmp_path / "reads").write_bytes(gzip.compress(b"\xe9" + record("x y", 4, "ACGU")))
    assert reads_of(path) == [(b"\xe9x", b"ACGT")]


@pytest.mark.parametrize("form", ["BAM", "CRAM"])
def test_binary_forms(convert, genome, form):
    assert reads_of(convert(HEADER + RECORDS, form), reference=genome) == READS
    assert reads_of(convert(HEADER, form), reference=genome) == []
    unaligned = convert(b"@HD\tVN:1.6\n" + record("a", 4, "ACGT"), form)
    assert reads_of(unaligned) == [(b"a", b"ACGT")]


@pytest.mark.parametrize("bad", [b"cut\t4\t*\t0", record("r", 4, "ACGT").replace(b"*\n", b"II\n")])
def test_bad_sam_names_the_line(tmp_path, bad):
    (path := tmp_path / "reads").write_bytes(HEADER + RECORDS + bad)
    with pytest.raises(DataError, match="reads: line 10: not a SAM record"):
        reads_of(path)


def many_records():
    chance = random.Random(1)
    return b"".join(record(f"r{n}", 4, "".join(chance.choices("ACGT", k=99))) for n in range(3000))


@pytest.mark.parametrize(("form", "end_size"), [("BAM", len(bgzf_block(b""))), ("CRAM", 38)])
@pytest.mark.parametrize("records", [RECORDS, many_records()], ids=["few", "many"])
def test_cut_and_corrupt_files(convert, genome, capfd, form, end_size, records):
    path = convert(HEADER + records, form)
    whole = path.read_bytes()
    path.write_bytes(whole[:-end_size])
    with pytest.raises(DataError, match="lacks its end block"):
        reads_of(path, reference=genome)
    for damaged in (whole[:40], whole[:-50], flip_byte(whole, len(whole) - 60)):
        path.write_bytes(damaged)
        with pytest.raises(DataError, match=r"reads: .*(cut|corrupt)"):
            reads_of(path, reference=genome)
    assert capfd.readouterr().err == ""


def test_a_cut_bam_names_the_record(convert):
    path = convert(HEADER + many_records(), "BAM")
    path.write_bytes(path.read_bytes().removesuffix(bgzf_block(b"")))
    with pytest.raises(DataError, match=r"reads: after record \d{4}: .* end block"):
        reads_of(path)


def test_a_reader_may_stop_early(convert):
    batches = read_batches([convert(HEADER + many_records(), "BAM")], batch_bases=1)
    assert list(next(batches).names) == [b"r0"]
    batches.close()


def test_cram_needs_the_right_reference(convert, genome, tmp_path):
    path = convert(HEADER + RECORDS, "CRAM")
    moved = genome.rename(tmp_path / "moved.fa")
    with pytest.raises(DataError, match="--reference"):
        reads_of(path)
    (other := tmp_path / "other.fa").write_text(f">chr\n{GENOME[::-1]}\n")
    with pytest.raises(DataError, match=r"not written against .*other\.fa"):
        reads_of(path, reference=other)
    assert reads_of(path, reference=moved) == READS


def test_cram_references_are_never_looked_up(convert, genome, tmp_path, monkeypatch):
    """REF_PATH is how htslib reaches servers. A folder stands in for one here."""
    path = convert(HEADER + RECORDS, "CRAM")
    genome.unlink()
    with pysam.AlignmentFile(path) as file:
        (tmp_path / file.header["SQ"][0]["M5"]).write_text(GENOME)
    monkeypatch.setenv("REF_PATH", f"{tmp_path}/%s")
    monkeypatch.delenv("REF_CACHE", raising=False)
    with pysam.AlignmentFile(path) as file:
        assert next(file).query_sequence == "AACCGGTT"
    with pytest.raises(DataError, match="--reference"):
        reads_of(path)
    assert os.environ["REF_PATH"] == os.devnull


def test_records_that_lack_bases_are_reported(tmp_path, caplog):
    text = record("clipped", 0, "AACC", "2H4M") + record("bare", 0, "*", "4M") + RECORDS
    (path := tmp_path / "reads").write_bytes(text)
    assert reads_of(path) == [(b"clipped", b"AACC"), (b"bare", b""), *READS]
    assert "2 primary records do not hold their whole read" in caplog.text


def test_the_limit_on_read_length(convert, monkeypatch):
    monkeypatch.setattr(reads_module, "MAX_READ_LENGTH", 7)
    with pytest.raises(DataError, match=r"forward.* is longer than 7"):
        reads_of(convert(HEADER + RECORDS, "BAM"))
