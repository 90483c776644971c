"""The answers on files as users bring them, and what they refuse."""

import gzip
import json
import random
from pathlib import Path

import pytest
from naive_map import reverse_complement

from wheelermap_cli import WheelerMap

DATA = Path(__file__).parents[2] / "test-data"
GRAPH, READS = DATA / "graph.gfa", DATA / "reads.fq"
KNOWN = READS.read_text().split()[1][:110]
FOREIGN = "".join(random.Random(99).choices("ACGT", k=110))
CHR1 = "".join((DATA / "genomes.fa").read_text().split(">")[1].split()[1:])


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    WheelerMap.build(GRAPH, path := tmp_path_factory.mktemp("answers") / "index")
    return path


@pytest.fixture(scope="module")
def labelled(tmp_path_factory):
    path = tmp_path_factory.mktemp("labelled") / "index"
    WheelerMap.build(DATA / "genomes.fa", path, labels=DATA / "features.bed", shards=2)
    return path


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def fastq(header, bases):
    return f"@{header}\n{bases}\n+\n{('5:I' * len(bases))[: len(bases)]}\n"


def rows_of(result):
    assert result.returncode == 0, result.stderr
    return [line.split("\t") for line in result.stdout.splitlines()[1:]]


def test_matched_and_unmatched_give_back_the_mates_as_they_came(run, index):
    pairs = [(KNOWN.lower(), FOREIGN), (FOREIGN, "NRY"), ("", KNOWN), (FOREIGN, FOREIGN)]
    files = [[fastq(f"p{n} {m + 1}:N:0\tx y", p[m]) for n, p in enumerate(pairs)] for m in (0, 1)]
    for name, records in zip("ab", files, strict=True):
        Path(name).write_text("".join(records))
    outputs = ["--matched", "m1.gz", "--matched", "m2", "--unmatched", "u", "--stats", "stats"]
    rows = rows_of(run("classify", index, "a", "b", "--paired", *outputs))
    assert [(row[0], row[3] != ".") for row in rows] == [(f"p{n}", n % 2 == 0) for n in range(4)]
    assert gzip.decompress(Path("m1.gz").read_bytes()).decode() == "".join(files[0][::2])
    assert Path("m2").read_text() == "".join(files[1][::2])
    assert Path("u").read_text() == "".join(own[n] for n in (1, 3) for own in files)
    classes = json.loads(Path("stats").read_text())["classes"]
    assert (classes["unclassified"], classes["unique"] + classes["shared"]) == (2, 2)


def test_fasta_stays_fasta_and_sam_becomes_fastq(run, index):
    run("classify", index, "-", "--unmatched", "u", stdin=f">a b\n{FOREIGN}\n>c\n{KNOWN}\n>d\n\n")
    assert Path("u").read_text() == f">a b\n{FOREIGN}\n>d\n\n"
    sam = "r\t4\t*\t0\t0\t*\t*\t0\t0\tACG\t5:I\tRG:Z:x\n"
    run("classify", index, "-", "--unmatched", "u", stdin=sam)
    assert Path("u").read_text() == fastq("r", "ACG")


def test_a_read_without_its_mate_is_a_fragment_of_its_own(run, index):
    reads = "".join(fastq(name, KNOWN) for name in ("a/1", "a/2", "lone/1", "b", "b"))
    command = ["classify", index, "-", "--paired", "--matched", "m"]
    rows = rows_of(run(*command, stdin=reads))
    assert [row[:2] for row in rows] == [["a", "220"], ["lone/1", "110"], ["b", "220"]]
    assert Path("m").read_text() == reads
    result = run(*command, "--matched", "m2", stdin=reads)
    assert (result.returncode, "has no mate" in result.stderr) == (1, True)


def test_labels_give_both_strands_one_class(run, labelled):
    read = CHR1[560:620]  # it starts in geneA and ends beyond it
    rows = rows_of(
        run("classify", labelled, "-", stdin=f">a\n{read}\n>b\n{reverse_complement(read)}\n")
    )
    assert [row[1:] for row in rows] == [["60", "60", ".,geneA", "60", "0"]] * 2


