"""VCF files and options that are refused."""

import gzip
import re

import pysam
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain_variants import read_variants, vcf_text
from reading import read
from spelling import gfa, mutations, spell, texts

from wheelermap_cli.errors import DataError, OptionError

REFERENCE = {"chr1": "ACGTTGCATG", "chrM": "TTGA"}
GOOD = ("chr1", 3, "G", "A", "0|1")


def refusal(text, error=DataError, reference=REFERENCE, **options):
    with pytest.raises(error) as caught:
        read_variants(reference, text, **options)
    return re.sub(r"/\S*/", "", str(caught.value))


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        (("1", 4, "T", "A", "0|1"), "'1:4': ref.fa has no contig '1'; it has 'chr1'; rename"),
        (("MT", 4, "A", "T", "0|1"), "'MT:4': ref.fa has no contig 'MT'; it has 'chrM'"),
        (("NC_1", 4, "T", "A", "0|1"), "no contig 'NC_1'; is the VCF of another assembly?"),
        (("chr1", 4, "TA", "A", "0|0"), "REF is 'TA', but the FASTA has 'TT'; is the VCF of an"),
        (("chr1", 10, "GA", "G", "0|1"), "the contig has only 10 bases"),
        (("chr1", 99, "G", "A", "0|1"), "the contig has only 10 bases"),
        (("chr1", 4, "T", "<DEL>", "0|1", "END=11"), "the contig has only 10 bases"),
        (("chr1", 2, "C", "A", "0|1"), "'chr1:2': comes after position 3; sort it"),
        (("chrM", 0, "N", "A", "0|1"), "POS counts from 1"),
        (("chr1", "4.0", "T", "A", "0|1"), "expected a number as POS"),
        (("chr1", 4, "T", "-", "0|1"), "expected bases or a symbolic allele as ALT, found '-'"),
        (("chr1", 4, "T", "A", "0|2"), "'0|2', of 'a', names an allele that the record lacks"),
        (("chr1", 4, "T", "A", "0|"), "'0|', of 'a', is no genotype"),
        (("chr1", 4, "T", "A", "0\\1"), "is no genotype"),
        (("chr1", 4, "T", "A", "0|1 0|1"), "expected 1 sample, found 2"),
        (("chr1", 4, "T", "A", ""), "expected 9 columns and the samples"),
        (("chr1", 4, "T", "A", "9", ".", ".", "DP"), "its FORMAT has no GT"),
    ],
)
def test_a_bad_record_is_named(record, cause):
    text = vcf_text([GOOD, record])
    message = refusal(text)
    assert message.startswith(f"0.vcf: line {text.count(chr(10))}, '") and cause in message


def test_a_contig_that_comes_back_is_unsorted():
    text = vcf_text([GOOD, ("chrM", 1, "T", "A", "1"), ("chr1", 4, "T", "A", "0|1")])
    assert "'chr1:4': comes after records of another contig; sort it" in refusal(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (vcf_text([]).replace("\tFORMAT\ta", ""), "has no samples"),
        (vcf_text([], "a a"), "the sample 'a' twice"),
        (vcf_text([], "ref"), "--reference-name"),
        (vcf_text([GOOD]).replace("\t", " "), "#CHROM line with tabs"),
        ("##fileformat=VCFv4.2\n", "#CHROM line"),
        (">chr1\nACGT\n", "seems to be FASTA"),
        ("", "is empty"),
        (gzip.compress(vcf_text([GOOD]).encode())[:-9], "cut"),
        (b"BCF\x02\x02" + bytes(range(99)), "cut or corrupt"),
    ],
)
def test_a_bad_file_is_refused(text, cause):
    assert cause in refusal(text)


def test_a_cut_bcf_file_is_refused(tmp_path):
    (plain := tmp_path / "vcf").write_text(vcf_text([GOOD, ("chr1", 4, "T", "A", "0|1")]))
    with (
        pysam.VariantFile(plain) as source,
        pysam.VariantFile(tmp_path / "bcf", "wb", header=source.header) as bcf,
    ):
        for record in source:
            bcf.write(record)
    content = gzip.decompress((tmp_path / "bcf").read_bytes())
    assert "0.vcf: after record 1: cut or corrupt" in refusal(content[:-3])


@pytest.mark.parametrize(
    ("region", "bases"),
    [("chrM", "TTGA"), ("chr1:3-5", "GTT"), ("chr1:9", "TG"), ("chr1:9-1,000", "TG")],
)
def test_regions_are_counted_as_by_samtools(region, bases):
    text = vcf_text([("other", 1, "A", "C", "1")])
    assert texts(read_variants(REFERENCE, text, region=region))[0][1] == bases


@pytest.mark.parametrize(
    ("region", "cause"),
    [("1:3-5", "such as 'chr1'"), ("chr1:5-3", "no base"), ("chr1:11-20", "has chr1:1-10")],
)
def test_a_bad_region_is_refused(region, cause):
    assert cause in refusal(vcf_text([GOOD]), OptionError, region=region)


def test_a_region_does_not_hide_that_contigs_are_named_differently():
    assert "it has 'chr1'" in refusal(vcf_text([("1", 3, "G", "A", "1")]), region="chr1:2-5")


@pytest.mark.parametrize(
    "options", [{"msa": True}, {"labels": __file__}, {"reference_name": "a#1"}]
)
def test_options_that_do_not_go_with_a_vcf(options):
    assert refusal(vcf_text([GOOD]), OptionError, **options)


def test_a_vcf_needs_a_fasta_file_and_a_region_needs_a_vcf():
    with pytest.raises(OptionError, match="--vcf is for FASTA files"):
        read(gfa("S 1 A", "P p 1+ *"), vcf=__file__)
    with pytest.raises(OptionError, match="--region is for a reference with --vcf"):
        read(">a\nA\n", region="a")


@given(st.data())
def test_a_damaged_file_is_read_or_refused(data):
    records = [GOOD, ("chr1", 4, "TTG", "T,<INV>", "2/.", "END=8"), ("chr1", 5, "T", "TA", "1/0/1")]
    header, body = vcf_text(records).encode().split(b"\ta\n")
    pieces = [b"\t", b"|", b"/", b".", b"9" * 30, b":", b",", b"<DEL>", b"\n", b"0"]
    try:
        spell(read_variants(REFERENCE, header + b"\ta\n" + data.draw(mutations(body, pieces))))
    except DataError as error:
        assert "0.vcf: line" in str(error)
