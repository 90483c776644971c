"""The lint that keeps imports in the order of the folders."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest

TOOL = Path(__file__).parents[2] / "tools" / "check_layers.py"
faults = runpy.run_path(str(TOOL))["faults"]


def package_with(folder, name, source):
    path = folder / "kit" / name
    path.parent.mkdir(parents=True)
    path.write_text(source)
    return folder / "kit"


@pytest.mark.parametrize("suffix", [".py", ".pyi", ".pyx", ".pxd"])
@pytest.mark.parametrize(
    "source",
    [
        "from kit.{layer}.names import thing",
        "import os, kit.{layer}.names as names",
        "from kit import (  # a comment's (brackets)\n    errors,\n    {layer},\n)",
        "from kit import errors, \\\n    {layer}",
        "from ...{layer} import names",
        "from ... import {layer}",
        "def late():\n    from kit.{layer} import names",
        "if True: import os; import kit.{layer}",
    ],
)
def test_only_an_import_from_above_is_a_fault(tmp_path, source, suffix):
    spellings = [source, source.replace("import", "cimport")][: 1 + (suffix in (".pyx", ".pxd"))]
    for number, spelling in enumerate(spellings):
        for layer, count in [("query", 1), ("index", 0), ("core", 0)]:
            text = (
                f'"""Not\nimport kit.api\n"""\n# import kit.api\n{spelling.format(layer=layer)}\n'
            )
            package = package_with(tmp_path / f"{layer}{number}", f"index/text/a{suffix}", text)
            assert len(list(faults(package))) == count, text


@pytest.mark.parametrize(
    ("name", "source", "message"),
    [
        ("core/a.py", "from kit import WheelerMap", "a.py:1: core may not import from __init__"),
        (
            "core/_a.pyx",
            "\nfrom kit.index._b cimport B",
            "_a.pyx:2: core may not import from index",
        ),
        ("extras/a.py", "", "give extras a place"),
        ("core/a.py", "from kit import __version__\nfrom . import query", ""),
    ],
)
def test_the_exit_status_and_message(tmp_path, name, source, message):
    command = [sys.executable, TOOL, package_with(tmp_path, name, source)]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == bool(message) and message in result.stderr
