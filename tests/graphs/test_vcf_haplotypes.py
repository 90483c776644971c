"""What the paths of a reference with a VCF spell."""

import gzip
import itertools

import numpy as np
import pysam
import pysam.bcftools
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain_variants import (
    Record,
    allele_numbers,
    consensus,
    fasta_text,
    read_variants,
    sites,
    vcf_text,
)
from spelling import spell, texts

DNA = st.text("ACGT", min_size=1, max_size=24)
#       1   5    10   15   20   25   30
BASES = "ACGTTGCATGCCGATAGCTAGGCTTACGGATC"


def haplotypes(records, samples="a", reference=BASES, **options):
    found = dict(texts(read_variants({"c": reference}, vcf_text(records, samples), **options)))
    return [bases for name, bases in found.items() if not name.startswith("ref#")]


@st.composite
def phased_panels(draw, **kinds):
    """A reference, its records, and for each haplotype's path the calls that it gets."""
    reference = {f"c{number}": draw(DNA) for number in range(draw(st.integers(1, 3)))}
    ploidies = dict(zip("abc", draw(st.lists(st.integers(1, 3), min_size=1)), strict=False))
    records, calls = [], {}
    for contig, bases in reference.items():
        names = [[f"{s}#{n + 1}#{contig}" for n in range(count)] for s, count in ploidies.items()]
        calls |= {name: [] for name in itertools.chain(*names)}
        # The first record shows every sample's ploidy.
        for site in [Record(contig, 1, bases[0], ".", ""), *draw(sites(contig, bases, **kinds))]:
            numbers = st.just(0) if site.alts == "." else allele_numbers(site)
            for name in itertools.chain(*names):
                calls[name].append((site, draw(numbers)))
            columns = ("|".join(str(calls[name][-1][1]) for name in own) for own in names)
            records.append(site._replace(genotypes=" ".join(columns)))
    return reference, records, " ".join(ploidies), calls


@given(phased_panels(), st.booleans())
def test_each_path_spells_its_alleles_applied_to_the_reference(panel, in_lower_case):
    reference, records, samples, calls = panel
    expected = {f"ref#0#{contig}": bases for contig, bases in reference.items()}
    expected |= {name: consensus(reference[name[4:]], own) for name, own in calls.items()}
    if in_lower_case:
        reference = {name: bases.lower() for name, bases in reference.items()}
        records = [one._replace(alts=one.alts.lower(), ref=one.ref.lower()) for one in records]
    pangenome = read_variants(reference, vcf_text(records, samples))
    assert dict(texts(pangenome)) == expected
    assert pangenome.reference_samples == ("ref",)
    assert list(map(int, pangenome.segment_names)) == [*range(1, len(pangenome.segment_starts))]


def test_the_paths_are_what_bcftools_consensus_gives(tmp_path):
    random = np.random.default_rng(1)
    bases = "".join(random.choice(list("ACGT"), 900))
    records = []
    for start in np.sort(random.integers(0, 890, 500)).tolist():
        ref = bases[start : start + random.choice([1, 1, 1, 2, 4])]
        novel = "".join(random.choice(list("ACGT"), 3))
        alts = sorted({novel[0], novel, ref[0], ref[0] + novel, novel + ref} - {ref})
        first, second, only = random.integers(0, len(alts) + 1, 3) * random.integers(0, 2, 3)
        records.append(("c", start + 1, ref, ",".join(alts), f"{first}|{second} {only}"))
    (fasta := tmp_path / "ref.fa").write_text(fasta_text({"c": bases}))
    (plain := tmp_path / "calls.vcf").write_text(vcf_text(records, "a b"))
    indexed = pysam.tabix_index(str(plain), preset="vcf")
    expected = [
        pysam.bcftools.consensus("-f", str(fasta), "-s", sample, "-H", number, indexed)
        for sample, number in ["a1", "a2", "b1"]
    ]
    assert haplotypes(records, "a b", bases) == ["".join(one.split()[1:]) for one in expected]


