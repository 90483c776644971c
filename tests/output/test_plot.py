import sys
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from wheelermap_cli import WheelerMap
from wheelermap_cli.output.plot import draw_match

DATA = Path(__file__).parents[2] / "test-data"


@pytest.fixture(scope="module")
def index(run, tmp_path_factory):
    path = tmp_path_factory.mktemp("plot") / "index"
    run("build", DATA / "graph.gfa", "-o", path)
    return path


def test_the_picture_shows_lengths_mems_and_tags():
    sequences = ["GATTACA", "GATTC", "GATTC", "GATTG"]
    tags = [[tag] * len(sequence) for tag, sequence in zip("abbc", sequences, strict=True)]
    match = WheelerMap.from_sequences(sequences, tags, forward_only=True).match("GATTTACA")
    above, below = draw_match(match, "$x", 3, 1).axes
    assert above.lines[0].get_ydata()[:-1].tolist() == [4, 3, 2, 5, 4, 3, 2, 1]
    assert [(bar.get_x(), bar.get_width()) for bar in below.patches] == [(0, 4), (3, 5)]
    assert [text.get_text() for text in below.texts] == ["b (2),  2 more", "a (1)"]


def test_the_command_writes_an_image(run, index, tmp_path):
    run("plot", index, DATA / "reads.fq", "--read", "read1", "-o", tmp_path / "x.png")
    assert (tmp_path / "x.png").read_bytes().startswith(b"\x89PNG")
    run("plot", index, "-", "--read", "e", "-o", tmp_path / "x.svg", stdin=">e\n")
    assert "0 MEMs" in (tmp_path / "x.svg").read_text()


@pytest.mark.parametrize(
    ("read", "image", "status", "cause"),
    [("read", "x.png", 1, "no read is named read"), ("read1", "x.tsv", 2, ".png")],
)
def test_refusals_leave_no_file(run, index, tmp_path, read, image, status, cause):
    result = run("plot", index, DATA / "reads.fq", "--read", read, "-o", tmp_path / image)
    assert (result.returncode, cause in result.stderr) == (status, True)
    assert not list(tmp_path.iterdir())


def test_without_matplotlib_the_error_names_the_extra(run, index, tmp_path, monkeypatch):
    monkeypatch.delitem(sys.modules, "wheelermap_cli.output.plot")
    monkeypatch.setitem(sys.modules, "matplotlib.axes", None)
    result = run("plot", index, DATA / "reads.fq", "--read", "read1", "-o", tmp_path / "x.png")
    assert (result.returncode, "`plot` extra" in result.stderr) == (1, True)


def test_a_region_shows_whole_mems_at_their_places_in_the_read(run, index, tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr("wheelermap_cli.jobs.plot._FIRST_MARGIN", 1)
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
    command = ["plot", index, DATA / "reads.fq", "--read=read1", "-l50", "-o", tmp_path / "x.png"]
    run(*command)
    run(*command, "--region=120-140")
    (whole_lengths, whole), (lengths, part) = (figure.axes for figure in figures)
    assert part.get_xlim() == (120, 140)
    assert [(bar.get_x(), bar.get_width()) for bar in part.patches] == [(120, 15), (120, 20)]
    assert [text.get_text() for text in part.texts] == [t.get_text() for t in whole.texts[1:]]
    assert (lengths.lines[0].get_ydata()[:-1] == whole_lengths.lines[0].get_ydata()[120:140]).all()
    assert [run(*command, "--region", bad).returncode for bad in ("9-9", "190-200")] == [2, 2]
