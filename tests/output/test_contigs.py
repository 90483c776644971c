"""Which contigs SAM, PAF and Python report, and where on them."""

import gzip

import pysam
import pytest
from mapping_cases import changed
from mapping_runs import PLAIN, A, B, C, fastq
from naive_map import reverse_complement

from wheelermap_cli import WheelerMap
from wheelermap_cli.core.path_names import Piece

READS = {"a": A[50:150], "across": A[240:] + B[:60], "b": B[100:200], "c": C[100:200]}
USER = {"chr2": 350, "chrUn": 80, "chr1": 600}
DICTIONARIES = {
    "fasta": "".join(f">{name} x\r\n" + "ACGTN\r\n" * (size // 5) for name, size in USER.items()),
    "fai": "".join(f"{name}\t{size}\t6\t60\t61\n" for name, size in USER.items()),
    "sizes": "".join(f"{name}\t{size}\n" for name, size in USER.items()),
    "dict": "@HD\tVN:1.6\n" + "".join(f"@SQ\tLN:{n}\tSN:{name}\n" for name, n in USER.items()),
}
ON_USER = [
    ("chr1", 51, "100M"),
    ("chr1", 241, "120M"),
    ("chr1", 401, "100M"),
    ("chr2", 101, "100M"),
]
SAM = ("--format", "sam")


@pytest.fixture(scope="module")
def reads(bench):
    return bench.file(fastq(READS))


@pytest.fixture(scope="module")
def user(bench):
    return bench.file(DICTIONARIES["fai"])


def paf(bench, index, reads, *options):
    """Each read's contigs, their lengths and its starts; and the warnings."""
    lines, warnings = bench.text("query", index, reads, "--format", "paf", *options)
    return sorted((r[0], r[5], int(r[6]), int(r[7])) for r in lines), warnings


@pytest.mark.parametrize("form", [*DICTIONARIES, "gzip", "wb", "wc"])
def test_the_header_is_the_users(bench, plain, reads, form):
    file = bench.file(DICTIONARIES.get(form) or gzip.compress(DICTIONARIES["fasta"].encode()))
    if form in ("wb", "wc"):
        header = pysam.AlignmentHeader.from_text(DICTIONARIES["dict"])
        pysam.AlignmentFile(file, form, header=header).close()
    result = bench.sam(plain, reads, "--dict", file)
    assert (result.contigs, result.places, result.warnings) == (list(USER.items()), ON_USER, [])


def test_a_contig_that_the_user_lacks_is_left_out(bench, plain, reads):
    result = bench.sam(plain, reads, "--dict", bench.file("ref#0#chr2\t300\n"))
    assert result.places == [(None, 0, None)] * 3 + [("ref#0#chr2", 101, "100M")]
    assert ["lacks the contig 'ref#0#chr1'" in line for line in result.warnings] == [True]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("chr1\t599\n", "'chr1' has 599 bases, but the path 'ref#0#chr1' reaches 600"),
        ("1\t600\n", "has none of the reference's contigs"),
        ("chr1\t600\nchr1\t600\n", "'chr1' twice"),
        ("chr1\t0\t600\n", "line 1: expected a contig's name and length"),
        ("@SQ\tSN:chr1\n", "has no length"),
        ("@HD\tVN:1.6\n", "lists no contig"),
        ("@r\nA\n+\nI\n", "seems to be FASTQ"),
    ],
)
def test_dictionaries_that_will_not_do(bench, plain, reads, content, words):
    assert words in bench.error("map", plain, reads, *SAM, "--dict", bench.file(content))


