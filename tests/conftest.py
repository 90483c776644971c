import os
from pathlib import Path
from subprocess import CompletedProcess

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from wheelermap_cli.commands.main import main

_PATIENT = settings(deadline=None, database=None, suppress_health_check=list(HealthCheck))
settings.register_profile("quick", _PATIENT, max_examples=50, derandomize=True)
settings.register_profile("thorough", _PATIENT, max_examples=2000, derandomize=False)
settings.load_profile("quick")  # pytest --hypothesis-profile thorough searches further


@pytest.fixture(scope="session", autouse=True)
def _no_waiting_for_the_disk():
    """Flushing a bundle's hundreds of files takes longer than building a test's index.

    The tests of what is flushed watch the calls, and commands in a subprocess still make them.
    """
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "fsync", lambda descriptor: None)
        yield


@pytest.fixture(scope="session")
def public_data():
    """The folder of public graphs and reads, which are not part of the repository."""
    folder = os.environ.get("WHEELERMAP_PUBLIC_DATA")
    if not folder:
        pytest.skip("WHEELERMAP_PUBLIC_DATA is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def run():
    """Run `wheelermap ARGUMENTS` in this process: gives returncode, stdout and stderr, as text.

    An exception that would reach a user as a traceback fails the test.
    """

    def run_command(*arguments, stdin=None):
        words = [str(argument) for argument in arguments]
        result = CliRunner().invoke(main, words, input=stdin, catch_exceptions=False)
        return CompletedProcess(words, result.exit_code, result.stdout, result.stderr)

    return run_command


def pytest_make_parametrize_id(val, argname):
    """gzip holds the time of day, and parallel workers must agree on the tests' names."""
    return argname if isinstance(val, bytes) and not val.isascii() else None
