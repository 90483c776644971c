"""The graphs that must be refused, and what the user is told."""

import gzip

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reading import read, refusal
from spelling import gfa, gfa_texts, mutations, spell, texts

from wheelermap_cli.errors import DataError
from wheelermap_cli.graphs.gfa import lines as gfa_lines
from wheelermap_cli.graphs.gfa import reader as gfa_reader

SEGMENTS = ("S 1 ACG", "S 2 T", "S 3 *")
PIECES = [b"", *(bytes([byte]) for byte in b"\t\n\r\0\xff *<>,;+-09AMSLPWQZH"), b"@0", b"9" * 30]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("P p 1+,9- *", "path 'p' steps on segment '9', which is not defined"),
        ("W s 1 c * * >1>3", "path 's#1#c' steps on segment '3', whose sequence is *"),
        ("S 2 T", "segment '2' is defined twice, first on line 2"),
        ("Q 1 >2", "rule '1' is defined twice, first on line 1"),
        ("Q q >1<q", "rule 'q' contains itself"),
        ("Q q", "a Q line needs a name and a walk"),
        ("S 4", "an S line needs a name and a sequence"),
        ("S  A", "an S line needs a name and a sequence"),
        ("S 4 AC7T", "expected bases, found '7T'"),
        ("L 1 + 2", "an L line needs two segments"),
        ("L 1 + 2 x 0M", "expected a segment and + or - twice"),
        ("L 1 + 2 + 12", "expected an overlap such as 0M or *, found '12'"),
        ("P", "a P line needs a name and steps"),
        ("P p 1+,2 *", "expected a step such as 12+, found '2'"),
        ("P p 1+, *", "expected a step such as 12+"),
        ("P p >1>2 *", "expected a step such as 12+, found '>1>2'"),
        ("W s 1 c 0 4 1+,2+", "expected a step such as >12, found '1+,2+'"),
        ("W s 1 c 0 4 >1><2", "expected a step such as >12, found '><2'"),
        ("W s 1 c -1 4 >1", "expected a number or * as the walk's start and end, found '-1'"),
        ("W s c >1", "a W line needs a sample, haplotype, contig, start, end and walk"),
    ],
)
def test_a_bad_line_is_named(line, cause):
    assert refusal(gfa(*SEGMENTS, line, "P good 1+ *")).startswith(f"input: line 4: {cause}")


def test_spaces_for_tabs_are_not_passed_over():
    assert "line 5: expected tabs" in refusal(gfa(*SEGMENTS, "P p 1+ *") + "P q 2+ *\n")


@pytest.mark.parametrize("path", ["P p 1+,1+,2- *", "P p 2+,1- *", "Z s 1 c * * <q"])
def test_a_path_may_not_cross_an_overlap_in_either_direction(path):
    message = refusal(gfa(*SEGMENTS, path, "Q q >1<2", "L 2 - 2 - 1M", "L 1 + 2 - 10M"))
    assert "line 4: path" in message and "(line 7)" in message and "blunt" in message


@pytest.mark.parametrize("link", [[], ["L 2 + 1 - *"], ["L 2 + 1 - 0M"]])
@pytest.mark.parametrize("column", ["0M,1M", "*,1M", "0M,1M,", "0M,0M1D", "9J,1=", "0M,0M,0M,1M"])
def test_an_overlap_may_be_stated_on_the_path_alone(link, column):
    message = refusal(gfa(*SEGMENTS, f"P p 1+,2+,1- {column}", *link))
    assert "line 4: path 'p' states an overlap between '2' and '1'; make the graph blunt" in message


@pytest.mark.parametrize("column", ["1M,1M", "1M,0M", "1M,*"])
def test_a_circular_path_has_an_overlap_per_step_and_those_are_no_lengths(column):
    message = refusal(gfa(*SEGMENTS, "W s 1 c 0 9 >1", f"P p 1+,1+ {column}", "L 1 + 1 + *"))
    assert "line 5: path 'p' states overlaps" in message and "make the graph blunt" in message


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (gfa("S s1 ACG SN:Z:chr1 SO:i:0 SR:i:0", "L s1 + s1 + 0M"), {}),
        (gfa("H VN:Z:1.0"), {}),
        ("", {}),
        (gfa("S 1 A", "P p  *"), {}),
        (gfa("S 1 NN", "S 2 A", "P p 1+ *"), {}),
        (gfa("S 1 A", "P p 1+ *"), {"include": "q"}),
    ],
)
def test_haplotype_paths_are_needed(content, options):
    assert "haplotype paths" in refusal(content, **options)