def test_bare_and_dotted_names(bench, reads, user):
    names = {"chr1": "1+,2+", "chr2": "3+", "B.chr1": "1+,2+", "B.1.chr2": "3+", "Bx.chr1": "2+"}
    names["B.chr1#0#0"] = names["B.chr1"]
    index = bench.index("".join(f"P\t{name}\t{steps}\t*\n" for name, steps in names.items()))
    assert bench.sam(index, reads, "--onto", "chr1", "--onto", "chr2").places == ON_USER
    assert bench.sam(index, reads, "--dict", user).places == ON_USER
    assert bench.sam(index, reads, "--onto", "B").contigs == [("B.1.chr2", 300), ("B.chr1", 600)]
    assert bench.sam(index, reads, "--onto", "B", "--dict", user).places == ON_USER
    both = ("map", index, reads, *SAM, "--onto", "B", "--onto")
    assert "stands for both 'chr1' and 'B.chr1'" in bench.error(*both, "chr1", "--dict", user)
    assert "--onto chr3: no path" in bench.error(*both, "chr3", status=2)


@pytest.mark.parametrize("shards", [[], ["--shards", 2]])
def test_an_index_of_a_fasta_file_is_its_own_reference(bench, reads, shards):
    index = bench.build(bench.file(f">chr1\n{A}{B}\n>chr2\n{C}\n"), "--tag", "position", *shards)
    assert bench.sam(index, reads).places == ON_USER


@pytest.mark.parametrize(
    ("name", "contig", "start"),
    [
        ("c:200-300", "c", 200),
        ("c:201-300", "c", 200),
        ("c:1,001-1,100", "c", 1000),
        ("c[200-300]", "c", 200),
        ("c[201-300]", "c", 200),
        ("c[7]", "c", 7),
        ("c:1-600[7]", "c:1-600", 7),
        ("c:0-99", "c:0-99", 0),
        ("c[300-200]", "c[300-200]", 0),
        (":0-100", ":0-100", 0),
    ],
)
def test_ranges_in_the_name_of_a_path_of_100_bases(name, contig, start):
    assert Piece.of(name.encode(), 100)[:3] == (contig.encode(), start, start + 100)


def test_the_length_tells_how_a_range_counts(bench, reads):
    index = bench.index(
        "P\tr#0#a:1001-1600\t1+,2+\t*\nP\tr#0#b:1000-1300\t3+\t*\nP\ts:5-9\t3+\t*\n"
    )
    result = bench.sam(index, reads, "--onto", "r")
    assert result.contigs == [("r#0#a", 1600), ("r#0#b", 1300)] and not result.warnings
    assert [start for _, start, _ in result.places] == [1051, 1241, 1401, 1101]
    found, (warning,) = paf(bench, index, reads)
    assert ("a", "r#0#a", 1600, 1050) in found and ("c", "s:5-9", 300, 100) in found
    assert "'s:5-9' has 300 bases" in warning
    assert bench.sam(index, reads, "--onto", "s").warnings == [warning]
    assert WheelerMap.open(index).match(A).occurrences(50, 150) == [("r#0#a", 1050, "+")]
    cut_out = bench.sam(index, reads, "--onto", "r", "--dict", bench.file("a:1001-1600\t600\n"))
    assert cut_out.places[0] == ("a:1001-1600", 51, "100M")


@pytest.mark.parametrize(
    ("bridge", "shards"), [("W\ts\t1\tx\t0\t600\t>1>2\n", []), ("", []), ("", ["--shards", 3])]
)
def test_pieces_that_touch_are_one_sequence(bench, bridge, shards):
    pieces = "W\tref\t0\tchr1\t300\t600\t>2\nW\tref\t0\tchr2\t0\t300\t>3\n"
    index = bench.index(f"{pieces}W\tref\t0\tchr1\t0\t300\t>1\n{bridge}", *shards)
    across = [A[240:] + B[:60], changed(A[200:] + B[:12], 99, 100), A[240:297] + B[2:60]]
    reads = bench.file(fastq(enumerate([*across, *map(reverse_complement, across)])))
    result = bench.sam(index, reads, "--onto", "ref")
    assert [(r.reference_start, r.reference_end) for r in result.records] == [
        (240, 360),
        (200, 312),
        (240, 360),
    ] * 2
    assert [record.get_tag("NM") for record in result.records] == [0, 2, 5] * 2
    mates = bench.file(fastq([("p", A[:100]), ("p", reverse_complement(B[:100]))]))
    pair = bench.sam(index, mates, "--paired", "--onto", "ref").records
    assert [(r.is_proper_pair, r.template_length) for r in pair] == [(True, 400), (True, -400)]
    found, _ = paf(bench, index, bench.file(fastq({"b": READS["b"]})), "--paths", "chr1$")
    assert found == [("b", "ref#0#chr1", 600, 400)]


