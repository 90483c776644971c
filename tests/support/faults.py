"""Ways to make a run fail, and to see what it left."""

import resource
import sys
from contextlib import contextmanager

WHEELERMAP = [sys.executable, "-m", "wheelermap_cli"]
# wheelermap, but it sends itself a signal (argument 1) after so many arrays (argument 2).
SIGNALLING_WHEELERMAP = """
import os, signal, sys
from wheelermap_cli.bundle import BundleWriter
from wheelermap_cli.commands.main import main

signal.signal(signal.SIGINT, signal.default_int_handler)
write_chunks, written = BundleWriter.write_chunks, []

def write_then_signal(writer, name, *rest):
    write_chunks(writer, name, *rest)
    written.append(name)
    if len(written) == int(sys.argv[2]):
        os.kill(os.getpid(), int(sys.argv[1]))

BundleWriter.write_chunks = write_then_signal
main(sys.argv[3:])
"""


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
