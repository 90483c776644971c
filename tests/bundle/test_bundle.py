import json
import mmap
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import zarr
from faults import file_size_limit, files_under
from text_forms import flip_byte

from wheelermap_cli.bundle import create_bundle, is_bundle, open_bundle
from wheelermap_cli.errors import DataError, OptionError

ARRAYS = {
    "rows": np.arange(300_000, dtype=np.uint64),
    "zeros": np.zeros(5, np.int32),
    "empty": np.zeros(0, np.uint16),
    "deep/er/flags": np.array([True, False]),
    "deep/c": np.arange(10, dtype=">i2")[::2],
    "deep/shares": np.array([0.5], np.float32),
    "names/data": np.frombuffer(b"one\xff", np.uint8),
    "names/starts": np.array([0, 3, 3, 4]),
}
FILLED = [name for name, array in ARRAYS.items() if len(array)]


def write_example(path, force=False, n=7):
    with create_bundle(path, "index", force) as writer:
        for name, array in ARRAYS.items():
            writer.write_chunks(name, array.dtype, np.array_split(array, 3))
        writer.attributes |= {"tag_kind": "node", "counts": {"n": np.int64(n), "r": 3}}


@pytest.fixture
def path(tmp_path):
    write_example(tmp_path / "b.zarr")
    return tmp_path / "b.zarr"


@pytest.mark.parametrize("in_memory", [False, True])
def test_round_trip(path, in_memory):
    bundle = open_bundle(path, "index", in_memory)
    for name, expected in ARRAYS.items():
        array = bundle.array(name)
        assert np.array_equal(array, expected)
        assert array.dtype == expected.dtype.newbyteorder("<")
        assert array.ctypes.data % mmap.PAGESIZE == 0
        assert not array.flags.writeable
        assert bundle.sizes[name] == expected.nbytes
    assert bundle.attributes["counts"] == {"n": 7, "r": 3}


def test_zarr_reads_every_array(path):
    members = dict(zarr.open_group(path, mode="r").members(max_depth=None))
    arrays = {name: node for name, node in members.items() if isinstance(node, zarr.Array)}
    bundle = open_bundle(path)
    assert arrays.keys() == bundle.sizes.keys()
    for name, array in arrays.items():
        assert np.array_equal(array[:], bundle.array(name))


def test_equal_input_gives_equal_bytes(path, tmp_path):
    write_example(tmp_path / "again")
    assert files_under(tmp_path / "again") == files_under(path)


@pytest.mark.parametrize("name", FILLED)
def test_each_array_flipped_cut_grown_and_removed(path, name):
    chunk = path / name / "c" / "0"
    whole = chunk.read_bytes()
    chunk.write_bytes(flip_byte(whole, len(whole) - 1))
    with pytest.raises(DataError, match=f"array {name} does not match its checksum"):
        open_bundle(path).verify()
    with pytest.raises(DataError, match=f"array {name} does not match its checksum"):
        open_bundle(path, in_memory=True).array(name)
    for resized in (whole[:-1], whole + b"\0"):
        chunk.write_bytes(resized)
        with pytest.raises(DataError, match=f"array {name} has {len(resized)} bytes"):
            open_bundle(path)
    shutil.rmtree(path / name)
    with pytest.raises(DataError, match=f"array {name} is missing"):
        open_bundle(path)


def test_any_damage_to_the_root_is_noticed(path):
    root = path / "zarr.json"
    whole = root.read_bytes()
    for place in range(len(whole) - 1):
        for damaged in (flip_byte(whole, place), whole[:place]):
            root.write_bytes(damaged)
            with pytest.raises(DataError):
                open_bundle(path)


@pytest.mark.parametrize("node", ["deep", "rows", "empty"])
def test_verify_checks_what_only_zarr_reads(path, node):
    (path / node / "zarr.json").write_text("{}")
    with pytest.raises(DataError, match=f"{node}/zarr.json is missing or changed"):
        open_bundle(path).verify()


@pytest.mark.parametrize(
    "change",
    [
        {"shape": [299_999]},
        {"data_type": "int64"},
        {"fill_value": 1},
        {"node_type": "group"},
        {"codecs": [{"name": "bytes", "configuration": {"endian": "big"}}]},
        {"codecs": [{"name": "bytes"}]},
        {"codecs": [{"name": "bytes", "configuration": {"endian": "little"}}, {"name": "zstd"}]},
        {"chunk_grid": {"name": "regular", "configuration": {"chunk_shape": [1000]}}},
        {"chunk_key_encoding": {"name": "v2"}},
        {"chunk_key_encoding": {"name": "default", "configuration": {"separator": "."}}},
    ],
)
def test_verify_refuses_metadata_that_would_mislead_zarr(path, change):
    document = path / "rows" / "zarr.json"
    document.write_text(json.dumps(json.loads(document.read_text()) | change))
    with pytest.raises(DataError, match=r"rows/zarr\.json is missing or changed"):
        open_bundle(path).verify()


@pytest.mark.filterwarnings("ignore:Consolidated metadata")
def test_verify_accepts_other_spellings_of_the_metadata(path):
    document = path / "rows" / "zarr.json"
    respelt = {"chunk_key_encoding": {"name": "default"}, "dimension_names": None}
    document.write_text(json.dumps(json.loads(document.read_text()) | respelt, sort_keys=True))
    zarr.consolidate_metadata(path)
    bundle = open_bundle(path)
    bundle.verify()
    assert np.array_equal(zarr.open_group(path, mode="r")["rows"][:], bundle.array("rows"))


