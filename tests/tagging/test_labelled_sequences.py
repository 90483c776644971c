"""FASTA files with and without labels, and sequences given from Python."""

import textwrap
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading import read, refusal
from spelling import gfa, mutations, spell, texts

from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.graphs import fasta as fasta_module
from wheelermap_cli.tagging.sequences import pangenome_of_sequences

FASTA = ">a#1 first\nACGT\nnrA\n>b#1\nTT\n"
BED = "a#1\t1\t3\tgene x\t0\t+\nb#1\t0\t2\ty\n"
LABELLED = st.lists(st.tuples(st.sampled_from("ACGTN"), st.sampled_from(".xy")), min_size=1)


def tags(pangenome):
    return [[tag for _, tag in walk] for _, [walk] in spell(pangenome)]


def test_a_fasta_file_gets_path_or_sample_tags():
    assert texts(read(FASTA)) == [("a#1", "ACGTNNA"), ("b#1", "TT")]
    assert tags(read(FASTA)) == [["a#1"] * 7, ["b#1"] * 2]
    assert tags(read(FASTA, tag="sample", exclude="a")) == [["b"] * 2]


def test_a_sequence_is_a_segment_of_its_own_name():
    assert tags(read(FASTA, tag="position"))[1] == ["b#1+:0", "b#1+:1"]
    assert tags(read(FASTA, tag="node"))[1] == ["b#1+"] * 2
    assert "2 sequences are named 'b#1'" in refusal(FASTA + ">b#1\nA\n", tag="position")


def test_a_haplotype_is_the_first_two_parts_of_a_name():
    fasta = "".join(f">{name}\nA\n" for name in ["x#1#a", "x#1#b#2", "x#2#a", "y#a", "z"])
    assert tags(read(fasta, tag="haplotype")) == [["x#1"], ["x#1"], ["x#2"], ["y"], ["z"]]


def test_a_filter_that_matches_a_contig_matches_its_pieces():
    fasta = ">chr1\nA\n>chr1[300]\nC\n>chr10:5-6\nG\n"
    assert texts(read(fasta, include="chr1$")) == [("chr1", "A"), ("chr1[300]", "C")]
    assert texts(read(fasta, exclude="chr1$")) == [("chr10:5-6", "G")]


def test_filters_say_how_many_samples_they_keep(caplog):
    caplog.set_level("INFO", "wheelermap")
    read(FASTA + ">b#2\nA\n>c#1\nA\n", exclude="b")
    assert "leave out 2 paths, and keep 2 of 3 samples" in caplog.text


@pytest.mark.parametrize(
    "content",
    [
        FASTA.replace("\n", "\r\n"),
        "\n" + FASTA.replace("\n", " \n\n "),
        FASTA.rstrip(),
        FASTA.replace(" first", "\t>odd"),
        FASTA.replace("\n>", "\n\ufeff>"),
        ">empty\n" + FASTA + ">cut",
    ],
)
def test_harmless_differences_in_a_fasta_file_change_nothing(content):
    assert spell(read(content)) == spell(read(FASTA))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FASTA + "AC>c\nA\n", "line 6, record 2 (b#1): expected bases, found '>'"),
        (FASTA + "\n1 ACGT\n", "line 7, record 2 (b#1): expected bases, found '1'"),
        (FASTA + "> \nA\n", "line 6, record 3: the header has no name"),
        (FASTA + ">c\rACGT\r", "line 6, record 3 (c): a CR-only line end"),
        (FASTA + "A" * 64 + "\n>c x\0\0\nACGT\n", "line 7, record 3 (c): has zero bytes"),
        (">a\n>b\n", "every path is empty"),
    ],
)
def test_a_bad_fasta_file_is_refused(content, message):
    assert refusal(content).startswith(f"input: {message}")


@given(st.lists(LABELLED, min_size=1), st.sampled_from([3, 99]), st.randoms())
def test_each_base_gets_the_label_that_covers_it(sequences, block_size, random):
    sequences = [*sequences, [("A", "x")]]
    fasta, rows = "", []
    for number, characters in enumerate(sequences):
        fasta += f">s{number}\n{textwrap.fill(''.join(base for base, _ in characters), 4)}\n"
        for label, run in groupby(enumerate(characters), lambda pair: pair[1][1]):
            offsets = [offset for offset, _ in run]
            rows += [f"s{number}\t{offsets[0]}\t{offsets[-1] + 1}\t{label}\n"] * (label != ".")
    random.shuffle(rows)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(fasta_module, "BLOCK_SIZE", block_size)
        pangenome = read(fasta, labels="".join(rows))
    assert spell(pangenome) == [(f"s{n}", [own]) for n, own in enumerate(sequences)]


@pytest.mark.parametrize(
    "bed",
    [
        BED,
        "# genes\ntrack name=x\nbrowser hide all\n\n" + BED.replace("\n", " \r\n"),
        "chrom\tstart\tend\tname\n" + BED.replace("b#1\t0\t2\ty", "b#1 0  2 y"),
        BED + "a#1\t2\t2\tnothing",
        "chrom start end name\n" + BED.replace("\t1\t3", " 1 3"),
        BED + BED,
        BED.replace("\t1\t3", "\t1e+00\t3.0").replace("gene x", '"gene x"'),
        '"a#1"\t1\t0.3e1\t"gene x"\n"b#1"\t"0"\t"2"\t"y"\n',
        '"V1" "V2" "V3" "V4"\n"1" "a#1" 1 3 "gene x"\n"2" "b#1" 0 2 "y"\n',
        '"","chr","start","end","name"\n"1","a#1",1,3,"gene x"\n"2","b#1",0,2,"y"\n',
        "chr\tstart\tend\tname\n1\ta#1\t1\t3\tgene x\n2\tb#1\t0\t2\ty\n",
    ],
)
def test_forms_of_bed(bed):
    assert tags(read(FASTA, labels=bed)) == [[".", "gene x", "gene x", *"...."], ["y", "y"]]


