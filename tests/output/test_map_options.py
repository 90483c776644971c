"""The forms of reads that `map` takes, and the records that its options ask for."""

import gzip
import json
import os
import random
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pysam
import pytest
from gbz_writer import write_gbz
from mapping_cases import batch_of, changed, mates_of, random_genome, sequenced
from mapping_runs import PLAIN, A, B, C, fastq, qualities_for
from naive_map import reverse_complement
from plain_scan import lines_of, reads_of
from vg_gaf import read_as_vg

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.files.packing import BGZF_END, pack_bgzf
from wheelermap_cli.mapping.records import ALIGNMENT, STEP, Alignments
from wheelermap_cli.mapping.reference.projection import Projected
from wheelermap_cli.output.alignments._encoders import BamEncoder
from wheelermap_cli.output.alignments._sam import sam_records
from wheelermap_cli.output.alignments.header import bam_header
from wheelermap_cli.query.reference.contigs import ReferenceContigs

FIRST, SECOND = mates_of(A + B[:100])
SPLIT = A[20:140] + reverse_complement(C[100:200])
FOREIGN = random_genome(99, 100)


def test_a_read_without_its_mate_is_single(bench, plain, tmp_path):
    names = ["p/1", "p/2", "alone/1", "q/1", "q/2"]
    reads = bench.file(fastq(zip(names, [FIRST, SECOND, C[:100], FIRST, SECOND], strict=True)))
    extras = ["--stats", tmp_path / "stats", "--explain", tmp_path / "why"]
    result = bench.sam(plain, reads, "--paired", *extras)
    flags = [(record.query_name, record.flag) for record in result.records]
    assert flags == [("p", 99), ("p", 147), ("alone", 0), ("q", 99), ("q", 147)]
    assert ["1 read without a mate" in line for line in result.warnings] == [True]
    assert json.loads((tmp_path / "stats").read_text())["reads"] == 5
    assert [json.loads(line)["read"] for line in (tmp_path / "why").open()] == names
    lines, _ = bench.text("map", plain, reads, "--paired", "--unmapped")
    assert [line[16:] for line in lines[1:4]] == [["fp:Z:p/1"], [], ["fn:Z:q/2"]]
    assert bench.text("map", plain, reads, "--paired", *extras)[0] == lines


def test_lanes_and_the_names_of_the_archives(bench, plain):
    lanes = [("SRR1.7.1 7", FIRST), ("SRR1.7.2 7", SECOND), ("x_1", SECOND), ("x_2", FIRST)]
    files = [bench.file(fastq([read])) for read in lanes]
    flags = [(r.query_name, r.flag) for r in bench.sam(plain, "--paired", *files).records]
    assert flags == [("SRR1.7", 99), ("SRR1.7", 147), ("x", 83), ("x", 163)]
    assert "in twos" in bench.error("map", plain, "--paired", *files[:3], status=2)


def test_mates_without_paired_get_a_warning(bench, plain):
    flagged = "".join(f"{name}\t77\t*\t0\t0\t*\t*\t0\t0\t{FIRST}\t*\n" for name in "ab")
    first, second = fastq({"x/1": FIRST}), fastq({"x/2": SECOND})
    for contents in ([flagged], [first + second], [first, second]):
        (warning,) = bench.text("map", plain, *map(bench.file, contents))[1]
        assert "--paired" in warning
    assert not bench.text("map", plain, bench.file(fastq({"S.1": FIRST, "S.2": SECOND})))[1]


def test_the_fragment_length_can_be_set(bench, plain):
    mates = bench.file(fastq([("p", FIRST), ("p", SECOND)]))
    for length, is_proper in [("400,20", True), ("200,10", False)]:
        result = bench.sam(plain, mates, "--paired", "--fragment-length", length)
        assert [record.is_proper_pair for record in result.records] == [is_proper] * 2


@pytest.mark.parametrize(
    ("qualities", "warns"),
    [("h", True), ("Bh;", True), ("~", False), ("~h", False), ("#h", False), ("FI", False)],
)
def test_qualities_with_offset_64(bench, plain, qualities, warns):
    reads = bench.file(f"@r\n{A[:120]}\n+\n{(qualities * 120)[:120]}\n")
    assert ["offset 64" in line for line in bench.sam(plain, reads).warnings] == [True] * warns


def test_names_that_sam_forbids_get_one_warning(bench, plain):
    result = bench.sam(plain, bench.file(fastq({"ok": FIRST, "a@b": FIRST, "c@d": FIRST})))
    assert [record.query_name for record in result.records] == ["ok", "a@b", "c@d"]
    assert ["'a@b'" in line for line in result.warnings] == [True]


