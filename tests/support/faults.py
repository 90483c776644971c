"""Ways to make a run fail, and to see what it left."""

import resource
import sys
from contextlib import contextmanager

WHEELERMAP = [sys.executable, "-m", "wheelermap_cli"]


@contextmanager
def file_size_limit(size):
    """Make writes fail part-way, as on a full disk."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def files_under(folder):
    """Everything in a folder by relative name: a file's bytes, or None for a directory."""
    return {
        str(path.relative_to(folder)): path.read_bytes() if path.is_file() else None
        for path in folder.rglob("*")
    }
