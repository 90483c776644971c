"""The parts of a GBZ file of version 1 to 3, in their order. The paths stay encoded."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.progress import progress_bar
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.source import Source
from wheelermap_cli.graphs.gbz.blocks import WORD, Blocks, cut
from wheelermap_cli.graphs.graph import sample_in
from wheelermap_cli.graphs.kinds import CONVERT_WITH_VG

_GENERIC_SAMPLE = b"_gbwt_ref"  # of the paths that were P lines
_NO_PHASE = 2**32 - 1
_HAS_METADATA = 2  # a flag of the GBWT
_HAS_PATH_NAMES, _HAS_SAMPLE_NAMES, _HAS_CONTIG_NAMES = 1, 2, 4  # flags of the metadata
_HAS_TRANSLATION = 1  # a flag of the graph


class _Header(NamedTuple):
    """Every part opens with a tag, a version, some counts and its flags."""

    tag: int
    versions: Collection[int]
    counts: int
    required_flags: int
    optional_flags: int


_GBZ = _Header(0x205A4247, (1, 2, 3), 0, 0, 0)
_GBWT = _Header(0x6B376B37, (5, 6), 4, 1 | 4, _HAS_METADATA)  # both strands, simple-sds
_METADATA = _Header(0x6B375E7A, (2,), 3, 0, _HAS_PATH_NAMES | _HAS_SAMPLE_NAMES | _HAS_CONTIG_NAMES)
_GRAPH = _Header(0x6B3764AF, (3, 4), 1, 2, _HAS_TRANSLATION)  # simple-sds


class Gbwt(NamedTuple):
    """A handle is twice a node's id, plus one in reverse. Handle h has record `h - offset`."""

    walk_count: int  # two for each path: as it runs, and backwards
    visit_count: int  # all steps of all walks, and one more for each walk
    offset: int
    records: ByteStrings
    reference_samples: list[bytes]

    @property
    def first_node(self) -> int:
        return self.offset // 2 + 1


class PathName(NamedTuple):
    name: bytes
    sample: bytes


class Translation(NamedTuple):
    names: ByteStrings
    first_nodes: NDArray[np.int64]  # of each segment, and then the first id after them


class GbzContent(NamedTuple):
    gbwt: Gbwt
    path_names: list[PathName] | None
    sequences: ByteStrings  # of the nodes from `gbwt.first_node` on
    translation: Translation | None


class _UnknownLayoutError(ValueError):
    pass


def parse_gbz(source: Source) -> GbzContent:
    with progress_bar(f"reading {source.name}", unit="B") as progress:

        def read(size: int) -> bytes:
            data = source.read(size)
            progress.update(len(data))
            return data

        blocks = Blocks(read)
        with blaming_part(source.name, "header"):
            _read_header(blocks, _GBZ)
            blocks.tags()
        with blaming_part(source.name, "GBWT"):
            gbwt, has_metadata = _read_gbwt(blocks)
        with blaming_part(source.name, "metadata"):
            path_names = _read_metadata(blocks, has_metadata, gbwt.walk_count)
        with blaming_part(source.name, "graph"):
            return GbzContent(gbwt, path_names, *_read_graph(blocks))


@contextmanager
def blaming_part(file: str, part: str) -> Iterator[None]:
    """Turn the faults of one part of the file into its error."""
    again = "copy or download it again"
    try:
        yield
    except DataError:
        raise
    except _UnknownLayoutError as unknown:
        remedy = f"upgrade wheelermap, or convert the file with `{CONVERT_WITH_VG}`"
        raise DataError(f"{file}: the GBZ's {part} has {unknown}; {remedy}") from None
    except EOFError:
        raise DataError(
            f"{file}: the GBZ is cut or damaged: it ends in its {part}; {again}"
        ) from None
    except ValueError as fault:
        raise DataError(f"{file}: the GBZ's {part} is damaged: {fault}; {again}") from None


def _read_header(blocks: Blocks, header: _Header) -> tuple[int, list[int], int]:
    tag, version, *counts, flags = blocks.fields(f"II{header.counts}QQ")
    if tag != header.tag:
        raise ValueError("it does not start where it should")
    if version not in header.versions:
        raise _UnknownLayoutError(f"the unknown version {version}")
    if flags & ~header.optional_flags != header.required_flags:
        raise _UnknownLayoutError(f"the unknown flags {flags:#x}")
    return version, counts, flags


def _read_gbwt(blocks: Blocks) -> tuple[Gbwt, bool]:
    version, (walk_count, visit_count, offset, handle_limit), flags = _read_header(blocks, _GBWT)
    references = blocks.tags().get(b"reference_samples", b"").split()
    starts = blocks.sorted_list()
    size = int(starts[-1])
    data = blocks.padded_bytes() if version == 5 else blocks.compressed_bytes(size)
    if len(starts) - 1 != handle_limit - offset or size != len(data) or handle_limit >= 2**61:
        raise ValueError("the records do not fit the header")
    if walk_count % 2:
        raise ValueError("a path lacks its reverse")
    blocks.skip_optional()  # samples for locating
    gbwt = Gbwt(walk_count, visit_count, offset, cut(data, starts), references)
    return gbwt, bool(flags & _HAS_METADATA)


def _read_metadata(blocks: Blocks, is_present: bool, walk_count: int) -> list[PathName] | None:
    size = WORD * blocks.number()
    if bool(size) != is_present:
        raise ValueError("its presence contradicts the header")
    if not size:
        return None
    end = blocks.offset + size
    _, _, flags = _read_header(blocks, _METADATA)
    paths = np.frombuffer(blocks.take(16 * blocks.number()), "<u4").reshape(-1, 4)
    samples, contigs = blocks.dictionary(), blocks.dictionary()
    if blocks.offset != end:
        raise ValueError("it does not end where it should")
    if len(paths) != (walk_count // 2 if flags & _HAS_PATH_NAMES else 0):
        raise ValueError(f"it names {len(paths):,} of {walk_count // 2:,} paths")
    if not flags & _HAS_PATH_NAMES:
        return None
    return [
        _path_name(
            _name_of(sample, samples, flags & _HAS_SAMPLE_NAMES),
            _name_of(contig, contigs, flags & _HAS_CONTIG_NAMES),
            phase,
            fragment,
        )
        for sample, contig, phase, fragment in paths.tolist()
    ]


def _name_of(number: int, names: list[bytes], has_names: int) -> bytes:
    if not (has_names or names):
        return b"%d" % number
    if not has_names or number >= len(names):
        raise ValueError("a path's sample or contig has no name")
    return names[number]


def _path_name(sample: bytes, contig: bytes, phase: int, fragment: int) -> PathName:
    """What the path is called when its P or W line is read."""
    start = b"[%d]" % fragment if fragment else b""
    if sample == _GENERIC_SAMPLE:
        return PathName(contig + start, sample_in(contig + start))
    haplotype = 0 if phase == _NO_PHASE else phase
    return PathName(b"%b#%d#%b%b" % (sample, haplotype, contig, start), sample)


def _read_graph(blocks: Blocks) -> tuple[ByteStrings, Translation | None]:
    version, _, flags = _read_header(blocks, _GRAPH)
    sequences = blocks.strings() if version == 3 else blocks.compressed_strings()
    names, first_nodes = blocks.strings(), blocks.sorted_list()
    if bool(len(names)) != bool(flags & _HAS_TRANSLATION) or len(names) != len(first_nodes) - 1:
        raise ValueError("the segments' names and nodes do not fit each other")
    if not blocks.at_end():
        raise ValueError("other bytes follow it")
    return sequences, Translation(names, first_nodes) if len(names) else None
