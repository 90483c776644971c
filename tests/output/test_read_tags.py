"""What reads come with, and what of it reaches the output."""

import os
import struct
import threading

import pysam
import pytest
from bam_writer import bam, bam_record
from hypothesis import given
from hypothesis import strategies as st
from mapping_runs import A, B, C, fastq, qualities_for
from naive_map import reverse_complement

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.reads._tags import parsed_tags

SPLIT = A[20:140] + reverse_complement(C[100:200])
GROUPS = "@RG\tID:a\tSM:x\tPL:PACBIO\n@RG\tID:b\tSM:x\tPL:PACBIO\n"
EVERY_TYPE = "xa:A:q xi:i:-70000 xu:i:4000000000 xf:f:1.5 xz:Z: xh:H:1AFF xb:B:s,-3,4 xe:B:f ts:i:9"


def record(name, flag, letters, tags):
    fields = [name, flag, "*", 0, 0, "*", "*", 0, 0, letters, qualities_for(letters), *tags.split()]
    return "\t".join(map(str, fields)) + "\n"


TAGGED = GROUPS + "".join(
    [
        record("forward", 4, A[20:140], f"RG:Z:a MM:Z:C+m?,0,2; ML:B:C,250,10 {EVERY_TYPE}"),
        record("reverse", 516, reverse_complement(A[20:140]), "RG:Z:b MM:Z:C+m?,1; ML:B:C,200"),
        record("split", 4, SPLIT, "RG:Z:b MM:Z:C+m?,3,30; ML:B:C,99,7 MN:i:220"),
        record("turned", 20, B[:100], "MM:Z:A+a,4; ML:B:C,5 NM:i:9 MD:Z:9 AS:f:1 ts:A:+ PG:Z:old"),
        record("unmapped", 516, "ACGT", "RG:Z:a RX:Z:AC"),
    ]
)


def written(bench, text, mode):
    path = bench.file(text)
    if mode == "w":
        return path
    with pysam.AlignmentFile(path, check_sq=False) as source:
        converted = bench.file("")
        with pysam.AlignmentFile(converted, mode, template=source) as file:
            for own in source.fetch(until_eof=True):
                file.write(own)
    return converted


@pytest.fixture(scope="module", params=["w", "wb", "wc"])
def tagged(request, bench):
    return written(bench, "@SQ\tSN:unused\tLN:1\n" + TAGGED, request.param)


def tags_of(record):
    return {tag for tag in record.to_string().split("\t")[11:] if tag[:2] not in ("AS", "NM", "SA")}


def test_groups_and_failures_are_kept(bench, plain, tagged):
    result = bench.sam(plain, tagged)
    assert GROUPS in str(result.header)
    assert [(r.flag, *tags_of(r)) for r in result.records] == [
        (0, "RG:Z:a"),
        (528, "RG:Z:b"),
        (0, "RG:Z:b"),
        (2064, "RG:Z:b"),
        (16,),
        (516, "RG:Z:a"),
    ]
    (warning,) = result.warnings
    assert "MM tags" in warning and "-y" in warning
    lines, warnings = bench.text("map", plain, tagged)
    assert {len(line) for line in lines} == {16} and warnings == [warning]


def test_one_group_replaces_them(bench, plain, tagged):
    result = bench.sam(plain, tagged, "-y", "-R", "@RG\\tID:new\\tSM:y\\t")
    assert result.header["RG"] == [{"ID": "new", "SM": "y"}]
    assert {record.to_string().count("RG:Z:") for record in result.records} == {1}
    assert {record.get_tag("RG") for record in result.records} == {"new"}


def test_modified_bases_are_the_same_on_every_record(bench, plain, tagged):
    result = bench.sam(plain, tagged, "-y")
    with pysam.AlignmentFile(tagged) as file:
        given = {record.query_name: record for record in file.fetch(until_eof=True)}

    def modified(record):
        found = record.modified_bases_forward
        return {(base, kind): sorted(found[base, way, kind]) for base, way, kind in found}

    for record in result.records[:-1]:
        assert modified(record) == modified(given[record.query_name]) != {}
    assert result.records[3].query_length == len(SPLIT) and not result.warnings
    assert tags_of(result.records[0]) == tags_of(given["forward"])
    assert result.records[4].tags[:2] == [("NM", 0), ("AS", 100)]
    assert tags_of(result.records[4]) == {"MM:Z:A+a,4;", "ML:B:C,5"}
    lines, _ = bench.text("map", plain, tagged, "-y", "--unmapped")
    assert set(lines[0][16:]) == tags_of(given["forward"])
    assert set(lines[-1][12:]) == {"RG:Z:a", "RX:Z:AC"}


def test_original_qualities_turn_with_the_read(bench, plain):
    stored = [(4, reverse_complement(A[:100])), (20, A[:100]), (20, reverse_complement(A[:100]))]
    text = "".join(record("r", *own, f"OQ:Z:{qualities_for(own[1])}") for own in stored)
    for own in bench.sam(plain, bench.file(text), "-y").records:
        assert own.get_tag("OQ") == own.to_dict()["qual"]