def test_a_tie_among_few_of_many_tags_is_sorted(run):
    others = (f">{n}\n{FOREIGN[n % 20 :][:40]}\n" for n in range(100))
    Path("g").write_text("".join([*(f">{name}\n{KNOWN}\n" for name in "cab"), *others]))
    WheelerMap.build("g", "i")
    assert rows_of(run("classify", "i", "-", stdin=f">r\n{KNOWN}\n"))[0][3] == "a,b,c"


@pytest.mark.parametrize(
    "line", ["{}\tE. coli, K-12", '"{}","E. coli, K-12"', '{},"E. coli, K-12",9']
)
def test_forms_of_groups(run, index, line):
    samples = ["tag", "ref", *(f"sample{letter}" for letter in "ABCD")]
    Path("f").write_text("".join(line.format(sample) + "\r\n" for sample in samples))
    assert {row[3] for row in rows_of(run("classify", index, READS, "--groups=f"))} == {
        "E. coli%2C K-12",
        ".",
    }


def test_no_reads_give_a_header_and_zeros(run, index):
    assert run("classify", index, "-", stdin="").stdout.startswith("read\tlength\t")
    assert {row[2] for row in rows_of(run("coverage", index, "-", stdin=""))} == {"0"}


GFF = "chr1\t.\t{}\t101\t200\t.\t-\t.\t{}\n"


@pytest.mark.parametrize(
    ("text", "options", "name"),
    [
        ("chr1\t100\t200\n", [], "chr1:100-200"),
        ("ref#0#chr1 100 200 a,b\n", [], "a%2Cb"),
        (GFF.format("gene", "ID=1;Name=my%20gene") + "##FASTA\n>chr1\nACGT\n", [], "my gene"),
        ("##gff-version 3\n" + GFF.format("gene", "Note=Name x;ID=g1"), [], "g1"),
        (GFF.format("gene", 'gene_id "G1"; level 2; gene_name "A;B";'), [], "A;B"),
        (GFF.format("gene", "ID=g") + GFF.format("CDS", "ID=c"), ["--feature-type=CDS"], "c"),
    ],
)
def test_forms_of_annotation(run, index, text, options, name):
    Path("features").write_bytes(gzip.compress(text.encode()))
    reads = "".join(f">r{start}\n{CHR1[start : start + 40]}\n" for start in (60, 61, 199, 200))
    command = ["query", index, "-", "--annotate=features", "--onto=ref", *options]
    assert [row[-4:] for row in rows_of(run(*command, stdin=reads))] == [
        ["ref#0#chr1", str(start), "+", name if 60 < start < 200 else "."]
        for start in (60, 61, 199, 200)
    ]


def test_a_seed_that_ends_in_a_repeat_has_the_features_of_all_its_walks(run):
    """Most haplotypes spell its end with an inserted copy, and one with the feature."""
    left, right = FOREIGN[:50], FOREIGN[50:]
    paths = [f"P\ts{n}#1#c\t{'1+,3+' if n == 5 else '1+,2+,3+'}\t*\n" for n in range(9)]
    Path("g").write_text(f"S\t1\t{left}\nS\t2\t{right[:4]}\nS\t3\t{right}\n" + "".join(paths))
    Path("f").write_text("s5#1#c\t50\t60\tgene\n")
    WheelerMap.build("g", "i")
    reads = [
        own
        for n in range(1, 5)
        for own in (FOREIGN[: 50 + n], reverse_complement(FOREIGN[: 50 + n]))
    ]
    (batch,) = WheelerMap.open("i").query(reads, annotate="f", summary=True)
    assert batch["features"].tolist() == ["gene"] * 8
    (batch,) = WheelerMap.open("i").query(reads[::2], annotate="f")
    assert batch["features"].tolist() == ["gene"] * 4


def test_features_on_other_contigs_are_counted(run, index):
    Path("f").write_text("chrUn\t0\t9\ta\nref#0#chr1\t0\t9\tb\nref#0#chr1\t9000\t9009\tc\n")
    result = run("query", index, READS, "--annotate=f")
    assert (result.returncode, "left out 2 features" in result.stderr) == (0, True)


def test_a_dictionary_names_the_contigs(run, index):
    Path("d").write_text("chr2\t1669\nchr1\t2506\n")
    options = [index, READS, "--onto=ref", "--dict=d"]
    assert {row[-3] for row in rows_of(run("query", *options))} == {"chr1", "chr2", "."}
    assert list(dict.fromkeys(row[0] for row in rows_of(run("coverage", *options)))) == [
        "chr2",
        "chr1",
    ]


