"""Bundles of every released format version keep working. Never remake an archive; add one."""

import tarfile
from pathlib import Path

import pytest
from plain_scan import counts_in, expected_counts, haplotypes_of, reads_of

RELEASED = Path(__file__).parents[1] / "released"


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_released_bundle_gives_the_right_answers(run, tmp_path, version):
    with tarfile.open(RELEASED / f"format-{version}.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    reads = tmp_path / "reads.fq"
    naive = haplotypes_of(tmp_path / "graph.gfa")
    assert run("build", tmp_path / "tags.zarr", "-o", tmp_path / "rebuilt.zarr").returncode == 0
    for index in (tmp_path / "index.zarr", tmp_path / "rebuilt.zarr"):
        assert run("verify", index).returncode == 0
        for length in (1, 19):
            result = run("query", index, reads, "-l", length, "--counts")
            assert counts_in(result.stdout) == expected_counts(naive, reads_of(reads, 4), length)
    # Single letters reach the large nodes, the pointers and the Triple array.
    for options in ("--top-k 3", "--min-freq 3", "--format gaf", "--summary"):
        old, new = (
            run("query", tmp_path / name, reads, "--kmer", 1, *options.split()).stdout.splitlines()
            for name in ("index.zarr", "rebuilt.zarr")
        )
        assert sorted(old) == sorted(new) != []
