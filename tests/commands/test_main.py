"""What all commands share: help, messages, exit statuses and a lean start."""

import errno
import io
import subprocess
import sys

import click
import pytest

from wheelermap_cli import __version__
from wheelermap_cli.bundle import create_bundle
from wheelermap_cli.commands.main import main
from wheelermap_cli.core.progress import log, logging_to_standard_error, progress_bar
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.jobs import describe

COMMANDS = main.list_commands(click.Context(main))


@pytest.fixture
def bundle(tmp_path):
    with create_bundle(tmp_path / "b", "tags"):
        pass
    return tmp_path / "b"


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_an_example_and_the_shared_options(run, command):
    assert f"  {command}  " in run("--help").stdout
    text = run(command, "-h").stdout
    assert f"wheelermap {command} " in text.partition("Example")[2]
    assert "--quiet" in text
    assert run(command, "--version").stdout == f"wheelermap {__version__}\n"


@pytest.mark.parametrize("arguments", [["nonsense"], ["info"], ["info", "b", "--nonsense"]])
def test_bad_usage(run, arguments):
    assert run(*arguments).returncode == 2


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (DataError("é: bad\nline\x1b"), 1, "é: bad\\nline\\x1b"),
        (OptionError("no meaning"), 2, "no meaning"),
        (OSError(errno.ENOSPC, "No space", "out"), 1, "out: no space"),
        (MemoryError(), 1, "out of memory"),
        (OSError(errno.ENOMEM, "Cannot allocate"), 1, "out of memory"),
        (KeyboardInterrupt(), 130, None),
        (BrokenPipeError(), 141, None),
    ],
)
def test_a_failure_is_a_status_and_at_most_a_line(run, monkeypatch, error, status, message):
    def fail(path):
        raise error

    monkeypatch.setattr(describe, "open_bundles", fail)
    result = run("verify", "b", "--quiet")
    assert result.returncode == status
    if message:
        (line,) = result.stderr.splitlines()
        assert line.startswith(f"wheelermap: error: {message}")
    else:
        assert result.stderr == ""


def test_an_output_never_replaces_an_input(run, bundle, tmp_path):
    (path := tmp_path / "reads.fq").write_text("precious")
    result = run("info", path, "-o", f"{tmp_path}/./reads.fq")
    assert result.returncode == 2 and "would write over" in result.stderr
    assert path.read_text() == "precious"
    assert run("info", bundle, "-o", path).returncode == 0


def test_quiet_lasts_for_one_run(run, bundle):
    assert run("verify", "-q", bundle).stderr == ""
    assert run("verify", bundle).stderr.count("intact") == 1


def test_a_run_imports_only_what_it_needs(bundle):
    def imports(*arguments):
        command = [sys.executable, "-X", "importtime", "-m", "wheelermap_cli", *arguments]
        lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        return {line.split()[-1] for line in lines.splitlines()}

    assert "numpy" not in imports("--help")
    assert imports("info", bundle) & {"numpy", "zarr", "tqdm", "pysam"} == {"numpy"}


@pytest.mark.parametrize(("terminal", "level"), [(True, "INFO"), (False, "INFO"), (True, "ERROR")])
def test_bars_need_a_terminal_and_no_quiet(monkeypatch, terminal, level):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    with logging_to_standard_error():
        log.setLevel(level)
        with progress_bar("sorting", 10, "rows") as bar:
            bar.update(5)
    assert ("sorting" in screen.getvalue()) == (terminal and level == "INFO")
