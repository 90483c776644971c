import subprocess
import sys
from pathlib import Path

TEST_DATA = Path(__file__).parents[2] / "test-data"
FILES = ["features.bed", "genomes.fa", "graph.gfa", "intervals.bed", "reads.fq", "reads2.fq"]


def test_the_script_reproduces_the_committed_files(tmp_path):
    subprocess.run([sys.executable, TEST_DATA / "make.py", tmp_path], check=True)
    assert sorted(path.name for path in tmp_path.iterdir()) == FILES
    for name in FILES:
        assert (tmp_path / name).read_bytes() == (TEST_DATA / name).read_bytes(), name
