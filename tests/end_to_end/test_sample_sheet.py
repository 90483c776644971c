"""The sample sheet that both workflows read."""

import json
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "workflows/snakemake/scripts/sample_sheet.py"
sheets = runpy.run_path(str(SCRIPT))

CLEAN = "sample\treads\treads2\nS\ta 1.fq\ta2.fq\nT\tb.fq\nS\tc.bam\tinterleaved\nT\td.fq\t\n"


def read(folder, content):
    (folder / "sheet").write_bytes(content if isinstance(content, bytes) else content.encode())
    return sheets["read_sample_sheet"](str(folder / "sheet"))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN.replace("\t", ","),
        CLEAN.replace("\t", ";"),
        CLEAN.replace("sample\treads\treads2", "Sample\tREADS\tReads2\t"),
        CLEAN.replace("\t", " \t ").replace("\n", " \n"),
        "\n" + CLEAN.replace("\n", "\n\n\t\t\n"),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace("\n", "\r"),
        CLEAN.encode("utf-16"),
        re.sub(r"[^\t\n]+", r'"\g<0>"', CLEAN).replace("\t", ", "),
    ],
)
def test_an_ordinary_sheet_reads_as_a_clean_one(tmp_path, content):
    assert read(tmp_path, content) == {
        "S": [(["a 1.fq", "a2.fq"], True), (["c.bam"], True)],
        "T": [(["b.fq", "d.fq"], False)],
    }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("sample\treads\n\nS\ta.fq\tb.fq\n", "line 3: .*b.fq.* is under no column"),
        ("sample\treads\treads2\nS\ta\tb\t\tc\n", "line 2: .*'c'.* is under no column"),
        ("sample\treads\tfastq_2\nS\ta.fq\tb.fq\n", "line 1: expected the columns.*fastq_2"),
        ("sample\treads\treads\nS\ta.fq\tb.fq\n", "line 1: expected the columns"),
        ("S\ta.fq\n", "line 1: expected the columns"),
        ("sample reads\nS a.fq\n", "line 1: expected the columns"),
        ("sample\treads\nS a.fq\n", "line 2: expected a sample and its reads"),
        ("sample\treads\treads2\nS\t\tb.fq\n", "line 2: expected a sample and its reads"),
        ("sample\treads\n\ta.fq\n", "line 2: expected a sample and its reads"),
        ("sample\treads\nS (1)\ta.fq\n", "line 2: .* does not match"),
        ("sample\treads\n-S\ta.fq\n", "line 2: .* does not match"),
        ("sample\treads\treads2\nS\ta.fq\ta.fq\n", "line 2: .*put interleaved in reads2"),
        ("sample\treads\nS\té.fq\n".encode("latin-1"), "line 2: is not text"),
        (CLEAN.encode("utf-16-le"), "line 1: "),
        ("sample\treads\n", "lists no samples"),
        ("", "lists no samples"),
    ],
)
def test_a_fault_names_the_sheet_and_line(tmp_path, content, message):
    with pytest.raises(sheets["SheetError"], match=f"sheet: {message}"):
        read(tmp_path, content)


def test_the_program_names_each_set_of_reads_for_nextflow(tmp_path):
    command = [sys.executable, SCRIPT, tmp_path / "sheet"]
    missing = subprocess.run(command, capture_output=True, text=True)
    assert missing.returncode == 1
    assert missing.stderr == f"error: {tmp_path}/sheet: No such file or directory\n"
    (tmp_path / "sheet").write_text(CLEAN)
    assert json.loads(subprocess.check_output(command)) == [
        {"id": "S+1", "sample": "S", "single_end": False, "files": ["a 1.fq", "a2.fq"]},
        {"id": "S+2", "sample": "S", "single_end": False, "files": ["c.bam"]},
        {"id": "T", "sample": "T", "single_end": True, "files": ["b.fq", "d.fq"]},
    ]
