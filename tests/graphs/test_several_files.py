"""A graph or genome per file, lists of files, --gfa, and files of kinds that are not read."""

import gzip
import re
import tempfile
from pathlib import Path

import pytest
from gbz_writer import write_gbz
from hypothesis import given
from hypothesis import strategies as st
from plain_variants import vcf_text
from reading import read, refusal
from spelling import gfa, gfa_texts, spell, spell_gfa, texts

from wheelermap_cli.errors import DataError
from wheelermap_cli.files import spill
from wheelermap_cli.graphs.input_files import read_list, stems
from wheelermap_cli.shards.split import split_evenly
from wheelermap_cli.tagging.extract import open_paths, read_pangenome
from wheelermap_cli.tagging.store import load_tags

ONE = "GATTACAGGCTTAACGTCCATGTTGACCGGTAAGCTCATAGGCA"
TWO = "CCTAGGATTCGAGCTTAGCAATCGGATCCTTAGACGTAGCTTAA"


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return [folder / name for name in files]


def chromosome(name, bases, segment=1):
    return gfa(f"S {segment} {bases}", f"W x 1 {name} 0 {len(bases)} >{segment}")


@given(st.lists(gfa_texts(), min_size=2, max_size=3), st.integers(1, 4))
def test_several_graphs_are_one_whole_and_in_shards(graphs, most):
    expected = [
        (name, [[(base, f"g{number}_{tag}") for base, tag in walk] for walk in walks])
        for number, text in enumerate(graphs)
        for name, walks in spell_gfa(text)
    ]
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        patch.setattr(spill, "HELD_BYTES", 0 if most % 2 else 99)
        paths = open_paths(write(Path(folder), {f"g{n}.gfa": g for n, g in enumerate(graphs)}))
    assert spell(paths.whole()) == expected
    split = split_evenly(paths, most)
    in_shards = [path for shard in split.shards for path in spell(split.pangenome(shard))]
    assert sorted(in_shards) == sorted(expected)


def test_graphs_that_share_no_name_keep_their_names(tmp_path):
    gbz = write_gbz({7: "AC"}, [(("y", 0, "c", 0), [(7, 0)])], references="y")
    files = write(tmp_path, {"a/graph": chromosome("chr1", "GG"), "b/graph": gbz})
    pangenome = read_pangenome(files)
    assert list(pangenome.segment_names) == [b"1", b"7"]
    assert pangenome.reference_samples == ("y",)
    assert texts(read_pangenome(files, include="^y")) == [("y#0#c", "AC")]
    with pytest.raises(DataError, match="leave no path"):
        read_pangenome(files, include="^z")


@pytest.mark.parametrize("options", [[], ["--shards", 2]])
def test_a_graph_per_chromosome(run, tmp_path, options):
    packed = gzip.compress(chromosome("chr1", ONE).encode())
    files = write(tmp_path, {"chr1.gfa.gz": packed, "chr2.gfa": chromosome("chr2", TWO)})
    assert run("build", *files, "-o", tmp_path / "index", *options).returncode == 0
    found = run("query", tmp_path / "index", "-", stdin=f">a\n{ONE[9:]}\n>b\n{TWO}\n")
    assert re.findall(r"\S+:\d+", found.stdout) == ["chr1_1+:9", "chr2_1+:0"]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"a/g.gfa": chromosome("a", "A"), "b/g.gfa": chromosome("b", "C")}, "called 'g', like"),
        (
            {
                "a.gfa": chromosome("a", "A") + chromosome("b", "A", "b_1"),
                "a_b.gfa": chromosome("c", "C"),
            },
            "two segments would be called 'a_b_1'",
        ),
        ({"a.gfa": chromosome("a", "A"), "reads.fa": ">r\nA\n"}, "cannot be read together"),
        ({"a.gfa": chromosome("a", "A"), "b.gfa": gfa("S 1 A")}, "b.gfa: has no paths"),
    ],
)
def test_files_that_make_no_graph_together(tmp_path, files, cause):
    with pytest.raises(DataError, match=cause):
        read_pangenome(write(tmp_path, files))


