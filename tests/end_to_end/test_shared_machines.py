"""Runs that meet each other, or a machine that is short of something."""

import errno
import fcntl
import os
import shutil
import tempfile
import threading
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from spelling import gfa

from wheelermap_cli.bundle import create_bundle, open_bundle
from wheelermap_cli.construct.estimate import measure_parse
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.publish import scratch_directory
from wheelermap_cli.shards.directory import index_directory
from wheelermap_cli.tagging.extract import read_pangenome

NOBODY = 65534
BASES = "GATTACAGGCTTAACGTCCATGTTGACCGGTAAGCTCATAGGCA"


@contextmanager
def as_a_user():
    """Root may write anywhere. Yields a folder of the user's own."""
    before = os.getresuid()
    if os.geteuid() == 0:
        os.setresuid(NOBODY, NOBODY, 0)
    try:
        with tempfile.TemporaryDirectory() as folder:
            yield Path(folder)
    finally:
        os.setresuid(*before)


@pytest.fixture
def graph(tmp_path):
    (path := tmp_path / "graph.gfa").write_text(gfa(f"S 1 {BASES}", "P p 1+ *"))
    return path


@pytest.mark.parametrize("command", [["build"], ["build", "--force"], ["split", "-n", 2]])
def test_of_two_runs_with_one_output_the_second_fails(run, graph, tmp_path, command):
    with create_bundle(tmp_path / "out", "tags"):
        second = run(*command, graph, "-o", tmp_path / "out")
    assert second.returncode == 1 and "out: another run is writing it" in second.stderr
    assert sorted(os.listdir(tmp_path)) == ["graph.gfa", "out"]  # noqa: PTH208


def test_two_runs_cannot_mix_their_shards(run, graph, tmp_path):
    with index_directory(tmp_path / "out", force=False):
        second = run("build", graph, "--shards", 2, "-o", tmp_path / "out")
    assert second.returncode == 1 and "another run is writing it" in second.stderr
    assert not list((tmp_path / "out").iterdir())


def test_a_missing_tmpdir_gets_one_warning(run, graph, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path / "gone"))
    monkeypatch.setattr(tempfile, "tempdir", None)
    result = run("build", graph, "--shards", 2, "-o", tmp_path / "out")
    assert result.returncode == 0
    assert result.stderr.count(f"warning: $TMPDIR ({tmp_path}/gone) is no directory, so") == 1


def test_a_read_only_tmpdir_gets_a_warning(monkeypatch, caplog):
    with as_a_user() as folder:
        folder.chmod(0o500)
        monkeypatch.setenv("TMPDIR", str(folder))
        monkeypatch.setattr(tempfile, "tempdir", None)
        with scratch_directory() as scratch:
            assert f"cannot be written, so scratch files go to {scratch.parent}" in caplog.text


def test_a_read_only_parent_is_named_before_any_work():
    with as_a_user() as parent:
        (parent / "out").mkdir()
        parent.chmod(0o500)
        with pytest.raises(DataError, match=f"together in {parent}, where permission"):
            create_bundle(parent / "out", "index").__enter__()


def test_without_locks_the_later_of_two_builds_fails(run, graph, tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOLCK, "no locks")

    def build_meanwhile(_):
        monkeypatch.undo()
        monkeypatch.setattr(fcntl, "flock", unsupported)
        assert run("build", graph, "-o", tmp_path / "out").returncode == 0

    monkeypatch.setattr(fcntl, "flock", unsupported)
    monkeypatch.setattr(os, "fsync", build_meanwhile)  # after the last look at the output
    later = run("extract-tags", graph, "-o", tmp_path / "out")
    assert later.returncode == 1 and "another run has written it" in later.stderr
    assert open_bundle(tmp_path / "out", "index")


def test_too_little_scratch_room_is_said_before_the_long_phases(run, graph, tmp_path, monkeypatch):
    options = ["--tmp-dir", tmp_path, "--force", "-o", tmp_path / "out"]
    assert "warning" not in run("build", graph, *options).stderr
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=99))
    early = run("build", graph, *options).stderr.partition("building the grammar")[0]
    assert f"warning: {tmp_path}: has 0.00 GiB free" in early and "--tmp-dir" in early


def test_a_thread_that_cannot_start_is_one_line(run, graph, tmp_path, monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    run("build", graph, "-o", tmp_path / "index")
    monkeypatch.setattr(threading.Thread, "start", refuse)
    result = run("query", tmp_path / "index", "-", "-t", 2, stdin=f">r\n{BASES}\n")
    [line] = result.stderr.splitlines()
    assert result.returncode == 1 and "cannot start a thread" in line


def test_statistics_that_cannot_be_written_are_named(run, graph, tmp_path):
    run("build", graph, "-o", tmp_path / "index")
    for command in ("query", "map"):
        options = ["-", "--stats", "/dev/full", "-o", tmp_path / "out"]
        result = run(command, tmp_path / "index", *options, stdin=f">r\n{BASES}\n")
        assert result.stderr.endswith("error: /dev/full: no space left on device\n")
        assert result.returncode == 1 and not (tmp_path / "out").exists()


def test_the_estimate_sees_a_tandem_array_and_no_such_thing_in_random_bases(tmp_path):
    random = np.random.default_rng(1)
    letters = np.frombuffer(b"ACGT", np.uint8)

    def size_of(*sequences, tag="position"):
        fasta = b"".join(b">s%d\n%b\n" % (n, own.tobytes()) for n, own in enumerate(sequences))
        (tmp_path / "fa").write_bytes(fasta)
        return measure_parse(read_pangenome(tmp_path / "fa", tag=tag), forward_only=True)

    assert size_of(random.choice(letters, 100_000)).large_nodes == 0
    for unit in (5, 500):
        array = np.resize(random.choice(letters, unit), 100_000)
        size = size_of(array)
        assert size.large_nodes > 95_000
        assert size.needs().memory > size.without_mapped_files().needs().memory + 60 * 95_000
        assert size_of(array, array, tag="path").large_nodes > 95_000
