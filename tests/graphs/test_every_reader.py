"""What must hold whichever kind of file, or however many, the haplotypes come in."""

import gzip
from dataclasses import replace

import pytest
from gbz_writer import write_gbz
from og_writer import write_og
from reading import read, split_pangenome
from spelling import gfa, spell, texts

from wheelermap_cli import WheelerMap
from wheelermap_cli.bundle import create_bundle
from wheelermap_cli.errors import DataError
from wheelermap_cli.tagging.extract import read_pangenome
from wheelermap_cli.tagging.store import load_tags, write_tags

RNA = "GAUUACAuuGCAUCGGAUUCAGCUAAGUCCUAGGCU"
DNA = RNA.upper().replace("U", "T")
SAMPLES = (
    gfa(
        "H VN:Z:1.1",
        *("S 1 AC", "S 2 G", "S 3 T"),
        *("W ref 0 c 0 2 >1", "W odd#name 1 c 0 1 >2", "P other#1#c 3+ *"),
    )
    + "H\tRS:Z:ref other\nH\tRS:Z:absent ref\n"
)


@pytest.mark.parametrize(
    "content",
    [
        f">p\n{RNA}\n",
        gfa(f"S 1 {RNA}", "P p 1+ *"),
        write_og({1: RNA}, [("p", [(1, 0)])]),
        write_gbz({1: RNA}, [(("_gbwt_ref", 0, "p", 0), [(1, 0)])]),
    ],
    ids=["fasta", "gfa", "odgi", "gbz"],
)
def test_u_is_t(content):
    assert texts(read(content)) == [("p", DNA)]


def test_rna_matches_itself(run, tmp_path):
    (rna := tmp_path / "rna.fa").write_text(f">t\n{RNA}\n")
    run("build", rna, "-o", tmp_path / "index")
    for reads in (rna.read_text(), f"t\t4\t*\t0\t0\t*\t*\t0\t0\t{RNA}\t*\n"):
        rows = run("query", tmp_path / "index", "-", stdin=reads).stdout.splitlines()[1:]
        assert rows == ["t\t0\t36\t1\tt"]


def test_u_is_t_in_sequences_in_memory():
    index = WheelerMap.from_sequences([RNA], [[7] * len(RNA)])
    assert index.match(DNA).tags(0, len(DNA)) == [7]


@pytest.mark.parametrize("name", ["c.1A>G", "<DEL>", ">", "x<"])
def test_a_name_with_an_arrow_is_fit_for_tsv_only(run, tmp_path, name):
    index = tmp_path / "index"
    graph = gfa("S first A", f"S {name} {DNA}", "S last C", f"P p first+,{name}+,last+ *")
    run("build", "-", "-o", index, stdin=graph)
    assert run("query", index, "-", stdin=f">r\n{DNA}\n").stdout.endswith(f"\t{name}+:0\n")
    for options in ([], ["--partial"]):
        result = run("query", index, "-", "--format", "gaf", *options, stdin=f">r\n{DNA}\n")
        assert result.returncode == 1 and f"GAF cannot spell the segment '{name}'" in result.stderr


def test_samples_survive_bundles_and_shards(tmp_path):
    whole = replace(read(SAMPLES), node_ids=True)
    assert list(whole.samples()) == [b"ref", b"odd#name", b"other"]
    samples = []
    for number, shard in enumerate(split_pangenome(whole, 3)):
        with create_bundle(tmp_path / str(number), "tags") as writer:
            write_tags(writer, shard)
        loaded = load_tags(tmp_path / str(number))
        assert (loaded.reference_samples, loaded.node_ids) == (("ref", "other"), True)
        samples += loaded.samples()
    assert samples == list(whole.samples())


def test_a_reference_that_is_filtered_out_is_none():
    assert read(SAMPLES, exclude="^ref").reference_samples == ("other",)


@pytest.fixture
def genomes(tmp_path):
    (tmp_path / "a.fa").write_text(">a#1\nACG\n>a#2\nTT")
    (tmp_path / "b.fa.gz").write_bytes(gzip.compress(b">b#1\nGGA\n"))
    return [tmp_path / "a.fa", tmp_path / "b.fa.gz"]


def test_several_fasta_files_are_one_pangenome(genomes, tmp_path):
    assert texts(read_pangenome(genomes)) == [("a#1", "ACG"), ("a#2", "TT"), ("b#1", "GGA")]
    assert texts(read_pangenome(genomes, include="^b")) == [("b#1", "GGA")]
    (bed := tmp_path / "labels.bed").write_text("b#1\t0\t1\tx\na#2\t1\t2\ty\n")
    tags = [tag for _, [walk] in spell(read_pangenome(genomes, labels=bed)) for _, tag in walk]
    assert "".join(tags) == "....yx.."


@pytest.mark.parametrize("command", [["extract-tags"], ["build"], ["split", "-n", "1"]])
def test_the_commands_take_several_fasta_files(run, genomes, tmp_path, command):
    result = run(*command, *genomes, "-", "-o", tmp_path / "out", stdin=">c\nCAT\n")
    assert result.returncode == 0 and "paths 4" in result.stderr


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (SAMPLES, "cannot be read together"),
        (">x\nAC\nA7\n", "line 3"),
        ("", "is empty"),
        (None, "no such"),
    ],
)
@pytest.mark.parametrize("place", [0, 2])
def test_a_bad_file_among_several_is_named(genomes, tmp_path, content, cause, place):
    if content is not None:
        (tmp_path / "bad").write_text(content)
    genomes.insert(place, tmp_path / "bad")
    with pytest.raises(DataError, match=f"bad[:;] .*{cause}"):
        read_pangenome(genomes)