@pytest.mark.parametrize("last", ["W s 1 c 0 7 >1>2<1", "L 1 + 2 + 0M", "P q 1+,2+,1- *"])
def test_every_cut_of_the_last_line_is_caught(last):
    whole = gfa(*SEGMENTS, "P p 1+ *", last)
    for end in range(len(whole) - len(last), len(whole) - 1):
        message = refusal(whole[:end])
        assert "line 5" in message and "cut" in message, whole[:end]


def test_a_cut_compressed_stream_is_refused():
    assert "gzip" in refusal(gzip.compress(gfa(*SEGMENTS, "P p 1+ *").encode())[:-5])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"GBZ \x09\0\0\0" + bytes(20), ["GBZ", "vg convert"]),
        (b"GFAZ\x05\0\0\0", ["GFAz", "odgi build"]),
        (gzip.compress(b"\x02\x02VG\x10\x0a"), ["a vg graph", "vg convert"]),
        (b"\xf6\xf5\x96\xa1\0\0\0\x0f", ["xg", "vg convert"]),
        (gzip.compress(b"\x01\x09\x0a\x07\x0a\x03ACG\x18\x01"), [".vg or .xg", "vg convert"]),
        ((300).to_bytes(8, "little") * 5, ["binary data", ".vg or .xg", "vg convert"]),
        (gfa("H VN:Z:2.0", "S 1 3 ACG"), ["GFA 2", "gfapy-convert"]),
        (gfa("S 1 3 ACG", "O p 1+"), ["GFA 2", "gfapy-convert"]),
        (gfa("H xx:i:1", "H VN:Z:2.0"), ["GFA 2", "gfapy-convert"]),
        ("@read\nACGT\n+\nFFFF\n", ["seems to be FASTQ"]),
        ("<!DOCTYPE html>\n<html>", ["seems to be an HTML page"]),
        ("Dear colleague,\nhere is the graph.\n", ["has no GFA lines"]),
        (gfa(*SEGMENTS).encode("utf-16"), ["UTF-16"]),
        (gfa(*SEGMENTS).replace("\n", "\r"), ["CR-only"]),
        (gfa(*SEGMENTS) + "P\tp\t1+\t*\rP\tq\t2+\t*\r", ["line 4", "carriage return"]),
        (gfa(*SEGMENTS) + "#" * 99 + "\n" + "\0" * 99, ["line 5", "zero bytes"]),
    ],
)
def test_other_kinds_of_file_are_named(content, words):
    message = refusal(content)
    assert all(word in message for word in words), message


def doubling_rules(count):
    return ["S 1 A", "Q r0 >1>1", *(f"Q r{n + 1} >r{n}<r{n}" for n in range(count - 1))]


def test_a_path_may_not_expand_without_bound():
    message = refusal(gfa(*doubling_rules(200), "Z s 1 c * * >r199>r199"))
    assert "line 202" in message and "268,435,456 steps" in message


def test_nor_may_the_graph():
    walks = [f"Z s {number} c * * >r27" for number in range(17)]
    assert "4,294,967,296 steps" in refusal(gfa(*doubling_rules(28), *walks))


@pytest.mark.parametrize("order", [list, reversed])
def test_rules_nest_up_to_the_limit(order):
    def chain(depth):
        rules = ["Q r1 >1", *(f"Q r{n + 1} <r{n}" for n in range(1, depth))]
        return gfa("S 1 AC", *order(rules), f"Z s 1 c * * >r{depth}")

    assert texts(read(chain(gfa_reader.MAX_RULE_NESTING))) == [("s#1#c", "GT")]
    assert "nested more than 10,000 deep" in refusal(chain(gfa_reader.MAX_RULE_NESTING + 1))


def test_a_cycle_of_rules_is_refused():
    assert "contains itself" in refusal(gfa("S 1 A", "Q a >b", "Q b >1>c", "Q c <a", "P p 1+ *"))


def test_segments_are_limited(monkeypatch):
    monkeypatch.setattr(gfa_lines, "MAX_SEGMENTS", 2)
    assert "line 3: the graph has more than 2 segments" in refusal(gfa(*SEGMENTS))


@settings(max_examples=2 * settings().max_examples)
@given(gfa_texts().flatmap(lambda text: mutations(text.encode(), PIECES)), st.booleans())
def test_a_mutated_graph_gives_a_result_or_one_line(content, by_sample):
    try:
        pangenome = read(content, tag="sample" if by_sample else None)
    except DataError as error:
        assert "input: " in str(error) and str(error).isprintable()
    else:
        assert all(walks for _, walks in spell(pangenome))