def test_iupac_letters_are_kept_on_either_strand(bench, plain):
    forward = A[:40] + "Ry" + A[42:80] + "KMBVDHSWN" + A[89:151]
    reverse = reverse_complement(A[:151])
    reverse = reverse[:62] + "NWSDHBVKM" + reverse[71:109] + "rY" + reverse[111:]
    reads = bench.file(fastq({"f": forward.replace("T", "u"), "r": reverse, "odd": "A.-=X"}))
    sequences = [record.query_sequence for record in bench.sam(plain, reads).records]
    assert sequences == [forward.upper(), forward.upper(), "ANNNN"]


def test_soft_clips_keep_the_whole_read(bench, plain):
    _, piece = bench.sam(plain, bench.file(fastq({"r": SPLIT})), "-Y").records
    assert (piece.cigarstring[-1], piece.get_forward_sequence()) == ("S", SPLIT)
    assert piece.to_dict()["qual"] == qualities_for(SPLIT)[::-1]


def test_secondary_places(bench, tmp_path):
    copies = f"S\t4\t{changed(A, 60)}\nS\t5\t{changed(A, 60, 70)}\n"
    index = bench.index(f"{copies}{PLAIN}W\tref\t0\tchr3\t0\t600\t>4<5\n")
    reads = bench.file(fastq({"copied": A[:120], "unique": C[:100]}))
    for most, expected in [(1, [("ref#0#chr3", 1)]), (5, [("ref#0#chr3", 1), ("ref#0#chr3", 481)])]:
        result = bench.sam(index, reads, "--secondary", most, "--stats", tmp_path / "stats")
        others = result.records[1:-1]
        assert [place[:2] for place in result.places[1:-1]] == expected
        assert {(r.is_secondary, r.mapq, r.has_tag("SA")) for r in others} == {(True, 0, False)}
        assert {record.get_forward_sequence() for record in others} == {A[:120]}
        assert [result.records[0], result.records[-1]] == bench.sam(index, reads).records
        stats = json.loads((tmp_path / "stats").read_text())
        assert (stats["reads_split"], stats["bases_aligned"]) == (0, 220)
        assert stats["reads_mapq30"] == 1 == sum(r.mapq >= 30 for r in result.records)
    lines, _ = bench.text("map", index, reads, "--secondary", 1)
    assert [(line[5], line[16:]) for line in lines] == [(">1", []), (">4", ["tp:A:S"]), (">3", [])]


def test_unmapped_reads_in_gaf(bench, plain):
    reads = bench.file(fastq({"no": FOREIGN, "yes": FIRST}))
    lines, _ = bench.text("map", plain, reads, "--unmapped")
    assert " ".join(lines[0]) == "no 100 0 0 * * 0 0 0 0 0 0"
    assert lines[1:] == bench.text("map", plain, reads)[0]


def test_a_cigar_that_is_too_long_for_its_field_in_bam(tmp_path):
    runs = np.array([1 << 5, 1 << 5 | 3] * 40_000 + [1 << 5])  # 1M1D...1M
    record = np.zeros(1, ALIGNMENT)
    record["end"], record["text_letters"] = 40_001, 80_001
    zero, names = np.zeros(1, np.int64), ByteStrings.of([b"c"])
    found = Alignments(record, np.zeros(0, STEP), zero)
    projected = Projected(found, zero, zero, zero, runs, np.array([0, len(runs)]))
    body = sam_records(batch_of(["A" * 40_001]), projected, False, BamEncoder(names), b"", False)
    header = bam_header(b"", ReferenceContigs(names, np.array([10**6]), None))
    (tmp_path / "long.bam").write_bytes(pack_bgzf(header + body.tobytes()) + BGZF_END)
    with pysam.AlignmentFile(tmp_path / "long.bam") as file:
        assert next(file).cigarstring == "1M1D" * 40_000 + "1M"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["-o", "x.gam"], "writes no GAM"),
        (["-o", "x.GAM.gz"], "writes no GAM"),
        (["--format", "sam", "-R", r"@RG\tID:a\tID:b"], "two ID fields"),
        (["--dict", "x"], "for SAM and BAM"),
        (["--format", "sam", "--for-vg"], "a form of GAF"),
        (["--for-vg", "--secondary", 1], "drop --secondary"),
        (["--fragment-length", "300,30"], "add --paired"),
        (["--paired", "--fragment-length", "300"], "such as 400,80"),
        (["--paired", "--fragment-length", "nan,1"], "such as 400,80"),
    ],
)
def test_usage_errors(bench, plain, options, words):
    assert words in bench.error("map", plain, bench.file(""), *options, status=2)