def test_the_groups_of_all_files_are_in_the_header(bench, plain):
    def reads(sample):
        return f"@RG\tID:1\tSM:{sample}\n" + record(sample, 4, A[:100], "RG:Z:1")

    result = bench.sam(plain, *(bench.file(reads(sample)) for sample in "xyx"))
    assert result.header["RG"] == [{"ID": "1", "SM": "x"}, {"ID": "1-2", "SM": "y"}]
    assert [record.get_tag("RG") for record in result.records] == ["1", "1-2", "1"]
    piped = bench.run("map", plain, bench.file(reads("x")), "-", "--format=sam", stdin=reads("y"))
    assert "@RG\tID:1-2\tSM:y\n" in piped.stdout and piped.stdout.endswith("RG:Z:1-2\n")


def test_named_pipes_are_opened_in_turn(bench, plain, tmp_path):
    def fill():
        for pipe in pipes:
            pipe.write_text(f"@RG\tID:{pipe.name}\n" + record("r", 4, A, f"RG:Z:{pipe.name}") * 999)

    for pipe in (pipes := [tmp_path / "a", tmp_path / "b"]):
        os.mkfifo(pipe)
    threading.Thread(target=fill, daemon=True).start()
    lines, warnings = bench.text("map", plain, *pipes, "--format", "sam")
    assert ["@RG", "ID:a"] in lines and lines[-1][-1] == "RG:Z:b"
    assert "no @RG line for the reads' group 'b'" in warnings[-1]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_comments_become_tags(bench, plain, line_end):
    comments = {
        "\tRX:Z:ACGT\tBC:Z:TTAG": ["RX:Z:ACGT", "BC:Z:TTAG"],
        " RX:Z:ACGT qs:i:7 rest ": ["RX:Z:ACGT", "qs:i:7", "CO:Z:rest"],
        " 1:N:0:TTAG": ["CO:Z:1:N:0:TTAG"],
        " 7 length=100 BX:Z:A-1": ["BX:Z:A-1", "CO:Z:7 length=100"],
        " xi:i:no\tCO:Z:mine\txb:B:C,256\txa:A:": ["CO:Z:xi:i:no mine xb:B:C,256 xa:A:"],
        " RX:Z:A RX:Z:C NM:i:5": ["RX:Z:A", "CO:Z:RX:Z:C"],
        "": [],
    }
    text = fastq((f"r{n}{comment}", A[:100]) for n, comment in enumerate(comments))
    reads = bench.file(text.replace("\n", line_end))
    records = bench.sam(plain, reads, "-y").records
    assert [own.to_string().split("\t")[13:] for own in records] == list(comments.values())
    assert [line[16:] for line in bench.text("map", plain, reads, "-y")[0]] == [*comments.values()]
    assert not any(map(tags_of, bench.sam(plain, reads).records))


def test_methylation_in_a_comment_is_not_dropped_silently(bench, plain):
    (warning,) = bench.sam(plain, bench.file(fastq({"r\tMM:Z:C+m,1;": A}))).warnings
    assert "MM tags" in warning


def numbers(kind):
    bits = 8 * struct.calcsize({"c": "b", "s": "h"}.get(kind.lower(), "i"))
    least = -(2 ** (bits - 1)) * kind.islower()
    return st.integers(least, least + 2**bits - 1).map(str)


def arrays(kind):
    return st.lists(numbers(kind)).map(lambda items: ",".join([f"B:{kind}", *items]))


VALUES = st.one_of(
    st.integers(-(2**31), 2**32 - 1).map("i:{}".format),
    st.floats(-1e9, 1e9).map("f:{:g}".format),
    st.sampled_from("!:~").map("A:{}".format),
    st.text(" !:Z~").map("Z:{}".format),
    st.binary().map(lambda value: f"H:{value.hex().upper()}"),
    st.sampled_from("cCsSiI").flatmap(arrays),
)


@given(st.dictionaries(st.sampled_from(["ab", "X0", "zZ", "RX", "ML"]), VALUES, max_size=5))
def test_text_becomes_the_tags_that_htslib_makes(tmp_path_factory, tags):
    text = "".join(f"\t{name}:{value}" for name, value in tags.items())
    header = pysam.AlignmentHeader.from_references(["unused"], [1])
    path = str(tmp_path_factory.getbasetemp() / "tags.bam")
    with pysam.AlignmentFile(path, "wb", header=header) as file:
        file.write(
            pysam.AlignedSegment.fromstring("last\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*" + text, header)
        )
    with pysam.BGZFile(path) as file:
        expected = file.read().partition(b"last\0")[2]
    assert parsed_tags(ByteStrings.of([text.encode()]), False)[0] == expected


@pytest.mark.parametrize(
    "tags", [b"x", b"xzZab", b"xi?1", b"xii12", b"xbBC\xff\xff\xff\xff", b"xzZ\n\0"]
)
def test_corrupt_tags_are_an_error(bench, plain, tags):
    reads = bench.file(bam([bam_record(b"r", A.encode(), tags=tags)]))
    assert "the tags of read 'r' are corrupt" in bench.error("map", plain, reads, "-y")
