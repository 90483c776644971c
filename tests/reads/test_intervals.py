import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st
from text_forms import HARMLESS_CHANGES

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.errors import DataError
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.intervals import Intervals

BED = b"b\t5\t10\tname with blanks\na\t2\t3\nabsent\t0\t1\nb\t0\t4\n"


def rows_for(intervals, names):
    batch = ReadBatch(ByteStrings.of(names), ByteStrings.of(b"A" * 10 for _ in names), 0)
    columns = intervals.of_batch(batch)
    assert all(column.dtype == "int64" and column.flags.c_contiguous for column in columns)
    return list(zip(*columns, strict=True))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("bed") / "parts.bed"

    def read_text(text):
        path.write_bytes(text)
        return Intervals.read(path)

    return read_text


FORMS = HARMLESS_CHANGES | {
    "gzip": gzip.compress,
    "spaces": lambda text: text.replace(b"\t", b" "),
    "spaces, then tabs": lambda text: text.replace(b"b\t", b"b "),
    "UCSC titles": lambda text: b"read name\tchromStart\tchromEnd\n" + text,
    "headers": lambda text: b"# parts\ntrack name=x\nbrowser hide all\nread\tstart\tend\n" + text,
}


@pytest.mark.parametrize("form", FORMS)
def test_ordinary_forms_read_as_clean(read, form):
    intervals = read(FORMS[form](BED))
    assert rows_for(intervals, [b"a", b"other", b"b"]) == [(0, 2, 3), (2, 0, 4), (2, 5, 10)]
    assert intervals.unused_names() == [b"absent"]


NAMES = st.sampled_from([b"a", b"ab", b"track", b"\xff"])


@given(st.lists(st.tuples(NAMES, st.integers(0, 4), st.integers(5, 10))), st.lists(NAMES))
def test_any_order_and_repeated_names(read, rows, names):
    intervals = read(b"".join(b"%b\t%d\t%d\n" % row for row in rows))
    assert rows_for(intervals, names) == sorted(
        (number, start, end)
        for number, name in enumerate(names)
        for row_name, start, end in rows
        if row_name == name
    )
    assert set(intervals.unused_names()) == {row[0] for row in rows} - set(names)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (b"a\t3\t3", "is empty"),
        (b"a\t4\t3", "is empty"),
        (b"a\t1\t3\t" + b"x" * 64 + b"\0\0\t5\t9", "has zero bytes"),
        (b"a\t3\t11", "ends at 11, but read a has 10 bases"),
        (b"a\t-1\t3", "expected a name, a start and an end"),
        (b"a\t1", "expected a name, a start and an end"),
        (b"a\t1\t" + b"9" * 30, "expected a name, a start and an end"),
    ],
)
def test_a_bad_row_names_its_line(read, row, message):
    with pytest.raises(DataError, match=f"parts.bed: line 5: .*{message}"):
        rows_for(read(BED + row), [b"a"])


def test_another_kind_of_file(read):
    with pytest.raises(DataError, match="seems to be FASTQ reads, not a BED file"):
        read(b"@a\nACGT\n+\nIIII\n")
    with pytest.raises(DataError, match="seems to be BAM reads, not a BED file"):
        read(b"BAM\1\0\0\0\0")
