"""Whole runs that are killed, run out of disk, or meet a damaged index."""

import shutil
import signal
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE, Popen

import pytest
from faults import SIGNALLING_WHEELERMAP, WHEELERMAP, file_size_limit, files_under
from text_forms import flip_byte

from wheelermap_cli.bundle import is_bundle, open_bundle

GRAPH = Path(__file__).parents[2] / "test-data" / "graph.gfa"
READS = GRAPH.with_name("reads.fq")
STATUSES = {signal.SIGINT: 130, signal.SIGTERM: 143, signal.SIGKILL: -signal.SIGKILL}
PATIENCE = 120  # seconds after which a process counts as hung


@pytest.fixture(scope="module")
def index(run, tmp_path_factory):
    path = tmp_path_factory.mktemp("faults") / "index"
    assert run("build", GRAPH, "-o", path, "--min-freq", 2).returncode == 0
    return path


@pytest.fixture(scope="module")
def seeds(run, index):
    text = run("query", index, READS).stdout
    assert text.count("\n") > 50
    return text


@pytest.fixture
def copy(index, tmp_path):
    return shutil.copytree(index, tmp_path / "index")


def one_line_error(result):
    (line,) = result.stderr.splitlines()
    assert (result.returncode, result.stdout) == (1, "")
    return line


@pytest.mark.parametrize("number", STATUSES, ids=lambda number: number.name)
def test_a_killed_build_keeps_the_old_index_and_can_be_rerun(run, copy, tmp_path, number):
    before, old = files_under(tmp_path), files_under(copy)
    arguments = ["build", GRAPH, "-o", copy, "--force", "--tmp-dir", tmp_path, "-t", "2", "-q"]
    command = [sys.executable, "-c", SIGNALLING_WHEELERMAP, str(number.value), "20", *arguments]
    result = subprocess.run(command, capture_output=True, timeout=PATIENCE)
    assert (result.returncode, result.stderr) == (STATUSES[number], b"")
    assert files_under(copy) == old
    assert (files_under(tmp_path) == before) == (number != signal.SIGKILL)
    assert [path for path in tmp_path.rglob("*") if is_bundle(path)] == [copy]

    assert run(*arguments).returncode == 0
    assert list(tmp_path.iterdir()) == [copy]
    assert files_under(copy) != old
    assert run("verify", copy).returncode == 0


@pytest.mark.parametrize("threads", ["1", "2"])
@pytest.mark.parametrize("number", STATUSES, ids=lambda number: number.name)
def test_a_killed_query_leaves_no_result(run, index, seeds, tmp_path, number, threads):
    output, reads = tmp_path / "seeds.tsv", READS.read_bytes()
    with Popen(
        [*WHEELERMAP, "query", index, "-", "-o", output, "-t", threads],
        stdin=PIPE,
        stderr=PIPE,
        preexec_fn=lambda: signal.signal(
            signal.SIGINT, signal.SIG_DFL
        ),  # background jobs ignore it
    ) as process:
        while not any(draft.stat().st_size for draft in tmp_path.glob(".*/*")):
            process.stdin.write(reads)
            process.stdin.flush()
        process.send_signal(number)
        assert process.communicate(timeout=PATIENCE)[1] == b""
    assert process.returncode == STATUSES[number]
    assert not output.exists()
    assert any(tmp_path.iterdir()) == (number == signal.SIGKILL)

    assert run("query", index, READS, "-o", output).returncode == 0
    assert files_under(tmp_path) == {"seeds.tsv": seeds.encode()}


@pytest.mark.parametrize("share", [0, 0.01, 0.1, 0.5, 0.99])
def test_a_build_on_a_full_disk(run, copy, tmp_path, share):
    before = files_under(tmp_path)
    arguments = ["build", GRAPH, "-o", copy, "--force", "--tmp-dir", tmp_path, "--min-freq", 2]
    with file_size_limit(int(share * max(open_bundle(copy).sizes.values()))):
        result = run(*arguments, "-q")
    line = one_line_error(result)
    assert str(tmp_path) in line and "file too large" in line
    assert files_under(tmp_path) == before
    assert run(*arguments).returncode == 0
    assert files_under(tmp_path) == before


@pytest.mark.parametrize("name", ["seeds.tsv", "seeds.gaf.gz"])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_query_on_a_full_disk(run, index, tmp_path, name, threads):
    (output := tmp_path / name).write_bytes(b"old")
    with file_size_limit(200):
        result = run("query", index, READS, "-o", output, "-t", threads, "-q")
    assert f"{output}: file too large" in one_line_error(result)
    assert files_under(tmp_path) == {name: b"old"}


def test_bad_reads_late_in_the_input_leave_no_result(run, index, tmp_path):
    cut = READS.read_bytes() * 100 + b"@last\nACGT\n"
    result = run("query", index, "-", "-o", tmp_path / "seeds.tsv", "-t", 2, stdin=cut)
    assert "standard input: line" in one_line_error(result)
    assert files_under(tmp_path) == {}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_standard_output(index):
    with Path("/dev/full").open("wb") as full:
        result = subprocess.run([*WHEELERMAP, "query", index, READS], stdout=full, stderr=PIPE)
    assert result.returncode == 1
    assert result.stderr == b"wheelermap: error: standard output: no space left on device\n"


@pytest.mark.parametrize("threads", ["1", "2"])
def test_a_closed_pipe_ends_quietly(index, tmp_path, threads):
    (reads := tmp_path / "reads").write_bytes(READS.read_bytes() * 20)
    command = [*WHEELERMAP, "query", index, reads, "--kmer", "8", "-t", threads]
    with Popen(command, stdout=PIPE, stderr=PIPE) as process:
        assert process.stdout.readline().startswith(b"read\t")
        process.stdout.close()
        assert process.wait(PATIENCE) == 141
        assert process.stderr.read() == b""


def test_each_array_of_an_index_damaged_in_turn(run, copy, seeds):
    filled = [name for name, size in open_bundle(copy).sizes.items() if size]
    assert len(filled) > 20
    for name in filled:
        chunk = copy / name / "c" / "0"
        whole = chunk.read_bytes()
        for damaged in (flip_byte(whole, len(whole) // 2), whole[:-1], None):
            if damaged is None:
                chunk.unlink()
            else:
                chunk.write_bytes(damaged)
            assert f"array {name} " in one_line_error(run("query", copy, READS))
        chunk.write_bytes(whole)
    assert run("query", copy, READS).stdout == seeds


def test_queries_share_a_read_only_index_and_leave_it_untouched(copy, seeds):
    paths = [copy, *copy.rglob("*")]
    for path in paths:
        path.chmod(0o555 if path.is_dir() else 0o444)
    changes = [path.stat().st_ctime_ns for path in paths]  # permissions do not stop root
    command = [*WHEELERMAP, "query", copy, READS, "-q"]
    processes = [
        Popen(command + more, stdout=PIPE, text=True) for more in ([], [], ["--in-memory"])
    ]
    assert [process.communicate(timeout=PATIENCE)[0] for process in processes] == [seeds] * 3
    assert [path.stat().st_ctime_ns for path in paths] == changes
    for path in paths:
        path.chmod(0o755)