@pytest.mark.parametrize("shards", [[], ["--shards", 3]])
def test_pieces_that_overlap_are_refused(bench, reads, shards):
    counted = "W\tref\t0\tchr1\t0\t300\t>1\nW\tref\t0\tchr1\t1\t301\t>2\n"
    index = bench.index(f"{counted}W\tref\t0\tchr2\t0\t300\t>3\n", *shards)
    words = "'ref#0#chr1' and 'ref#0#chr1[1]' overlap"
    assert words in bench.error("map", index, reads, *SAM, "--onto", "ref")
    assert words in bench.error("query", index, reads, "--format", "paf")
    with pytest.raises(ValueError, match="overlap"):
        WheelerMap.open(index).match(A).occurrences(0, 50)
    assert bench.sam(index, reads, "--onto", "ref#0#chr2").contigs == [("ref#0#chr2", 300)]
    assert paf(bench, index, reads, "--paths", "chr2")[0] == [("c", "ref#0#chr2", 300, 100)]
    if shards:
        parts = {shard: bench.file("") for shard in index.glob("*.wm.zarr")}
        for shard, part in parts.items():
            bench.text("query", shard, reads, "--format", "paf", "--partial", "-o", part)
        assert words in bench.error("merge", *parts.values())


@pytest.mark.parametrize(
    ("lines", "skipped"),
    [
        ("P\tr#0#c\t3+,1+;2+\t0M,500J\n", 500),
        ("P\tr#0#c\t3+,1+;2+\t*\nJ\t2\t-\t1\t-\t500\n", 500),
        ("J\t1\t+\t2\t+\t9\nP\tr#0#c:1-1400\t3+,1+;2+\t0M,+500J\n", 500),
        ("J\t1\t+\t2\t+\t*\nP\tr#0#c\t3+,1+;2+\t0M,.\n", None),
        ("P\tr#0#c\t3+;1+;2+\t0J,-5J\n", None),
    ],
)
def test_a_jump_skips_its_distance(bench, reads, lines, skipped):
    index, start = bench.index(lines), 700 + (skipped or 0)
    result = bench.sam(index, reads, "--onto", "r")
    assert ("r#0#c", start + 1, "100M") in result.places
    found, warnings = paf(bench, index, reads)
    assert ("b", "r#0#c", start + 200, start) in found and warnings == result.warnings
    assert ["jump of unknown length" in line for line in warnings] == [True] * (skipped is None)


def test_a_name_that_sam_forbids_gets_a_warning(bench, reads, user):
    index = bench.index("P\tx(1),y#0#chr1\t1+,2+\t*\n")
    (warning,) = bench.sam(index, reads, "--onto", "x(1),y").warnings
    assert "'x(1),y#0#chr1'" in warning and "--dict" in warning
    assert not bench.sam(index, reads, "--onto", "x(1),y", "--dict", user).warnings


def test_a_reference_that_is_there_twice_gets_a_warning(bench, reads):
    index = bench.index(f"{PLAIN}S\t4\t{A}{B}\nS\t5\t{C}\nP\tchr1\t4+\t*\nP\tchr2\t5+\t*\n")
    result = bench.sam(index, reads)
    assert [place[1:] for place in result.places] == [place[1:] for place in ON_USER]
    (warning,) = result.warnings
    assert "two components" in warning and "--exclude" in warning
    assert bench.text("map", index, reads)[1] == [warning]


def test_copies_in_one_component_get_none(bench, reads):
    index = bench.index(f"S\t4\t{A}{B}\nP\tx\t1+,2+,3+\t*\nP\ty\t3+,4+\t*\n")
    lines, warnings = bench.text("map", index, reads)
    assert [line[11] for line in lines] == ["3", "3", "3", "60"] and not warnings
