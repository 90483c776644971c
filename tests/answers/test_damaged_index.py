"""A large index is used before its checksums are read, so no content may crash an answer."""

from types import SimpleNamespace

import numpy as np
from sharding import DATA

from wheelermap_cli.construct.build import build_index
from wheelermap_cli.index.arrays.checked import MemoryStore
from wheelermap_cli.index.structures import Index
from wheelermap_cli.shards.folder import IndexSet
from wheelermap_cli.tagging.extract import read_pangenome

COMMANDS = [
    ["classify"],
    ["coverage", "--onto=ref"],
    ["query", "--onto=ref", "--annotate", DATA / "features.bed"],
    ["map", "--onto=ref", "--format=sam"],
]


def test_noise_in_the_graph_gives_an_answer_or_our_error(run, monkeypatch):
    whole, rng = MemoryStore(), np.random.default_rng(0)
    build_index(lambda: read_pangenome(DATA / "graph.gfa"), whole, name="graph")
    broken = MemoryStore()
    broken.attributes, outputs = whole.attributes, set()

    def opened(name, *_, **__):
        return IndexSet(name, [SimpleNamespace(index=Index(broken, name), note_work=int)])

    for command, *_ in COMMANDS:
        monkeypatch.setattr(f"wheelermap_cli.jobs.{command}.open_indexes", opened)
    for name, array in whole.arrays.items():
        if name.startswith(("graph/", "walks/", "samples/", "slp/")):
            broken.arrays = whole.arrays | {name: array.copy()}
            inside = broken.arrays[name].view(np.uint8)[16:-2]
            hit = rng.random(len(inside)) < 0.3
            inside[hit] = rng.integers(0, 256, hit.sum())
            for command, *options in COMMANDS:
                result = run(command, "index", DATA / "reads.fq", *options)
                assert result.returncode in (0, 1)
                outputs.add(result.stdout)
    assert len(outputs) > 10  # so the damage did reach the answers
