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
    assert {name: [row.reads for row in own] for name, own in read(tmp_path, content).items()} == {
        "S": [(["a 1.fq", "a2.fq"], True), (["c.bam"], True)],
        "T": [(["b.fq"], False), (["d.fq"], False)],
    }


@pytest.mark.parametrize("titles", ["platform,library", "PL,LB"])
def test_each_row_has_a_read_group_of_its_own(tmp_path, titles):
    rows = read(tmp_path, f"sample,reads,{titles}\nS,a,Illumina,lib 1\nT,b\nS,c,,x\nS,d,ONT\n")
    assert [row.read_group.split(r"\t")[1:] for row in rows["S"] + rows["T"]] == [
        ["ID:S+1", "SM:S", "LB:lib 1", "PL:ILLUMINA"],
        ["ID:S+2", "SM:S", "LB:x"],
        ["ID:S+3", "SM:S", "PL:ONT"],
        ["ID:T", "SM:T"],
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("sample\treads\n\nS\ta.fq\tb.fq\n", "line 3: .*b.fq.* is under no column"),
        ("sample\treads\treads2\nS\ta\tb\t\tc\n", "line 2: .*'c'.* is under no column"),
        ("sample\treads\tfastq_2\nS\ta.fq\tb.fq\n", "line 1: expected the columns.*fastq_2"),
        ("sample\treads\treads\nS\ta.fq\tb.fq\n", "line 1: expected the columns"),
        ("sample,reads,library,LB\nS,a,b,c\n", "line 1: expected the columns"),
        ("sample,reads,platform\nS,a,nanopore\n", "line 2: SAM knows no platform .* ONT"),
        ("sample,reads,library\nS,a,x\\ty\n", "line 2: a library's name"),
        ("sample,reads,library\nS,a,é\n", "line 2: a library's name"),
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
    rows = json.loads(subprocess.check_output([*command, "rows"]))
    assert [(row["id"], row["set"], row["row"], row["files"]) for row in rows[1:]] == [
        ("S+2", "S+2", 1, ["c.bam"]),
        ("T+1", "T", 0, ["b.fq"]),
        ("T+2", "T", 1, ["d.fq"]),
    ]
    assert rows[3]["read_group"] == r"@RG\tID:T+2\tSM:T"


@pytest.mark.parametrize("first_line", ["#!{python} -E", "#!/bin/sh"])
def test_scripts_get_wheelermaps_python_where_python3_is_too_old(tmp_path, first_line):
    """As after pipx: a link on the PATH leads into an environment of its own."""
    (own := tmp_path / "venv").mkdir()
    programs = {
        tmp_path / "python3": "#!/bin/sh\nexit 39",
        own / "wheelermap": first_line.format(python=sys.executable),
        own / "python": f'#!/bin/sh\nexec {sys.executable} "$@"',
    }
    for path, text in list(programs.items())[: 2 if "python" in first_line else 3]:
        path.write_text(f"{text}\n")
        path.chmod(0o755)
    (tmp_path / "wheelermap").symlink_to(own / "wheelermap")
    (sheet := tmp_path / "a sheet").write_text(CLEAN)
    command = ["sh", SCRIPT.with_name("python.sh"), SCRIPT, sheet]
    printed = subprocess.check_output(command, env={"PATH": f"{tmp_path}:/usr/bin:/bin"})
    assert len(json.loads(printed)) == 3
