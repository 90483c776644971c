"""The manual's examples run as printed, and its generated and linked pages are current."""

import doctest
import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    """Each `$ command` of the console blocks, with the output printed below it."""
    blocks = "".join(re.findall(r"```console\n(.*?)```", page.read_text(), re.DOTALL))
    return re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", blocks, re.MULTILINE)


@pytest.mark.parametrize(
    "page", ["README.md", "docs/guide.md", "docs/genomes.md", "docs/mapping.md"]
)
def test_commands_print_what_the_page_shows(page, tmp_path):
    (tmp_path / "test-data").symlink_to(ROOT / "test-data")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    assert examples(ROOT / page)
    for command, shown in examples(ROOT / page):
        result = subprocess.run(
            command,
            shell=True,
            cwd=tmp_path,
            env=os.environ | {"PATH": path},
            capture_output=True,
            text=True,
        )
        assert (result.returncode, result.stdout) == (0, shown), command


def test_the_python_example():
    failed, attempted = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False)
    assert (failed, attempted > 0) == (0, True)


def test_the_command_reference_is_current():
    generator = runpy.run_path(str(ROOT / "docs/make_commands.py"))
    assert generator["PAGE"].read_text() == generator["reference"]()


def test_links_lead_somewhere():
    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / name if name else page
            assert target.exists(), (page, name)
            if anchor:
                titles = re.findall("^#+ (.*)", target.read_text().lower(), re.MULTILINE)
                assert anchor in [title.replace(" ", "-") for title in titles], (page, anchor)