@given(st.data(), st.text("ACGT", min_size=20, max_size=60))
def test_no_piece_invents_a_phase(data, bases):
    """Whichever way the phase sets are turned, each piece is a part of a true haplotype."""
    records, calls = [], []
    for site in data.draw(sites("c", bases, ("<DEL>", "<INV>"), apart=True, most=6)):
        pair = data.draw(st.tuples(allele_numbers(site), allele_numbers(site)))
        phase_set = data.draw(st.sampled_from([None, None, ".", "7", "7", "9"]))
        column = (
            "{}/{}:7".format(*pair) if phase_set is None else "{}|{}:{}".format(*pair, phase_set)
        )
        records.append(site._replace(genotypes=column, format="GT:PS"))
        calls.append((site, pair, phase_set or site.position))
    found = haplotypes(records, reference=bases)
    groups = list({group for *_, group in calls})
    for turns in itertools.product([0, 1], repeat=len(groups)):
        turn = dict(zip(groups, turns, strict=True))
        true = [
            consensus(bases, [(site, pair[side ^ turn[group]]) for site, pair, group in calls])
            for side in (0, 1)
        ]
        if records and not any(turns):
            assert [pieces.replace(";", "") for pieces in found] == true
        assert all(piece in " ".join(true) for pieces in found for piece in pieces.split(";"))


@pytest.mark.parametrize(
    ("first", "second", "pieces"),
    [
        ("0|1:.", "1|0", 1),
        ("0|1:5", "1|0:5", 1),
        ("|0|1:x", "1|0:x", 1),
        ("0/1", "1/1", 1),
        ("1/1", "0|1:5", 1),
        ("0/1", "0/0", 1),
        ("0/1", "0/1", 2),
        ("0|1", "0/1", 2),
        ("0/1:5", "0|1:5", 2),
        ("0|1:5", "0|1:6", 2),
        ("0|1", "0|1:6", 2),
    ],
)
def test_a_haplotype_is_cut_only_between_calls_that_are_not_linked(first, second, pieces, caplog):
    rows = [(3, "G", "A", first), (30, "A", "T", second)]
    found = haplotypes([Record("c", *row, format="GT:PS") for row in rows])
    assert [len(one.split(";")) for one in found] == [pieces] * 2
    assert ("cut at 2 places of unknown phase" in caplog.text) == (pieces > 1)


def test_the_two_cuts_differ_and_leave_both_alleles_their_flanks():
    found = haplotypes([("c", 3, "G", "A", "0/1"), ("c", 30, "A", "T", "0/1")])
    assert [one.index(";") for one in found] == [12, 20]


@pytest.mark.parametrize(
    ("genotype", "expected"),
    [
        (".|1", ["ACGT;ATGC", "ACGTTATGC"]),
        ("./.", ["ACGT;ATGC"] * 2),
        (".", ["ACGT;ATGC"] * 2),
        ("2|.", ["ACGTAGCATGC", "ACGT;ATGC"]),
    ],
)
def test_a_haplotype_is_cut_around_a_missing_allele(genotype, expected, caplog):
    records = [("c", 1, "A", "G", "0|0"), ("c", 5, "TGC", "T,AGC", genotype)]
    assert haplotypes(records, reference=BASES[:11]) == expected
    assert f"around {genotype.count('.') + (genotype == '.')} missing allele" in caplog.text


def test_offsets_count_on_over_a_missing_allele():
    text = vcf_text([("c", 5, "TGC", "T", "."), ("c", 9, "T", "TAA", ".")])
    pangenome = read_variants({"c": BASES[:11]}, text, include="^a")
    assert texts(pangenome) == [("a#1#c", "ACGTT;AT;GC")]
    assert pangenome.walk_gaps.tolist() == [0, 2, 0]