def test_labels_that_overlap_are_for_annotate():
    assert "`query --annotate`" in refusal(FASTA, labels=BED + "a#1\t1\t3\tz")


def test_labels_of_filtered_sequences_are_passed_over():
    assert tags(read(FASTA, labels=BED, include="b")) == [["y", "y"]]


def test_labels_that_label_nothing_give_a_warning(caplog):
    assert tags(read(FASTA, labels="a#1 0 1 x", include="b")) == [["."] * 2]
    assert "labels nothing" in caplog.text


@pytest.mark.parametrize("bed", ["", "# nothing was exported\n"])
def test_labels_without_a_row_are_refused(bed):
    assert refusal(FASTA, labels=bed).startswith("labels: has no intervals")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a#1\t2\t5\tz", "overlaps the label on line 1"),
        ("a#1\t4\t5.5e+00\tz", "expected a whole number"),
        ("a#1\t5\t8\tz", "the interval ends at 8, but 'a#1' has 7 bases"),
        ("a#1\t5\t4\tz", "the start 5 lies after the end 4"),
        ("a#1\t-1\t4\tz", "expected a whole number"),
        ("a#1\t4\t5", "expected sequence, start, end and label"),
        ("a#1\t4\t5\t\t0", "the label in column 4 is empty"),
        ("chr1\t4\t5\tz", "input has no sequence named 'chr1'"),
    ],
)
def test_a_bad_label_is_refused(row, cause):
    assert refusal(FASTA, labels=BED + row).startswith(f"labels: line 3: {cause}")


def test_a_label_needs_one_sequence_of_its_name():
    assert "several sequences named 'a#1'" in refusal(FASTA + FASTA, labels=BED)


def test_another_kind_of_file_for_labels_is_named():
    assert refusal(FASTA, labels=FASTA).startswith("labels: seems to be FASTA")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (FASTA, {"tag": "label"}),
        (FASTA, {"tag": "colour"}),
        (FASTA, {"tag": "path", "labels": BED}),
        (FASTA, {"odgi_bindings": True}),
        (FASTA, {"include": "("}),
        (gfa("S 1 A", "P p 1+ *"), {"labels": BED}),
    ],
)
def test_options_without_meaning_are_refused(content, options):
    with pytest.raises(OptionError):
        read(content, **options)


PIECES = [b"", *(bytes([byte]) for byte in b"\t\n\r\0\xff >#019A"), b"9" * 30]


@given(mutations(b"\n" + FASTA.encode(), PIECES), mutations(BED.encode(), PIECES), st.booleans())
def test_mutated_files_give_a_result_or_one_line(fasta, bed, mutate_labels):
    try:
        pangenome = read(FASTA, labels=bed) if mutate_labels else read(fasta)
    except DataError as error:
        assert str(error).isprintable()
    else:
        assert all(walks for _, walks in spell(pangenome))


@given(
    st.lists(st.lists(st.tuples(st.sampled_from("AcGTN\xe9"), st.sampled_from([1, "1", -5, ""]))))
)
def test_sequences_keep_their_tags_as_given(sequences):
    sequences = [*sequences, [("A", 2**70)]]
    pangenome, given_tags = pangenome_of_sequences(
        ["".join(base for base, _ in own) for own in sequences],
        [[tag for _, tag in own] for own in sequences],
    )
    numbers = np.repeat(pangenome.label_of, np.diff(pangenome.segment_starts))
    assert [given_tags[number] for number in numbers] == [tag for s in sequences for _, tag in s]
    assert texts(pangenome) == [
        (str(number), "".join(base for base, _ in own).upper().replace("\xc9", "N"))
        for number, own in enumerate(sequences)
        if own
    ]
    assert len(pangenome.steps) == sum(len(list(groupby(t for _, t in own))) for own in sequences)


def test_sequences_may_be_bytes_and_tags_arrays_or_strings():
    pangenome, given_tags = pangenome_of_sequences([b"AC", "GT"], [np.array([7, 7]), "xy"])
    assert tags(pangenome) == [["7", "7"], ["x", "y"]]
    assert [type(tag) for tag in given_tags] == [int, str, str]


@pytest.mark.parametrize(
    ("sequences", "tag_lists"),
    [
        ("AC", [[1], [2]]),
        (None, []),
        (["AC"], None),
        ([], []),
        ([""], [[]]),
        ([5], [[1]]),
        (["AC"], [1, 2]),
        (["A"], [1]),
        (["A"], [np.array(1)]),
        (["AC"], [[1]]),
        (["AC"], [[1, 2.0]]),
        (["AC"], [[1, [2]]]),
    ],
)
def test_bad_arguments_raise_value_error(sequences, tag_lists):
    with pytest.raises(ValueError):
        pangenome_of_sequences(sequences, tag_lists)
