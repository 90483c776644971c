"""Our BAM parser, against htslib."""

import tempfile
from functools import partial
from pathlib import Path

import pysam
import pytest
from bam_writer import HEADER, bam, bam_record
from hypothesis import given
from hypothesis import strategies as st
from pieces import AsIfThreads, InPieces
from text_forms import bgzip

from wheelermap_cli.errors import DataError
from wheelermap_cli.reads._bam import BamParser, guess_bam_start
from wheelermap_cli.reads.batch import NO_QUALITY, ReadRules, ReadRun
from wheelermap_cli.reads.parsing import parsed_runs
from wheelermap_cli.reads.reader import read_batches

COMPLEMENTS = str.maketrans("ACGTRYKMBVDH", "TGCAYRMKVBHD")
DECOY = bam_record(b"decoy", b"ACGT") * 3  # as a tag, it misleads the guess at a record's start


@st.composite
def records(draw):
    bases = draw(st.text("=ACMGRSVTWYHKDBN", max_size=9)).encode()
    scores = draw(st.text("!5I~", min_size=len(bases), max_size=len(bases))).encode()
    return bam_record(
        draw(st.text("ab/:", min_size=1, max_size=5)).encode(),
        bases,
        draw(st.sampled_from([scores, None])),
        4 | sum(draw(st.sets(st.sampled_from([0x1, 0x10, 0x40, 0x80, 0x100, 0x800]), max_size=3))),
        draw(st.sampled_from([[], [(2, 5), (len(bases), 0)]])),
        draw(st.sampled_from([b"", b"xxBC" + len(DECOY).to_bytes(4, "little") + DECOY])),
    )


def by_htslib(data):
    reads = []
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "reads.bam")).write_bytes(data)
        for record in pysam.AlignmentFile(path).fetch(until_eof=True):
            if record.is_secondary or record.is_supplementary:
                continue
            name, bases = record.query_name, record.query_sequence or ""
            scores = [q + 33 for q in record.query_qualities or []] or [NO_QUALITY] * len(bases)
            if record.is_paired and record.is_read1 != record.is_read2:
                name += "/1" if record.is_read1 else "/2"
            if record.is_reverse:
                bases, scores = bases.translate(COMPLEMENTS)[::-1], scores[::-1]
            reads.append((name.encode(), bases.encode(), bytes(scores)))
    return reads


def parse_in_pieces(text, piece, threads):
    """The reads and the count of incomplete ones, or the message of the error."""
    parser = partial(BamParser, ReadRules(10**6, 10**6, keeps_qualities=True))
    runs = []
    parsing = parsed_runs(InPieces(text, piece), parser, guess_bam_start, AsIfThreads(threads))
    try:
        while True:
            runs.append(next(parsing))
    except DataError as error:
        return str(error)
    except StopIteration as end:
        batch = ReadRun.joined(runs)
        starts = batch.sequences.starts
        scores = [bytes(batch.qualities[starts[n] : starts[n + 1]]) for n in range(len(batch))]
        return list(zip(batch.names, batch.sequences, scores, strict=True)), end.value.incomplete


@given(st.lists(records(), max_size=12), st.integers(1, 400))
def test_reads_are_htslibs_however_the_file_is_cut(written, piece):
    text = b"".join(written)
    whole = parse_in_pieces(text, len(text) + 1, 1)
    assert whole[0] == by_htslib(bam(written))
    assert parse_in_pieces(text, piece, 1) == parse_in_pieces(text, piece, 2) == whole


@given(st.lists(records(), min_size=1, max_size=8), st.integers(1, 400), st.data())
def test_damage_has_one_result_for_any_threads(written, piece, data):
    text = bytearray(b"".join(written))
    for _ in range(3):
        text[data.draw(st.integers(0, len(text) - 1))] = data.draw(st.sampled_from([0, 1, 99, 255]))
    text = bytes(text[: len(text) - data.draw(st.sampled_from([0, 0, 1, 20]))])
    assert parse_in_pieces(text, piece, 2) == parse_in_pieces(text, len(text) + 1, 1)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER[:-2], "ends inside its header"),
        (HEADER + DECOY[:-1], "record 3: the file ends inside the record"),
        (HEADER + DECOY + bytes(40), "record 4: is corrupt"),
    ],
)
def test_bad_content_in_whole_blocks(tmp_path, content, message):
    (path := tmp_path / "reads").write_bytes(bgzip(content))
    with pytest.raises(DataError, match=message):
        list(read_batches([path]))


def test_records_that_lack_bases_are_counted(tmp_path, caplog):
    clipped = [bam_record(b"c", b"AC", cigar=c) for c in ([(1, 5), (2, 0)], [(2, 0), (1, 5)])]
    written = [*clipped, bam_record(b"bare", b""), bam_record(b"same", b"A=")]
    (path := tmp_path / "reads").write_bytes(bam([*written, DECOY]))
    assert sum(map(len, read_batches([path]))) == 7
    assert "4 primary records do not hold their whole read" in caplog.text


def test_a_missing_end_block_is_an_error_even_after_a_line_feed(tmp_path):
    (path := tmp_path / "reads").write_bytes(
        bam([bam_record(b"r", b"A" * 99, b"+" * 99)], 50)[:-28]
    )
    with pytest.raises(DataError, match="lacks its end block"):
        list(read_batches([path]))