@pytest.mark.parametrize(
    ("inner", "genotype", "expected"),
    [
        ("A,*", "2/1", ["ACGTTGAATGC", "ACGTTGC"]),
        ("A", "0/1", ["ACGTTGAATGC", "ACGTTGC"]),
        ("A", "1|.", ["ACGTTGAATGC", "ACGTTGC"]),
    ],
)
def test_a_call_inside_a_deletion_is_on_the_other_haplotype(inner, genotype, expected, caplog):
    deletion = "0|1" if "|" in genotype else "0/1"
    records = [("c", 5, "TGCAT", "T", deletion), ("c", 7, "C", inner, genotype)]
    assert haplotypes(records, reference=BASES[:11]) == expected
    assert not caplog.text


def test_unphased_alleles_of_one_site_go_to_different_haplotypes_unless_they_are_the_same():
    first = ("c", 2, "C", "A", "0/1")
    assert haplotypes([first, ("c", 2, "C", "T", "0/1")], reference="ACG") == ["ATG", "AAG"]
    assert haplotypes([first, first], reference="ACG") == ["ACG", "AAG"]


def test_two_insertions_meet_if_one_is_anchored_on_its_right():
    after, before = ("c", 1, "A", "AG"), ("c", 2, "C", "TC")
    assert haplotypes([(*after, "1"), (*before, "1")], reference="AC") == ["AGTC"]
    unphased = haplotypes([(*after, "0/1"), (*before, "0/1")], reference="AC")
    assert unphased == ["A;C", "AG;T;C"]


def test_of_overlapping_alleles_the_first_is_taken(caplog):
    records = [("c", 2, "CGTT", "C", "1|0"), ("c", 3, "G", "A", "1|1"), ("c", 4, "T", "A", "1|0")]
    assert haplotypes(records, reference=BASES[:8]) == ["ACGCA", "ACATTGCA"]
    assert len(caplog.records) == 1 and "2 alleles for overlapping" in caplog.text
    assert "'c:3'" in caplog.text


def test_symbolic_alleles_and_failed_records(caplog):
    records = [
        ("c", 1, "A", "<DEL:ME>", "1", "SVLEN=-2"),
        ("c", 4, "N", "<INV>", "1", "CIEND=0,9;END=7"),
        ("c", 8, "A", "<INS>", "1", "SVLEN=9"),
        ("c", 8, "A", "A[c:2[,.A", "1"),
        ("c", 9, "T", "A", "1", ".", "LowQual"),
        ("c", 10, "G", "T,<NON_REF>", "1", ".", "."),
        ("c", 11, "C", "<*>", "0", "END=11"),
    ]
    assert haplotypes(records, reference=BASES[:11]) == ["AT" + "GCA" + "ATTC"]
    assert "3 symbolic alleles" in caplog.text and "1 record for failing FILTER" in caplog.text


def test_ploidy_is_per_sample_and_contig():
    records = [("x", 1, "A", "C", "0|1 1|0 ./."), ("x", 3, "G", "T", "1|1 1 1")]
    records += [("y", 1, "T", "G", "1 0 1")]
    found = texts(read_variants({"x": "AAG", "bare": "CC", "y": "T"}, vcf_text(records, "f m h")))
    assert [f"{name} {bases}" for name, bases in found] == [
        *["ref#0#x AAG", "f#1#x AAT", "f#2#x CAT", "m#1#x CAT", "m#2#x AAG", "h#1#x AT"],
        *[f"{owner}#bare CC" for owner in ["ref#0", "f#1", "f#2", "m#1", "m#2", "h#1"]],
        *["ref#0#y T", "f#1#y G", "m#1#y T", "h#1#y G"],
    ]


def test_haplotypes_share_the_tags_of_equal_alleles():
    records = [("c", 2, "C", "T", "1|0"), ("c", 2, "CG", "TG", "0|1")]
    paths = spell(read_variants({"c": "ACGT"}, vcf_text(records)))
    assert [[tag for _, tag in walk] for _, [walk] in paths] == [
        ["1+:0", "2+:0", "4+:0", "4+:1"],
        *[["1+:0", "3+:0", "4+:0", "4+:1"]] * 2,
    ]


