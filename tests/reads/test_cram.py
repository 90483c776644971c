"""A CRAM file's reference in all its forms, and reads without stored names."""

import gzip
import os
import random

import pysam
import pytest
from text_forms import COMPRESSIONS

from wheelermap_cli.errors import DataError
from wheelermap_cli.reads.reader import read_batches

GENOME = "".join(random.Random(1).choices("ACGT", k=300))
FASTA = f">chr1\n{GENOME}\n".encode()
MATES = [
    f"m\t67\tchr1\t1\t60\t40M\t=\t101\t140\t{GENOME[:40]}\t*",
    f"m\t131\tchr1\t101\t60\t40M\t=\t1\t-140\t{GENOME[100:140]}\t*",
]
READS = [(b"m/1", GENOME[:40].encode()), (b"m/2", GENOME[100:140].encode())]


def write_cram(path, *options):
    """The reference that it was written against is gone afterwards."""
    (genome := path.with_name("gone.fa")).write_bytes(FASTA)
    header = pysam.AlignmentHeader.from_references(["chr1"], [len(GENOME)])
    with pysam.AlignmentFile(
        path, "wc", header=header, reference_filename=str(genome), format_options=list(options)
    ) as file:
        for line in MATES:
            file.write(pysam.AlignedSegment.fromstring(line, header))
    genome.unlink()
    return path


@pytest.fixture
def reads_with(tmp_path):
    """The reads, given a reference in a read-only folder, which must stay as it is."""

    def read(reference, cram=None):
        (folder := tmp_path / "references").mkdir()
        (path := folder / "genome").write_bytes(reference)
        folder.chmod(0o555)
        try:
            [batch] = read_batches([cram or write_cram(tmp_path / "reads")], reference=path)
        finally:
            folder.chmod(0o755)
        assert os.listdir(folder) == ["genome"]  # noqa: PTH208
        return list(zip(batch.names, batch.sequences, strict=True))

    return read


FORMS = {
    "plain": bytes,
    **{form: COMPRESSIONS[form] for form in ("gzip", "bgzip", "xz", "zstd")},
    "lower case": bytes.lower,
    "CRLF": lambda text: text.replace(b"\n", b"\r\n"),
    "byte-order mark": lambda text: b"\xef\xbb\xbf" + text,
    "other names": lambda text: b">2\n" + b"A" * 300 + b"\n" + text.replace(b"chr1", b"1"),
}


@pytest.mark.parametrize("form", FORMS)
def test_usable_references(reads_with, form):
    assert reads_with(FORMS[form](FASTA)) == READS


@pytest.mark.parametrize(
    ("reference", "cause"),
    [
        (f">chr1\n{GENOME[::-1]}\n".encode(), "whose chr1 has other bases"),
        (f">chr1\n{GENOME[:120]}\n".encode(), "whose chr1 has 120 bases, not 300"),
        (f">1\n{GENOME[::-1]}\n".encode(), "needs the sequence chr1, which .* has under no name"),
        (f">chr1\nAC\n{GENOME}\nA\n".encode(), "lines of a sequence must be of one length"),
        (b"@a\nA\n+\nI\n", "seems to be FASTQ reads, not a FASTA reference"),
        (gzip.compress(FASTA)[:-9], "genome: the gzip stream is cut"),
    ],
    ids=range(6),
)
def test_an_unusable_reference_is_named_with_its_one_cause(reads_with, reference, cause):
    with pytest.raises(DataError, match=cause):
        reads_with(reference)


def test_reads_without_stored_names_are_named_after_the_file(reads_with, tmp_path):
    cram = write_cram(tmp_path / "lane 7.cram", b"lossy_names=1")
    names = [b"lane_7.cram:1/1", b"lane_7.cram:1/2"]
    assert reads_with(FASTA, cram) == [
        (n, bases) for n, (_, bases) in zip(names, READS, strict=True)
    ]
