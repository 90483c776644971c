"""The process that calls odgi's bindings: turns DIRECTORY/graph.og into flat files beside it.

Arguments: DIRECTORY, and the most memory to use in bytes, or 0 for no limit.
"""

import os
import resource
import sys
from array import array
from collections.abc import Iterable
from contextlib import suppress
from itertools import accumulate
from pathlib import Path
from typing import Any, NoReturn


def export(graph: Any, directory: Path) -> None:
    nodes: list[Any] = []
    graph.for_each_handle(nodes.append)
    nodes.sort(key=graph.get_id)
    ids = [graph.get_id(node) for node in nodes]
    sequences = [graph.get_sequence(node).encode() for node in nodes]
    handles = {node_id: 2 * place for place, node_id in enumerate(ids)}
    steps = array("I")

    def take_step(step: Any) -> None:
        node = graph.get_handle_of_step(step)
        steps.append(handles[graph.get_id(node)] + graph.get_is_reverse(node))

    paths: list[Any] = []
    graph.for_each_path_handle(paths.append)
    counts = [graph.get_step_count(path) for path in paths]
    for path, end in zip(paths, accumulate(counts), strict=True):
        graph.for_each_step_in_path(path, take_step)
        if len(steps) != end:
            raise ValueError("a path has other steps than it claims")
    names = [graph.get_path_name(path).encode() for path in paths]
    parts = {
        "node_ids": array("q", ids).tobytes(),
        "sequences": b"".join(sequences),
        "node_starts": _starts(map(len, sequences)),
        "names": b"".join(names),
        "name_starts": _starts(map(len, names)),
        "steps": steps.tobytes(),
        "path_starts": _starts(counts),
    }
    for name, content in parts.items():
        (directory / name).write_bytes(content)


def _starts(lengths: Iterable[int]) -> bytes:
    return array("q", accumulate(lengths, initial=0)).tobytes()


def _limit_growth(allowance: int) -> None:
    """Beyond what is mapped already, which an allocator or a sanitizer may have made huge."""
    with suppress(OSError):
        allowance += int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
    with suppress(ValueError):  # a lower limit is in force already
        resource.setrlimit(resource.RLIMIT_DATA, (allowance, allowance))


def main(directory: Path, memory: int) -> NoReturn:
    status = 0
    try:
        import odgi

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if memory:
            _limit_growth(memory)
        graph = odgi.graph()
        graph.load(str(directory / "graph.og"))
        export(graph, directory)
    except Exception as error:
        print(f"{type(error).__name__}: {error}", file=sys.stderr, flush=True)
        status = 1
    # Freeing a graph whose load failed never returns.
    os._exit(status)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