@given(phased_panels(apart=True), st.data())
def test_files_may_divide_the_records_and_the_samples(panel, data):
    reference, records, samples, _ = panel
    sides = [data.draw(st.booleans()) for _ in records]
    files = [
        vcf_text(
            [
                record._replace(genotypes=record.genotypes.split()[column])
                for record, side in zip(records, sides, strict=True)
                if side == wanted
            ],
            sample,
        )
        for column, sample in enumerate(samples.split())
        for wanted in (True, False)
    ]
    whole = read_variants(reference, vcf_text(records, samples))
    assert texts(read_variants(reference, *files)) == texts(whole)


@given(phased_panels(apart=True), st.data())
def test_a_region_is_a_part_of_each_haplotype(panel, data):
    reference, records, samples, calls = panel
    bases = reference["c0"]
    first, last = sorted(data.draw(st.integers(1, len(bases))) for _ in range(2))
    text = vcf_text(records, samples)
    found = dict(texts(read_variants(reference, text, region=f"c0:{first}-{last}")))
    suffix = f"[{first - 1}]" if first > 1 else ""
    assert found.pop(f"ref#0#c0{suffix}") == bases[first - 1 : last]
    for name, letters in found.items():
        own = calls[name.removesuffix(suffix)]
        assert letters in consensus(bases, own)
        spans = [
            (r.position, max(r.position + len(r.ref) - 1, int(r.info[4:] or 0))) for r, _ in own
        ]
        if all(first <= a <= b <= last or b < first or last < a for a, b in spans):
            inside = [call for call in own if first <= call[0].position <= last]
            assert bases[: first - 1] + letters + bases[last:] == consensus(bases, inside)
    part = {f"c0:{first}-{last}": bases[first - 1 : last]}
    assert (
        dict(texts(read_variants(part, text, exclude="^ref" if found else None))).items()
        >= found.items()
    )


@pytest.mark.parametrize(
    ("name", "chrom", "option", "sample", "path"),
    [
        ("chr1", "chr1", "hg38", "hg38", "hg38#0#chr1"),
        ("CHM13#0#chr1", "chr1", None, "CHM13", "CHM13#0#chr1"),
        ("CHM13#1#chr1", "CHM13#1#chr1", None, "CHM13", "CHM13#1#chr1"),
        ("CHM13#chr1", "chr1", "mine", "mine", "mine#0#chr1"),
    ],
)
def test_the_reference_is_a_reference_sample(name, chrom, option, sample, path):
    text = vcf_text([(chrom, 1, "A", "C", "1")])
    pangenome = read_variants({name: "AC"}, text, reference_name=option)
    assert texts(pangenome) == [(path, "AC"), ("a#1#chr1", "CC")]
    assert pangenome.reference_samples == (sample,)


def test_any_form_of_the_file_gives_the_same(tmp_path):
    text = vcf_text(
        [("c", 3, "G", "A,GT", "0|2 1"), ("c", 9, "T", "<DEL>", "./1 0", "END=12")], "a b"
    )
    (plain := tmp_path / "calls.vcf").write_text(text)
    forms = [gzip.compress(text.encode()), text.rstrip(), "\ufeff" + text.replace("\n", " \r\n\n")]
    for mode in ("wb", "wb0"):
        with (
            pysam.VariantFile(plain) as source,
            pysam.VariantFile(tmp_path / "bcf", mode, header=source.header) as bcf,
        ):
            for record in source:
                bcf.write(record)
        forms.append((tmp_path / "bcf").read_bytes())
    expected = spell(read_variants({"c": BASES}, text))
    for form in [*forms, gzip.compress(forms[-1])]:
        assert spell(read_variants({"c": BASES}, form)) == expected
