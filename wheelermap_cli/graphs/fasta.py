"""Reads FASTA files as a graph in which each sequence is a path over one segment, its namesake."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from wheelermap_cli.core.alphabet import LETTER_CODES
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.progress import log, progress_bar
from wheelermap_cli.core.threads import Workers
from wheelermap_cli.core.wording import counted, shown, warn
from wheelermap_cli.files.source import Source
from wheelermap_cli.graphs.graph import Graph, PathList, Segments
from wheelermap_cli.reads._fastx import FastxParser, guess_fasta_start
from wheelermap_cli.reads.batch import ReadRules
from wheelermap_cli.reads.parsing import parsed_runs

BLOCK_SIZE = 1 << 20  # letters that are coded at a time, so that no chromosome is copied whole
GAP_LETTERS = b"-."

_NO_LIMITS = ReadRules(max_read_length=2**62, max_name_length=2**62)
_CODES = LETTER_CODES.tobytes()
_ONLY_AMINO_ACIDS = b"EFILPQefilpq"  # a third of a protein, and no IUPAC code for bases
_LETTERS_JUDGED = 1000


def read_genomes(sources: Iterable[tuple[Source, bytes | None]], paths: PathList) -> Graph:
    """A source may come with the sample, or `sample#haplotype`, that goes before its names."""
    bases, starts = bytearray(), [0]
    for source, owner in sources:
        before = len(paths.names)
        prefix = b"" if owner is None else owner + (b"#" if b"#" in owner else b"#0#")
        for name, letters in sequences(source):
            if paths.offer(prefix + name, is_empty=not letters):
                append_codes(bases, letters)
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


def append_codes(bases: bytearray, letters: memoryview) -> None:
    for block in _blocks(letters):
        bases += block.translate(_CODES)


def sequences(source: Source, is_aligned: bool = False) -> Iterator[tuple[bytes, memoryview]]:
    """Names and letters. A warning says so if they seem to be proteins, or aligned."""
    runs = parsed_runs(source, partial(FastxParser, _NO_LIMITS), guess_fasta_start, Workers(1))
    proteins, gapped = [], []
    with progress_bar(f"reading {source.name}", unit="bases") as progress:
        for run in runs:
            text, bounds = run.sequences.data.data, run.sequences.starts.tolist()
            for name, start, end in zip(run.names, bounds, bounds[1:], strict=False):
                letters = text[start:end]
                if _is_protein(letters):
                    proteins.append(name)
                if not is_aligned and any(g in b for b in _blocks(letters) for g in GAP_LETTERS):
                    gapped.append(name)
                yield name, letters
            progress.update(bounds[-1])
    if proteins:
        cause = "seems to be a protein; only DNA and RNA can be matched"
        warn(source.name, f"{shown(proteins[0])} {cause}", len(proteins))
    if gapped:
        cause = "has gaps (- or .), which cut matches; if this is an alignment, read it with --msa"
        warn(source.name, f"{shown(gapped[0])} {cause}", len(gapped))


def _blocks(letters: memoryview) -> Iterator[bytes]:
    return (bytes(letters[at : at + BLOCK_SIZE]) for at in range(0, len(letters), BLOCK_SIZE))


def _is_protein(letters: memoryview) -> bool:
    start = bytes(letters[:_LETTERS_JUDGED]).translate(None, GAP_LETTERS)
    return 10 * len(start.translate(None, _ONLY_AMINO_ACIDS)) < 9 * len(start)
