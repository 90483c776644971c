"""`wheelermap map`, as its users and their tools see it."""

import json
import random
from types import SimpleNamespace

import pysam
import pytest
from mapping_cases import changed, mates_of, random_genome, sequenced
from naive_map import reverse_complement

from wheelermap_cli import WheelerMap
from wheelermap_cli.jobs import map as job

CHR2, CHR10, INSERTED = random_genome(1, 6000), random_genome(2, 4000), random_genome(3, 600)
CHR2 = CHR2[:999] + "GAAAAAAAC" + CHR2[1008:]
GRAPH = f"""H\tVN:Z:1.1\tRS:Z:ref
S\t1\t{CHR10}
S\t2\t{CHR2[:3000]}
S\t3\t{CHR2[3000]}
S\t4\t{changed(CHR2[3000], 0)}
S\t5\t{CHR2[3001:5000]}
S\t6\t{INSERTED}
S\t7\t{CHR2[5000:]}
W\tref\t0\tchr10\t500\t4500\t>1
W\tref\t0\tchr2\t0\t6000\t>2>3>5>7
W\tother\t1\tchr2\t0\t6600\t>2>4>5>6>7
"""


def write_reads(path, reads):
    qualities = ("".join(chr(40 + n % 30) for n in range(len(read))) for read in reads)
    records = zip(reads, qualities, strict=True)
    path.write_text("".join(f"@r{n}\n{read}\n+\n{q}\n" for n, (read, q) in enumerate(records)))
    return path