@pytest.mark.parametrize(
    ("words", "text", "status", "cause"),
    [
        ("classify --groups f", "ref\n", 1, "line 1: expected a tag"),
        ("classify --groups f", "ref\ta\nref\tb\n", 1, "is in 'a' already"),
        ("classify --groups f", "other\ta\n", 1, "names none of the tags"),
        ("classify --groups f", "tag group\nref a\n", 0, "no group for 4 tags"),
        ("classify --groups f --totals f", "ref\ta\n", 2, "would write over"),
        ("classify --matched a --matched b", "", 2, "takes one file"),
        ("classify --paired --matched a --matched ./a", "", 2, "twice"),
        ("classify --matched a --unmatched a", "", 2, "would write over"),
        ("coverage --onto nobody", "", 2, "no path is of that sample"),
        ("query --annotate f", "", 1, "has no features"),
        ("query --annotate f", "chr1\t0\t9\n", 1, "say whose they are with --onto"),
        ("query --annotate f", "ref#0#chr1\t9\t0\n", 1, "line 1: the start lies after"),
        ("query --annotate f", ">chr1\nACGT\n", 1, "seems to be FASTA"),
        ("query --annotate f", GFF.format("exon", "ID=a"), 1, "such as 'exon'"),
        ("query --annotate f", GFF.format("gene", "ID=a") + "chr1\t.\tgene\n", 1, "line 2"),
        ("query --annotate f --feature-type CDS", "chr1\t0\t9\n", 2, "is for GFF3 and GTF"),
        ("query --feature-type CDS", "", 2, "--annotate"),
        ("query --onto ref --summary", "", 2, "drop --summary"),
        ("query --onto ref --format gaf", "", 2, "columns to TSV"),
        ("query --onto ref --partial", "", 2, "folder of shards"),
        ("query --gaps 9 --counts", "", 2, "lists no seeds"),
    ],
)
def test_refusals_and_warnings(run, index, words, text, status, cause):
    Path("f").write_text(text)
    command, *options = words.split()
    result = run(command, index, READS, *options, "-o", "out")
    assert (result.returncode, cause in result.stderr) == (status, True), result.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["f", "out"][: 2 - bool(status)]


@pytest.mark.parametrize("words", ["coverage", "classify --tag sample", "query --onto ref"])
def test_an_index_of_labels_has_no_places(run, labelled, words):
    result = run(*words.split(), labelled, READS)
    assert (result.returncode, "needs position or node tags" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"summary": True, "kmer": 90},
        {"tag": "haplotype", "top_k": 2},
        {"gaps": 5, "threads": 2},
    ],
)
@pytest.mark.parametrize("is_folder", [False, True])
def test_batches_hold_the_rows_of_the_command(run, index, labelled, is_folder, options):
    path = labelled if is_folder and "tag" not in options else index
    words = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    lines = run("query", path, READS, *(word.removesuffix("=True") for word in words)).stdout
    batches = list(WheelerMap.open(path).query([READS] if is_folder else str(READS), **options))
    rows = [row for batch in batches for row in zip(*batch.values(), strict=True)]
    rows = rows if "gaps" in options else [batches[0], *rows]
    assert len(rows) > 1 and ["\t".join(map(str, row)) for row in rows] == lines.splitlines()


def test_batches_give_tags_as_they_were_given():
    index = WheelerMap.from_sequences(["GATTACA"], [[7, "x", 7, 7, 7, 7, 7]])
    (batch,) = index.query(iter([b"GATT", "", "ATTA"]), min_length=4)
    assert (batch["read"].tolist(), batch["tag"].tolist()) == ([0, 2], [7, "x"])


@pytest.mark.parametrize(
    "options",
    [{"kmer": 0}, {"kmer": 3, "min_length": 3}, {"tag": "x"}, {"onto": 1}, {"x": 1}, {"paired": 1}],
)
def test_bad_options_are_refused_before_any_batch_is_drawn(index, options):
    with pytest.raises(ValueError):
        WheelerMap.open(index).query(["ACGT"], **options)


def test_a_build_in_python_keeps_an_index_unless_forced(index):
    with pytest.raises(ValueError, match="--force"):
        WheelerMap.build(GRAPH, index)
