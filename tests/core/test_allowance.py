"""The memory that a process may take."""

import pytest

from wheelermap_cli.core import allowance


@pytest.mark.parametrize(
    ("membership", "files", "variables", "mebibytes"),
    [
        ("0::/a/b", {"a/b/memory.max": "max", "a/memory.max": 7 << 20}, {}, 7),
        ("4:memory:/a\n3:cpu:/c", {"memory/a/memory.limit_in_bytes": 9 << 20}, {}, 9),
        ("0::/", {"memory.max": 9 << 20}, {"MEM_PER_NODE": "8"}, 8),
        ("", {}, {"MEM_PER_CPU": "3", "CPUS_ON_NODE": "4", "MEM_PER_NODE": "0"}, 12),
    ],
)
def test_the_tightest_limit_counts(tmp_path, monkeypatch, membership, files, variables, mebibytes):
    for name, content in {"membership": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(str(content))
    for name, value in variables.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    monkeypatch.setattr(allowance, "_GROUPS", tmp_path)
    monkeypatch.setattr(allowance, "_MEMBERSHIP", tmp_path / "membership")
    assert allowance.allowed_memory() == mebibytes << 20