def test_reading_does_not_import_zarr(path):
    program = (
        "import sys; from wheelermap_cli.bundle import open_bundle;"
        "open_bundle(sys.argv[1]).verify(); print('zarr' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program, path]) == b"False\n"


def test_an_empty_folder_is_used(path, tmp_path, monkeypatch):
    folder = tmp_path / "empty"
    folder.mkdir(0o750)
    monkeypatch.chdir(folder)
    with pytest.raises(DataError, match="working directory"):
        write_example(".")
    monkeypatch.chdir(tmp_path)
    write_example(folder)
    assert files_under(folder) == files_under(path)
    assert folder.stat().st_mode & 0o777 == 0o750


def test_everything_is_on_disk_before_the_bundle_has_its_name(tmp_path, monkeypatch):
    final, flushed = tmp_path / "b", set()

    def record(descriptor):
        if not final.exists():
            flushed.add(os.fstat(descriptor).st_ino)

    monkeypatch.setattr(os, "fsync", record)
    write_example(final)
    assert flushed >= {entry.stat().st_ino for entry in [final, *final.rglob("*")]}


@pytest.mark.parametrize(("version", "advice"), [(0, "too old: make"), (4, "too new: upgrade")])
def test_other_versions_get_advice_and_can_be_replaced(path, version, advice):
    root = json.loads((path / "zarr.json").read_text())
    root["attributes"]["format_version"] = version
    (path / "zarr.json").write_text(json.dumps(root))
    with pytest.raises(DataError, match=advice):
        open_bundle(path)
    write_example(path, force=True)
    assert open_bundle(path).kind == "index"


def test_other_things_are_named(path, tmp_path):
    (tmp_path / "reads").write_text("@r\nA\n+\nI\n")
    zarr.open_group(tmp_path / "foreign", mode="w")
    for name, cause in {
        "b.zarr": "is an index, not a tags bundle",
        "reads": "seems to be FASTQ reads, not a tags bundle",
        "foreign": "not a wheelermap bundle",
        ".": "a directory, but not a bundle",
        "absent": "no such file",
    }.items():
        with pytest.raises(DataError, match=cause):
            open_bundle(tmp_path / name, "tags")
        assert is_bundle(tmp_path / name) == (name == "b.zarr")


def test_only_a_bundle_is_replaced_and_only_by_force(path, tmp_path):
    (tmp_path / "file").write_text("precious")
    zarr.open_group(tmp_path / "foreign", mode="w")
    before = files_under(tmp_path)
    with pytest.raises(DataError, match="--force"):
        write_example(path)
    for other in ("file", "foreign", "."):
        with pytest.raises(DataError, match="not a bundle"):
            write_example(tmp_path / other, force=True)
    with pytest.raises(DataError, match="no directory"):
        write_example(tmp_path / "absent" / "b")
    with pytest.raises(OptionError, match="standard output"):
        write_example("-")
    assert files_under(tmp_path) == before


def test_what_appears_during_the_work_is_not_replaced(tmp_path):
    with (
        pytest.raises(DataError, match="not a bundle"),
        create_bundle(tmp_path / "b", "tags", True),
    ):
        (tmp_path / "b").write_text("precious")
    assert files_under(tmp_path) == {"b": b"precious"}


def test_the_old_bundle_outlives_failures(path, tmp_path, monkeypatch):
    before = files_under(tmp_path)
    with pytest.raises(OSError, match=r"too large: .*b\.zarr'"), file_size_limit(1000):
        write_example(path, force=True, n=8)
    assert files_under(tmp_path) == before

    def interrupted(source, target, rename=Path.rename):
        if source.name == "new":
            raise KeyboardInterrupt
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_example(path, force=True, n=8)
    assert files_under(tmp_path) == before


def test_a_reader_never_mixes_two_bundles(path, tmp_path):
    bundle = open_bundle(path)
    rows = bundle.array("rows")
    write_example(path, force=True, n=8)
    assert np.array_equal(rows, ARRAYS["rows"])
    with pytest.raises(DataError, match="missing"):
        bundle.array("zeros")
    assert open_bundle(path).attributes["counts"]["n"] == 8
    assert list(tmp_path.iterdir()) == [path]


def test_info_and_verify(run, path):
    facts = json.loads(run("info", path, "--json").stdout)
    parts = {"rows": 2_400_000, "zeros": 20, "empty": 0, "deep": 16, "names": 36}
    assert facts == {
        "kind": "index",
        "format_version": 3,
        "tag_kind": "node",
        "n": 7,
        "r": 3,
        "bytes": sum(parts.values()),
        "parts": parts,
    }
    assert "2,400,072" in run("info", path).stdout
    assert "intact" in run("verify", path).stderr
    for name in ("zeros", "deep/c"):
        chunk = path / name / "c" / "0"
        chunk.write_bytes(flip_byte(chunk.read_bytes(), 0))
    result = run("verify", path)
    assert result.returncode == 1
    assert "array zeros" in result.stderr and "array deep/c" in result.stderr


def test_mapped_arrays_keep_no_file_open(path):
    bundle = open_bundle(path)
    before = len(list(Path("/proc/self/fd").iterdir()))
    bundle.hold_all()
    assert len(list(Path("/proc/self/fd").iterdir())) == before


def test_a_held_bundle_outlives_its_replacement(path):
    bundle = open_bundle(path)
    bundle.hold_all()
    write_example(path, force=True, n=8)
    bundle.verify()
    assert all(np.array_equal(bundle.array(name), ARRAYS[name]) for name in ARRAYS)


def test_damage_is_found_in_a_held_bundle_that_was_replaced(path):
    chunk = path / "names/data/c/0"
    chunk.write_bytes(chunk.read_bytes()[::-1])
    bundle = open_bundle(path)
    bundle.hold_all()
    write_example(path, force=True)
    with pytest.raises(DataError, match="names/data does not match"):
        bundle.verify()
