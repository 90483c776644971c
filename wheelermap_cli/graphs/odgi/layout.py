"""The built-in reader of odgi's layout since v0.5: a header, a record per node, one per path."""

import struct
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.wording import counted, shown
from wheelermap_cli.errors import DataError
from wheelermap_cli.graphs.graph import MAX_SEGMENTS, SEQUENCE_CODES
from wheelermap_cli.graphs.odgi._nodes import OdgiNodes

_HEADER = struct.Struct("<20xQ8xQ8xQ")  # slot count, path count, id increment
_PATH = struct.Struct("<6Q")  # step count, first handle and rank, last handle and rank, name length


class OdgiContent(NamedTuple):
    """All the nodes and paths of a file. A step is on a node's place in `node_ids`."""

    node_ids: Sequence[int]
    bases: NDArray[np.uint8]  # in SEQUENCE_CODES, not yet checked for NOT_A_LETTER
    node_starts: NDArray[np.int64]
    path_names: list[bytes]
    steps: NDArray[np.uint32]
    path_starts: NDArray[np.int64]


class UnknownLayoutError(DataError):
    """Not even the first node reads: the file is from an odgi that lays it out differently."""


class _PathRecord(NamedTuple):
    name: bytes
    step_count: int
    first: tuple[int, int]
    last: tuple[int, int]


def parse_odgi(file: str, data: bytearray) -> OdgiContent:
    if len(data) < _HEADER.size:
        raise _cut(file, "its header")
    slot_count, path_count, increment = _HEADER.unpack_from(data)
    nodes = _read_nodes(file, data, slot_count)
    records = _read_path_records(file, data, nodes.offset, path_count)
    counts = [record.step_count for record in records]
    if sum(counts) > nodes.step_count:
        held = f"the nodes hold {nodes.step_count:,}"
        raise _damaged(file, f"the paths claim {counted(sum(counts), 'step')}, but {held}")
    starts = np.cumsum([0, *counts], dtype=np.int64)
    steps = np.empty(starts[-1], np.uint32)
    for record, start, end in zip(records, starts, starts[1:], strict=False):
        try:
            if record.step_count:
                nodes.walk(steps[start:end], increment, record.first, record.last)
        except ValueError as fault:
            raise _damaged(file, f"path {shown(record.name)}: {fault}") from None
    return OdgiContent(
        range(increment + 1, increment + 1 + slot_count),
        nodes.bases.array(),
        nodes.segment_starts.array(),
        [record.name for record in records],
        steps,
        starts,
    )


def _read_nodes(file: str, data: bytearray, slot_count: int) -> OdgiNodes:
    nodes = OdgiNodes(data, _HEADER.size, SEQUENCE_CODES)
    # The first record comes before the count is judged: in another layout, that means nothing.
    for count in (min(slot_count, 1), slot_count):
        if count > MAX_SEGMENTS:
            raise _damaged(file, f"it claims {count:,} nodes, and the limit is {MAX_SEGMENTS:,}")
        try:
            nodes.read(count)
        except (EOFError, ValueError) as fault:
            where = f"node record {nodes.slots_read + 1:,} of {slot_count:,}"
            if isinstance(fault, EOFError):
                raise _cut(file, where) from None
            if nodes.slots_read:
                raise _damaged(file, f"{where}: {fault}") from None
            raise UnknownLayoutError(
                f"{file}: has odgi's layout from before v0.5, or another unknown one; "
                "convert it with `odgi view -g -i GRAPH > graph.gfa`, using the odgi that wrote it"
            ) from None
    return nodes


def _read_path_records(file: str, data: bytearray, offset: int, count: int) -> list[_PathRecord]:
    records = []
    for number in range(1, count + 1):
        name_start = offset + _PATH.size
        fields = _PATH.unpack_from(data, offset) if name_start <= len(data) else None
        if fields is None or (offset := name_start + fields[5]) > len(data):
            raise _cut(file, f"path record {number:,} of {count:,}")
        name = bytes(data[name_start:offset])
        records.append(_PathRecord(name, fields[0], (fields[1], fields[2]), (fields[3], fields[4])))
    if offset < len(data):
        raise _damaged(file, f"it has {counted(len(data) - offset, 'byte')} after the last path")
    return records


def _cut(file: str, where: str) -> DataError:
    return DataError(f"{file}: the odgi graph is cut: it ends within {where}; copy it again")


def _damaged(file: str, cause: str) -> DataError:
    return DataError(f"{file}: the odgi graph is damaged: {cause}")