@pytest.mark.parametrize("as_folder", [False, True])
def test_a_genome_per_file(run, tmp_path, as_folder):
    files = write(tmp_path, {"A.fa": f">contig_1\n{ONE}\n", "B.v2.fna": f">contig_1\n{TWO}\n"})
    write(tmp_path, {"A.fa.fai": "contig_1\t44\t10\t44\t45\n"})
    files = [tmp_path] if as_folder else files
    built = run("build", *files, "--sample-per-file", "--tag", "sample", "-o", tmp_path / "index")
    found = run("query", tmp_path / "index", "-", stdin=f">a\n{ONE}\n>b\n{TWO}\n")
    assert [row.split()[-1] for row in found.stdout.splitlines()[1:]] == ["A", "B.v2"]
    assert "warning" not in built.stderr


def test_stems():
    names = ["x/chr1.full.og", "GCF_5.2_genomic.fna.gz", "my strain#2.FA", "k.12", "a.zst", "-"]
    assert stems(names) == b"chr1.full GCF_5.2_genomic my_strain_2 k.12 a stdin".split()


@pytest.mark.parametrize(
    "listing",
    [
        "a.fa\nsub/b c.fa\tB#2\n",
        "\ufeff# mine\r\n\r\nfile\tsample\r\n./a.fa\t\r\nsub/b c.fa B#2",
        '"a.fa",\n"sub/b c.fa","B#2"\n',
    ],
)
def test_a_list_of_files(run, tmp_path, listing):
    write(tmp_path, {"a.fa": ">c\nA\n", "sub/b c.fa": ">c\nC\n", "list": listing})
    options = ["--inputs", tmp_path / "list", "--sample-per-file", "-o", tmp_path / "tags"]
    assert run("extract-tags", *options).returncode == 0
    assert run("build", *options[:3], "--estimate").returncode == 0
    assert texts(load_tags(tmp_path / "tags")) == [("a#0#c", "A"), ("B#2#c", "C")]


@pytest.mark.parametrize(
    ("listing", "cause"),
    [
        ("a.fa\nb.fa\n", "list: line 2: .*b.fa: no such file"),
        ("A\ta.fa\n", "line 1: the file must come first"),
        ("a.fa\tA\tB\n", "found 3 columns"),
        ("a.fa\tE coli\n", "expected a sample such as"),
        ("# none\n", "lists no file"),
        (">c\nA\n", "seems to be FASTA"),
    ],
)
def test_a_bad_list_of_files(tmp_path, listing, cause):
    with pytest.raises(DataError, match=cause):
        read_list(write(tmp_path, {"list": listing, "a.fa": ">c\nA\n"})[0])


def test_samples_that_names_do_not_show(caplog):
    graph = gfa("S 1 A", "P HG1.1.c 1+ *", "P HG1.2.c 1+ *", "W HG2.1.c 0 0 0 1 >1", "P x#1#c 1+ *")
    assert len(read(graph, tag="sample").labels) == 4
    assert re.search(r"'HG1.1.c' is not named .* --sample-regex.*and 2 more", caplog.text)
    caplog.clear()
    for pattern in ("^[^.#]+", r"(\w+)[.#]"):
        assert list(read(graph, tag="sample", sample_regex=pattern).labels) == b"HG1 HG2 x".split()
    assert not caplog.text


def test_proteins_get_a_warning(caplog):
    read(">dna\nACGTRYKMSWBDHVN\n>p\nMKTAYIAKQRQISFVKSHFSRQLEERLGLIEVQ\n")
    assert re.fullmatch(r".*'p' seems to be a protein[^(]*", caplog.messages[0])


