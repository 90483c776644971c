"""Reads FASTA files as a graph in which each sequence is a path over one segment, its namesake."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from wheelermap_cli.core.alphabet import LETTER_CODES
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.progress import log, progress_bar
from wheelermap_cli.core.threads import Workers
from wheelermap_cli.files.source import Source
from wheelermap_cli.graphs.graph import Graph, PathList, Segments, counted
from wheelermap_cli.reads._fastx import FastxParser, guess_fasta_start
from wheelermap_cli.reads.batch import ReadRules
from wheelermap_cli.reads.parsing import parsed_runs

BLOCK_SIZE = 1 << 20  # letters that are coded at a time, so that no chromosome is copied whole

_NO_LIMITS = ReadRules(max_read_length=2**62, max_name_length=2**62)
_CODES = LETTER_CODES.tobytes()


def read_genomes(sources: Iterable[Source], paths: PathList) -> Graph:
    bases, starts = bytearray(), [0]
    for source in sources:
        before = len(paths.names)
        for name, letters in _sequences(source):
            if paths.offer(name, is_empty=not letters):
                for start in range(0, len(letters), BLOCK_SIZE):
                    bases += bytes(letters[start : start + BLOCK_SIZE]).translate(_CODES)
                starts.append(len(bases))
        log.info(f"{source.name}: {counted(len(paths.names) - before, 'sequence')}")
    paths.close()
    count = len(paths.names)
    names = ByteStrings.of(paths.names)
    return Graph(
        Segments(np.frombuffer(bases, np.uint8), np.array(starts, np.int64), names),
        np.arange(0, 2 * count, 2, dtype=np.uint32),
        np.arange(count + 1),
        np.arange(count),
        paths.names,
        paths.samples,
    )


def _sequences(source: Source) -> Iterator[tuple[bytes, memoryview]]:
    runs = parsed_runs(source, partial(FastxParser, _NO_LIMITS), guess_fasta_start, Workers(1))
    with progress_bar(f"reading {source.name}", unit="bases") as progress:
        for run in runs:
            letters, bounds = run.sequences.data.data, run.sequences.starts.tolist()
            for name, start, end in zip(run.names, bounds, bounds[1:], strict=False):
                yield name, letters[start:end]
            progress.update(bounds[-1])