@pytest.fixture(scope="module")
def data(run, tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("map"), random.Random(1)
    (folder / "graph.gfa").write_text(GRAPH)
    (folder / "ref.fa").write_text(f">ref#0#chr2\n{CHR2}\n>ref#0#chr10\n{'N' * 500}{CHR10}\n")
    for name, *options in [("index",), ("shards", "--shards", 2)]:
        assert run("build", folder / "graph.gfa", "-o", folder / name, *options).returncode == 0
    pairs = []
    for _ in range(300):
        start, length = rng.randrange(3500), round(rng.gauss(350, 30))
        piece = sequenced(rng, rng.choice([CHR2, CHR10])[start : start + length], 0.01)
        pairs.append(mates_of(rng.choice([piece, reverse_complement(piece)])))
    mates = [write_reads(folder / f"{n}.fq", [pair[n] for pair in pairs]) for n in (0, 1)]
    return SimpleNamespace(folder=folder, index=folder / "index", pairs=["--paired", *mates])


@pytest.fixture
def sam_of(run, data, tmp_path):
    def records(*reads, paired=False):
        groups = [reads[::2], reads[1::2]] if paired else [reads]
        files = [write_reads(tmp_path / f"{n}.fq", group) for n, group in enumerate(groups)]
        result = run("map", data.index, *files, *["--paired"] * paired, "-o", tmp_path / "out.sam")
        assert result.returncode == 0, result.stderr
        with pysam.AlignmentFile(tmp_path / "out.sam") as sam:
            return list(sam)

    return records


@pytest.mark.parametrize("name", ["out.gaf", "out.sam.gz", "out.bam"])
def test_any_threads_give_the_same_bytes(run, data, tmp_path, monkeypatch, name):
    monkeypatch.setattr(job, "MAPPED_BASES", 5000)
    results = set()
    for threads in (1, 3):
        assert not run(
            "map", data.index, *data.pairs, "-t", threads, "-o", tmp_path / name
        ).returncode
        results.add((tmp_path / name).read_bytes())
    assert len(results) == 1 and len(results.pop()) > 10_000


@pytest.mark.parametrize("format_name", ["gaf", "sam"])
def test_a_folder_of_shards_maps_as_one_index(run, data, format_name):
    whole, sharded = (
        run("map", data.folder / name, *data.pairs, "--format", format_name).stdout
        for name in ("index", "shards")
    )
    assert whole == sharded and whole.count("\n") >= 600


@pytest.mark.parametrize("name", ["index", "shards"])
def test_one_read_from_python(data, name):
    index = WheelerMap.open(data.folder / name)
    first, second = index.map(changed(CHR2[2950:3050], 20).lower() + "N" + CHR10[:59])
    assert (first.walk, first.walk_start, first.cigar) == (">2>3>5", 2950, "20=1X79=")
    assert (first.edits, first.score, first.mapq) == (1, 95, 60)
    assert (second.walk, second.start, second.end, second.cs) == (">1", 101, 160, ":59")
    assert index.map(b"") == index.map(random_genome(4, 150)) == []
    with pytest.raises(ValueError, match="a read must be"):
        index.map(None)
    with pytest.raises(ValueError, match="position tags"):
        WheelerMap.from_sequences(["ACGT"], [[1, 2, 3, 4]]).map("ACGT")


def test_mates_name_each_other_and_are_counted(run, data, tmp_path):
    result = run("map", data.index, *data.pairs, "--stats", tmp_path / "stats.json")
    records = [line.split("\t") for line in result.stdout.splitlines()]
    assert [(r[0], r[-1]) for r in records[:2]] == [("r0/1", "fn:Z:r0/2"), ("r0/2", "fp:Z:r0/1")]
    stats = json.loads((tmp_path / "stats.json").read_text())
    assert stats["reads"] == stats["reads_mapped"] == stats["reads_properly_paired"] == 600
    assert stats["edits"] == sum(int(r[10]) - int(r[9]) for r in records)
    assert stats["histograms"]["mapq"][60]["count"] == sum(r[11] == "60" for r in records)
    assert abs(stats["fragment_length"]["mean"] - 350) < 10
    assert "600 reads, 100.0% mapped" in result.stderr


def test_samtools_takes_the_bam_and_finds_nothing_to_correct(run, data, tmp_path):
    bam, fixed, by_place = (str(tmp_path / f"{name}.bam") for name in ("out", "fixed", "sorted"))
    assert run("map", data.index, *data.pairs, "-o", bam, "-R", r"@RG\tID:a\tSM:b").returncode == 0
    pysam.fixmate(bam, fixed)
    assert pysam.view(bam, "-x", "MC,MQ") == pysam.view(fixed, "-x", "MC,MQ")
    pysam.sort("-o", by_place, bam)
    pysam.index(by_place)
    assert "600 + 0 properly paired" in pysam.flagstat(by_place)
    pysam.calmd(by_place, str(data.folder / "ref.fa"))
    assert not pysam.calmd.get_messages()
    with pysam.AlignmentFile(bam) as file:
        assert (file.references, file.lengths) == (("ref#0#chr2", "ref#0#chr10"), (6000, 4500))
        assert file.header["RG"] == [{"ID": "a", "SM": "b"}]
        assert {record.get_tag("RG") for record in file} == {"a"}


def test_sam_is_against_the_reference_and_in_its_coordinates(sam_of):
    other_allele, part, inserted = sam_of(
        changed(CHR2[2950:3050], 50), reverse_complement(CHR10[:100]), INSERTED[200:300]
    )
    assert (other_allele.reference_start, other_allele.get_tag("NM")) == (2950, 1)
    assert (part.reference_name, part.reference_start, part.flag) == ("ref#0#chr10", 500, 16)
    assert (part.query_sequence, list(part.query_qualities[-3:])) == (CHR10[:100], [9, 8, 7])
    assert inserted.is_unmapped and inserted.query_sequence == INSERTED[200:300]


def test_gaps_are_leftmost_on_either_strand(sam_of):
    reads = [CHR2[950:1003] + CHR2[1005:1060], CHR2[950:1003] + "A" + CHR2[1003:1060]]
    records = sam_of(*reads, *map(reverse_complement, reads))
    assert [record.cigarstring for record in records] == ["50M2D58M", "50M1I60M"] * 2


def test_a_split_read_and_its_unmapped_mate(sam_of):
    primary, piece, mate = sam_of(CHR2[:90] + "N" + CHR10[:59], "N" * 20, paired=True)
    assert [record.flag for record in (primary, piece, mate)] == [0x49, 0x849, 0x85]
    assert (piece.cigarstring, piece.query_sequence) == ("91H59M", CHR10[:59])
    assert primary.get_tag("SA") == "ref#0#chr10,501,+,91S59M,60,0;"
    assert (mate.reference_name, mate.reference_start, mate.query_name) == ("ref#0#chr2", 0, "r0")


def test_no_reads_give_a_header(sam_of):
    assert sam_of() == sam_of(paired=True) == []


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--onto", "ref"], "for SAM and BAM"),
        (["--format", "sam", "--onto", "re"], "the graph has ref, other"),
        (["--format", "sam", "-R", "ID:a"], "@RG"),
        (["--format", "bam", "-o", "out.gz"], "compressed already"),
    ],
)
def test_options_that_make_no_sense(run, data, options, words):
    result = run("map", data.index, *data.pairs, *options)
    assert (result.returncode, result.stdout) == (2, "") and words in result.stderr


@pytest.mark.parametrize(
    ("built", "mapped", "words"),
    [
        (["--tag", "node"], [], "needs position tags"),
        (["--forward-only"], [], "needs both strands"),
        ([], ["--format", "sam"], "--onto"),
        ([], [], "GAF cannot spell"),
    ],
)
def test_indexes_that_will_not_do(run, data, tmp_path, built, mapped, words):
    (tmp_path / "graph.gfa").write_text(f"S\ta>b\t{INSERTED}\nP\tpath\ta>b+\t*\n")
    assert run("build", tmp_path / "graph.gfa", "-o", tmp_path / "index", *built).returncode == 0
    result = run("map", tmp_path / "index", *data.pairs, *mapped)
    assert result.returncode and words in result.stderr


@pytest.mark.parametrize("name", ["@read", "r" * 255], ids=len)
def test_a_name_that_sam_cannot_hold_leaves_no_file(run, data, tmp_path, name):
    (tmp_path / "reads.fa").write_text(f">{name}\n{CHR2[:100]}\n")
    result = run("map", data.index, tmp_path / "reads.fa", "-o", tmp_path / "out.bam")
    assert result.returncode == 1 and "read 1: SAM cannot hold" in result.stderr
    assert not (tmp_path / "out.bam").exists()