@pytest.mark.parametrize(
    ("content", "kind", "remedy"),
    [
        (vcf_text([]), "a VCF file", "--vcf"),
        (b"BCF\x02\x02\0\0", "a BCF file", "--vcf"),
        ("##maf version=1\n", "a MAF alignment", "--msa"),
        ("a score=1\ns hg.chr1 0 4 + 9 ACGT\n", "a MAF alignment", "--msa"),
        ("CLUSTAL W\n\na ACGT\n", "a Clustal alignment", "--msa"),
        ("# STOCKHOLM 1.0\n", "a Stockholm alignment", "--msa"),
        (" 2 12\na ACGTACGT-CGT\n", "a PHYLIP alignment", "--msa"),
        ("#NEXUS\n", "a NEXUS alignment", "--msa"),
        ("LOCUS       X 4 bp\n", "a GenBank file", "seqret"),
        ("##gff-version 3\n", "a GFF or GTF annotation", "--annotate"),
        ('#!build x\n1\tx\tgene\t1\t9\t.\t+\t.\tgene_id "a";\n', "a GFF or GTF", "--annotate"),
        ("chr1\t0\t9\tx\n", "a BED file", "--labels"),
        ("asm/a.fna.gz\tA\n", "a list of files", "--inputs"),
        ("chr1.og\nchr2.og\n", "a list of files", "--inputs"),
    ],
)
def test_another_format_is_named_with_its_remedy(content, kind, remedy):
    assert re.search(f"seems to be {kind}.*{remedy}", refusal(content))


def test_an_annotation_is_no_file_of_labels():
    message = refusal(">c\nACGT\n", labels="##gff-version 3\nc\tx\tgene\t1\t2\t.\t+\t.\tID=a\n")
    assert re.search("seems to be a GFF.*--annotate", message)


def described(pangenome):
    gaps = None if pangenome.walk_gaps is None else pangenome.walk_gaps.tolist()
    return spell(pangenome), list(pangenome.samples()), pangenome.reference_samples, gaps


@given(gfa_texts())
def test_a_written_graph_is_the_one_that_was_read(text):
    with tempfile.TemporaryDirectory() as folder:
        pangenome = read("H\tRS:Z:x y\n" + text, gfa=Path(folder, "out"))
        written = Path(folder, "out").read_text()
    assert described(read(written)) == described(pangenome)
    links = {tuple(line.split("\t")[1:5]) for line in written.split("\n") if line[:1] == "L"}
    taken = set()
    for _, walks in spell_gfa(written):
        for walk in walks:
            steps = [tag[:-2] for _, tag in walk if tag.endswith(":0")]
            for one, other in zip(steps, steps[1:], strict=False):  # noqa: RUF007
                turned = other[:-1], "+-"[other[-1] == "+"], one[:-1], "+-"[one[-1] == "+"]
                taken.add(frozenset([(one[:-1], one[-1], other[:-1], other[-1]), turned]))
    assert len(links) == len(taken) and all(forms & links for forms in taken)


def test_a_tags_bundle_can_be_written_as_a_graph(run, tmp_path):
    [graph] = write(tmp_path, {"graph": chromosome("chr1", ONE, "left")})
    run("extract-tags", graph, "-o", tmp_path / "tags")
    run("build", tmp_path / "tags", "--gfa", tmp_path / "copy", "-o", tmp_path / "index")
    assert (tmp_path / "copy").read_text() == "H\tVN:Z:1.1\n" + graph.read_text()


def test_the_graph_of_a_vcf_builds_an_index_with_the_same_answers(run, tmp_path):
    records = [("a", 5, "A", "G", "0/1"), ("a", 20, "A", "<INV>", "1/0", "END=27")]
    records += [("a", 40, "A", "T", ".|1"), ("b", 22, "T", "TGG", "1|0")]
    fasta, vcf = write(tmp_path, {"fa": f">a\n{ONE}\n>b\n{TWO}\n", "vcf": vcf_text(records)})
    copy = tmp_path / "copy.gfa.gz"
    assert run("build", fasta, "--vcf", vcf, "--gfa", copy, "-o", tmp_path / "1").returncode == 0
    assert described(read_pangenome(copy)) == described(read_pangenome(fasta, vcf=vcf))
    run("build", copy, "-o", tmp_path / "2")
    reads = f">a\n{ONE}\n>b\n{TWO[:22]}GG{TWO[22:]}\n"
    for command, *options in [("query", "-l", 5), ("map", "--format", "sam")]:
        answers = [run(command, tmp_path / n, "-", *options, stdin=reads).stdout for n in "12"]
        assert len({re.sub("@PG.*", "", text) for text in answers}) == 1
    assert re.search(r"\tref#0#b\t1\t\d+\t22M2I22M\t", answers[0])
    assert (
        run("extract-tags", fasta, "--vcf", vcf, "--gfa", vcf, "-o", tmp_path / "3").returncode == 2
    )
