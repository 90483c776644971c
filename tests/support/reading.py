"""Reads graphs that a test holds in memory."""

import re
import tempfile
from pathlib import Path

import pytest

from wheelermap_cli.errors import DataError
from wheelermap_cli.shards.split import split_evenly
from wheelermap_cli.tagging.extract import read_pangenome
from wheelermap_cli.tagging.path_sets import LoadedPaths


def read(content, labels=None, **options):
    with tempfile.TemporaryDirectory() as folder:
        graph, bed = Path(folder, "input"), Path(folder, "labels")
        for path, data in [(graph, content), (bed, labels or "")]:
            path.write_bytes(data.encode() if isinstance(data, str) else data)
        return read_pangenome(graph, labels=None if labels is None else bed, **options)


def refusal(content, **options):
    """The error that reading gives, with files called `input` and `labels`. It must be one line."""
    with pytest.raises(DataError) as caught:
        read(content, **options)
    message = str(caught.value)
    assert len(message.splitlines()) == 1
    return re.sub(r"\S*/(input|labels)\b", r"\1", message)


def split_pangenome(pangenome, most):
    split = split_evenly(LoadedPaths(pangenome), most)
    return map(split.pangenome, split.shards)