@pytest.mark.parametrize("paired", [[], ["--paired"]])
def test_vg_gets_every_read_back(bench, plain, paired):
    rng = random.Random(1)
    reads = [sequenced(rng, (A + B)[start : start + 150], 0.04) for start in range(0, 450, 15)]
    reads += [*map(reverse_complement, reads), SPLIT, FOREIGN, "", FOREIGN[:30] + FIRST + "R" * 20]
    named = [(f"r{n // 2}/{n % 2 + 1}", read) for n, read in enumerate(reads)]
    file = bench.file(fastq((f"{name} fn:Z:x.pod5 bq:i:9", read.lower()) for name, read in named))
    lines, _ = bench.text("map", plain, file, "--for-vg", "-y", *paired)
    back = [read_as_vg("\t".join(line), {1: A, 2: B, 3: C}) for line in lines]
    assert back == [(name, read, qualities_for(read) or None) for name, read in named]
    assert sum(line[5] != "*" for line in lines) > 55 and "x.pod5" not in str(lines)
    ordinary, _ = bench.text("map", plain, file)
    with pytest.raises(AssertionError):
        for line in ordinary:
            read_as_vg("\t".join(line), {1: A, 2: B, 3: C})


def test_the_same_reader_takes_giraffes_gaf_and_ours_of_real_reads(bench, public_data):
    graph = public_data / "gbz/micb-kir3dl1.nodes.gfa.gz"
    gaf = public_data / "real/HG003.giraffe.gaf.gz"
    if not gaf.exists():
        pytest.skip("giraffe's alignments are not among the public data")
    with lines_of(graph) as file:
        nodes = {int(f[1]): f[2] for f in (line.split() for line in file if line[0] == "S")}
    reads = reads_of(public_data / "HG003.fq.gz", 10**5)
    with lines_of(gaf) as file:
        theirs = [read_as_vg(line, nodes) for line in file if line[0] != "@"]
    spelled = [letters == reads[name] for name, letters, _ in theirs if letters]
    assert len(spelled) > 10_000 and all(spelled)
    ours, _ = bench.text("map", bench.build(graph), public_data / "HG003.fq.gz", "--for-vg")
    assert [read_as_vg("\t".join(line), nodes)[:2] for line in ours] == list(reads.items())


def test_vg_needs_its_own_node_ids(bench):
    reads = bench.file(fastq({"r": A[250:] + B[:50]}))
    for name in ("s1", "01"):
        index = bench.index(f"P\tp\t{name}+\t*\n", segments=f"S\t{name}\t{A}\n")
        assert f"has '{name}'" in bench.error("map", index, reads, "--for-vg", status=2)
    path = (("ref", 0, "c", 0), [(1, False), (2, False), (3, False)])
    gbz = bench.file(write_gbz({1: A, 2: B, 3: C}, [path], {"1": 1, "2": 3}))
    assert "--node-ids" in bench.error("map", bench.build(gbz), reads, "--for-vg", status=2)
    lines, warnings = bench.text("map", bench.build(gbz, "--node-ids"), reads, "--for-vg")
    assert (lines[0][5], warnings) == (">1>2", [])
    long = bench.index("P\tp\t1+\t*\n", segments=f"S\t1\t{A}{random_genome(5, 725)}\n")
    assert "--node-ids" in bench.text("map", long, reads, "--for-vg")[1][0]


@pytest.mark.skipif(not all(map(shutil.which, ["samtools", "bcftools"])), reason="needs both tools")
def test_the_manuals_pipeline_calls_the_variants(tmp_path):
    left, right, other = (random_genome(seed, 1500) for seed in (21, 22, 23))
    left = left[:999] + "GTTTTTC" + left[1006:]
    nodes = {1: left, 2: "A", 3: "C", 4: right, 5: other}
    walks = {("GRCh38", 0, "chr1", 0): [1, 2, 4], ("GRCh38", 0, "chr2", 0): [5]}
    walks["HG01", 1, "contig", 0] = [1, 3, 4]
    paths = [(name, [(node, False) for node in walk]) for name, walk in walks.items()]
    (tmp_path / "graph.gbz").write_bytes(write_gbz(nodes, paths))
    (tmp_path / "GRCh38.fa").write_text(f">chr2\n{other}\n>chrM\nACGT\n>chr1\n{left}A{right}\n")
    donors = [left[:1001] + left[1002:] + "C" + right, changed(other, 700)]
    pairs = [mates_of(own[at : at + 300]) for own in donors for at in range(0, len(own) - 300, 7)]
    for mate in (0, 1):
        text = fastq((f"r{number}", pair[mate]) for number, pair in enumerate(pairs))
        (tmp_path / f"r{mate + 1}.fq.gz").write_bytes(gzip.compress(text.encode()))
    page = (Path(__file__).parents[2] / "docs/alignments.md").read_text()
    script = re.search(r"## From reads to variants.*?```sh\n(.*?)```", page, re.DOTALL)[1]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    command = ["bash", "-e", "-o", "pipefail", "-c", script]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"PATH": path}, check=True)
    with pysam.VariantFile(tmp_path / "sample.vcf") as file:
        calls = [(v.chrom, v.pos, *v.alleles, v.samples["HG002"]["GT"]) for v in file]
    assert calls == [
        ("chr2", 701, other[700], donors[1][700], (1, 1)),
        ("chr1", 1000, "GTTTTT", "GTTTT", (1, 1)),
        ("chr1", 1501, "A", "C", (1, 1)),
    ]
