"""The Snakemake workflow refuses, before any job, what its commands would refuse later."""

import gzip
import runpy
from itertools import combinations

import pytest
from sharding import DATA

jsonschema = pytest.importorskip("jsonschema")
pytest.importorskip("yaml")

configuration = runpy.run_path(str(DATA.parent / "workflows/snakemake/scripts/configuration.py"))
BASE = {"graph": "graph.gfa", "samples": "samples.tsv", "shards": 2}


def fault(config):
    try:
        configuration["check"](config, lambda path: str(DATA / path))
    except configuration["ConfigurationError"] as error:
        return str(error)
    return ""


@pytest.mark.parametrize(
    ("change", "is_valid"),
    [
        ({"query": {"min_lenght": 31}}, False),
        ({"shards": 0}, False),
        ({"query": {"min_occ": 2}}, False),
        ({"query": {"min_occ": 2, "kmer": 9}}, True),
        ({"query": {"min_occ": 2}, "intervals": "spans.bed"}, True),
        ({"query": {"min_occ": 2}, "whole_index": True}, True),
        ({"query": {"min_occ": 2}, "whole_index": False}, False),
        ({"query": {"min_occ": 2}, "join": True}, True),
        ({"query": {"onto": "ref"}}, False),
        ({"query": {"kmer": 9}, "intervals": "spans.bed"}, False),
        ({"query": {"format": "paf"}, "split": {"tag": "sample"}}, False),
        ({"split": {"region": "chr1"}}, False),
        ({"map": {"sort": True}}, False),
        ({"map": {"format": "bam", "onto": "GRCh38"}}, True),
        ({"map": {"onto": "GRCh38"}}, False),
        ({"map": {}, "split": {"tag": "node"}}, False),
        ({"map": {}, "labels": "genes.bed"}, False),
        ({"map": {}, "build": {"forward_only": True}}, False),
    ],
)
def test_the_configurations_schema(change, is_valid):
    assert (
        jsonschema.Draft202012Validator(configuration["SCHEMA"]).is_valid(BASE | change) == is_valid
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"query": {"min_lenght": 31}}, "query: Additional properties"),
        ({"query": {"tag": "path", "paths": "("}}, "query: paths: '(' is not a 'regex'"),
        ({"coverage": {"min_occ": 3, "max_occ": 2}}, "coverage: max_occ is below min_occ"),
        ({"graph": None}, "Give graph (or split's inputs) and shards"),
        ({"graph": None, "shards": None, "index": "."}, "is no index, nor a folder"),
        ({"graph": "genomes.fa", "map": {}}, "FASTA gets path tags"),
        ({"split": {"sample_per_file": True}, "coverage": {}}, "FASTA gets path tags"),
    ],
)
def test_a_fault_is_named(change, message):
    assert message in fault({key: own for key, own in (BASE | change).items() if own is not None})


def test_fasta_is_known_by_its_content_also_in_a_list(tmp_path):
    (tmp_path / "packed").write_bytes(gzip.compress((DATA / "genomes.fa").read_bytes()))
    (tmp_path / "list").write_text("file\tsample\npacked\tK12\n")
    config = {"samples": "s", "shards": 1, "map": {}, "split": {"inputs": str(tmp_path / "list")}}
    assert "FASTA gets path tags" in fault(config)
    for more in ({"tag": "position"}, {"msa": True}, {"vcf": "panel.vcf"}):
        assert not fault(config | {"split": config["split"] | more})


QUERY = [
    *({"format": name} for name in ("gaf", "paf")),
    *({name: True} for name in ("counts", "summary")),
    *({name: 2} for name in ("top_k", "min_freq", "mapq", "min_occ")),
    *({name: 25} for name in ("min_length", "kmer")),
    {"max_occ": 1},
    {"tag": "sample"},
    {"paths": "."},
    {"onto": "ref"},
    {"annotate": "genes.bed"},
]
ASKED_OF_EVERY_INDEX = [
    *(("query", options) for options in QUERY),
    *(
        ("classify", options)
        for options in ({}, {"tag": "sample"}, {"tag": "path"}, {"paths": "."})
    ),
    ("coverage", {}),
    ("map", {}),
]
PAIRS = [("query", one | other) for one, other in combinations(QUERY, 2)]


@pytest.mark.parametrize(
    ("built", "asked"),
    [
        ("--tag=position", ASKED_OF_EVERY_INDEX + PAIRS),
        ("--tag=node", ASKED_OF_EVERY_INDEX),
        ("--tag=sample", ASKED_OF_EVERY_INDEX),
        ("--forward-only", ASKED_OF_EVERY_INDEX),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_checks_agree_with_the_commands(run, tmp_path, monkeypatch, built, asked):
    monkeypatch.chdir(tmp_path)
    run("build", DATA / "graph.gfa", built, "-o", "index")
    (tmp_path / "reads.fa").write_text(">read\nACGT\n")
    (tmp_path / "genes.bed").write_text("ref#0#chr1\t0\t9\tgene\n")
    disputed = []
    for command, options in asked:
        words = [f"--{key}={own}".removesuffix("=True") for key, own in options.items()]
        result = run(command, "index", "reads.fa", *(word.replace("_", "-") for word in words))
        found = fault({"samples": "s", "index": str(tmp_path / "index"), command: options})
        if bool(found) != bool(result.returncode):
            disputed.append((command, options, found or result.stderr))
    assert not disputed
