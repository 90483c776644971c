import bz2
import gzip
import lzma
import os
import random
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pysam
import pytest
from faults import file_size_limit, files_under
from text_forms import bgzf_block, zstd

from wheelermap_cli.errors import DataError
from wheelermap_cli.files.packing import pack_bgzf
from wheelermap_cli.files.publish import open_output, scratch_directory

DATA = bytes(random.Random(1).choices(b"ACGT\t\n", k=400_000))
UNPACK = {
    ".gz": gzip.decompress,
    ".BGZ": gzip.decompress,
    ".zst": zstd.decompress,
    ".bz2": bz2.decompress,
    ".xz": lzma.decompress,
}


def write(path, data=DATA, **options):
    with open_output(path, **options) as file:
        file.write(data)


def test_a_file_appears_only_when_whole(tmp_path):
    (path := tmp_path / "out").write_bytes(b"old")
    path.chmod(0o640)
    with open_output(path) as file:
        file.write(DATA)
        assert path.read_bytes() == b"old"
    assert files_under(tmp_path) == {"out": DATA}
    assert path.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("name", ["out", "out.gz"])
def test_a_failed_write_names_the_file_and_keeps_the_old_one(tmp_path, name):
    (tmp_path / name).write_bytes(b"old")
    with pytest.raises(OSError) as error, file_size_limit(100):
        write(tmp_path / name)
    assert error.value.filename == str(tmp_path / name)
    assert files_under(tmp_path) == {name: b"old"}


@pytest.mark.parametrize("name", ["", "absent/out", "absent/"])
def test_the_path_is_checked_first(tmp_path, name):
    with pytest.raises(DataError, match="directory"), open_output(f"{tmp_path}/{name}"):
        pytest.fail("the work started")


def test_a_link_is_written_through(tmp_path):
    (link := tmp_path / "link").symlink_to("target")
    write(link)
    assert link.is_symlink() and (tmp_path / "target").read_bytes() == DATA


def test_a_file_is_on_disk_before_it_has_its_name(tmp_path, monkeypatch):
    path, flushed = tmp_path / "out", []
    monkeypatch.setattr(os, "fsync", lambda file: flushed.append((os.fstat(file), path.exists())))
    write(path)
    (file, was_named), (folder, is_named) = flushed
    assert (file.st_ino, file.st_size, was_named) == (path.stat().st_ino, len(DATA), False)
    assert (folder.st_ino, is_named) == (tmp_path.stat().st_ino, True)


@pytest.mark.parametrize("suffix", UNPACK)
@pytest.mark.parametrize("data", [b"", DATA[:5000]], ids=len)
def test_an_output_is_compressed_as_named(tmp_path, suffix, data):
    write(path := tmp_path / f"out.tsv{suffix}", data)
    assert path.read_bytes() and UNPACK[suffix](path.read_bytes()) == data


def test_gzip_is_bgzf_with_its_end_block(tmp_path):
    data = DATA + random.Random(1).randbytes(200_000)  # which does not shrink
    write(path := tmp_path / "out.gz", data)
    assert path.read_bytes().endswith(bgzf_block(b""))
    with pysam.BGZFile(str(path)) as file:
        file.read(300_000)
        place = file.tell()
    with pysam.BGZFile(str(path)) as file:
        file.seek(place)
        assert file.read() == data[300_000:]


@pytest.mark.parametrize("suffix", UNPACK)
@pytest.mark.parametrize("data", [b"", DATA[:5000]], ids=len)
def test_a_failure_between_members_shows_in_a_pipe(tmp_path, suffix, data):
    os.mkfifo(fifo := tmp_path / f"out{suffix}")
    with ThreadPoolExecutor() as pool:
        received = pool.submit(fifo.read_bytes)
        with pytest.raises(DataError), open_output(fifo) as file:
            file.write_packed(file.pack(data))
            raise DataError("a bad read")
        with pytest.raises((EOFError, ValueError, lzma.LZMAError, zstd.ZstdError)):
            UNPACK[suffix](received.result())


def test_gzip_has_no_date_or_name(tmp_path):
    write(tmp_path / "a.gz")
    write(tmp_path / "b.gz")
    write(tmp_path / "empty.gz", b"")
    with open_output(tmp_path / "members.gz") as file:
        file.write_packed(file.pack(DATA) * 2)
    files = files_under(tmp_path)
    assert files["a.gz"] == files["b.gz"]
    assert files["a.gz"][3:8] == files["members.gz"][3:8] == b"\4" + bytes(4)
    assert gzip.decompress(files["a.gz"]) == DATA
    assert gzip.decompress(files["members.gz"]) == DATA * 2
    assert files["empty.gz"] and gzip.decompress(files["empty.gz"]) == b""


def test_gzip_members_do_not_depend_on_where_their_input_lies():
    pieces = [memoryview(bytes(shift) + DATA)[shift:] for shift in range(16)]
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(pack_bgzf, pieces)) == {pack_bgzf(DATA)}


def test_gzip_members_do_not_depend_on_the_thread():
    # A compressor that lets an address into its hash table shows it soonest on short, periodic
    # texts. The barrier keeps every thread alive, so that no two share a stack.
    texts = [random.Random(seed).randbytes(7) * 9 for seed in range(200)]
    barrier = threading.Barrier(16)

    def members(_):
        barrier.wait()
        return b"".join(map(pack_bgzf, texts))

    with ThreadPoolExecutor(barrier.parties) as pool:
        assert len(set(pool.map(members, range(barrier.parties)))) == 1


@pytest.mark.parametrize("name", [None, "-", "/dev/stdout"])
def test_standard_output(capfdbinary, name):
    write(name)
    assert capfdbinary.readouterr().out == DATA


def test_a_fifo_stays_one_and_shows_a_failure(tmp_path):
    os.mkfifo(fifo := tmp_path / "out.gz")
    with ThreadPoolExecutor() as pool:
        received = pool.submit(fifo.read_bytes)
        write(fifo)
        assert gzip.decompress(received.result()) == DATA
        received = pool.submit(fifo.read_bytes)
        with pytest.raises(KeyboardInterrupt), open_output(fifo) as file:
            file.write(DATA)
            raise KeyboardInterrupt
        with pytest.raises(EOFError):
            gzip.decompress(received.result())
    assert fifo.is_fifo()


def test_scratch_is_removed_but_not_while_in_use(tmp_path):
    with pytest.raises(KeyboardInterrupt), scratch_directory(tmp_path) as first:
        (first / "work").touch()
        with scratch_directory(tmp_path) as second:
            assert second != first and (first / "work").exists()
        raise KeyboardInterrupt
    assert files_under(tmp_path) == {}
    with pytest.raises(DataError, match="--tmp-dir"), scratch_directory(tmp_path / "absent"):
        pass


def test_a_rerun_clears_what_a_killed_run_left(tmp_path):
    script = """
import os
from wheelermap_cli.files.publish import open_output, scratch_directory
with open_output("out") as file, scratch_directory(".") as scratch:
    (scratch / "work").touch()
    os.kill(os.getpid(), 9)
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path)
    assert len(list(tmp_path.iterdir())) == 3 and not (tmp_path / "out").exists()
    with scratch_directory(tmp_path):
        write(tmp_path / "out")
    assert files_under(tmp_path) == {"out": DATA}
