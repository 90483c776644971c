"""Suffix sorting of the dictionary and of the parse, which together order the text's suffixes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydivsufsort import divsufsort
from pydivsufsort.dll import libdivsufsort, libdivsufsort64

from wheelermap_cli.construct.parse.parsing import Parse
from wheelermap_cli.construct.scratch import DiskArray, Scratch
from wheelermap_cli.construct.suffixes import _phrases
from wheelermap_cli.construct.suffixes._minima import Minima
from wheelermap_cli.construct.suffixes._stream import DIRECTORY_BITS, SuffixStream
from wheelermap_cli.core.memory import release_freed_memory

Suffixes = NDArray[np.signedinteger[Any]]

_CHUNK = 1 << 20
_PHRASE = np.dtype([("start", "i8"), ("owned", "i8"), ("first_tagged", "i8")])
_TAGGED_PHRASE = np.dtype(
    [("first", _phrases.OCCURRENCE), ("last", _phrases.OCCURRENCE)]
    + [(field, "i8") for field in ("pieces", "piece_count")]
    + [(field, "u4") for field in ("list_start", "count", "common", "preceding")]
)


@dataclass(frozen=True)
class SortedParse:
    occurrences: NDArray[np.void]  # by tagged phrase, then by rank
    list_starts: NDArray[np.int64]  # of each tagged phrase's occurrences
    common: Minima  # letters shared by neighbouring suffixes of the parse
    fragment_ends: NDArray[np.int64]


def sort_parse(parse: Parse, threads: int, wide: bool) -> SortedParse:
    """Fragment f ends in symbol f, so equal suffixes of the text sort in the text's order."""
    ends = parse.end_entries()
    ordered_starts = _phrases.sorted_starts(parse.dictionary, parse.phrase_starts[:-1])
    ranks = np.argsort(ordered_starts)
    symbols = parse.translate((len(ends) + ranks).astype(np.uint32))
    symbols[ends] = np.arange(len(ends))
    suffixes = _sort_integers(symbols, threads, wide)

    positions = parse.positions()
    empty_phrases = np.full(len(ends), len(parse.dictionary) - 1)
    shared = np.empty_like(suffixes)
    shared[suffixes] = np.concatenate([suffixes[:1], suffixes[:-1]])
    _phrases.common_letters(
        symbols, shared, positions, parse.dictionary, np.append(empty_phrases, ordered_starts)
    )
    common = Minima(shared[suffixes])
    del symbols, shared
    release_freed_memory()

    list_starts = _phrases.list_starts(parse.entries, len(parse.key_starts) - 1)
    occurrences = _phrases.list_occurrences(parse.entries, suffixes, positions, common, list_starts)
    fragment_ends = positions[ends]
    del suffixes, positions
    release_freed_memory()
    return SortedParse(occurrences, list_starts, common, fragment_ends)


def sort_dictionary(parse: Parse, scratch: Scratch, threads: int, wide: bool) -> DiskArray:
    """In sorted order, each suffix and then what it shares with the one before."""
    suffixes = _sort_bytes(parse.dictionary, threads, wide)
    common = _phrases.permuted_lcp(parse.dictionary, suffixes)
    pairs = scratch.array(suffixes.dtype)
    for first in range(0, len(suffixes), _CHUNK):
        chunk = suffixes[first : first + _CHUNK]
        pairs.append(np.stack([chunk, common.take(chunk)], axis=1))
    return pairs


def suffix_stream(parse: Parse, sorted_parse: SortedParse, one_by_one: bool) -> SuffixStream:
    phrase_of_tagged = parse.phrase_of_tagged
    phrases = np.zeros(len(parse.phrase_starts), _PHRASE)
    phrases["start"] = parse.phrase_starts
    phrases["owned"][:-1] = parse.phrase_owned
    phrases["first_tagged"][1:] = np.cumsum(np.bincount(phrase_of_tagged))
    sampled = np.arange(0, len(parse.dictionary), 1 << DIRECTORY_BITS)
    directory = np.searchsorted(parse.phrase_starts, sampled, "right") - 1
    return SuffixStream(
        parse.dictionary,
        directory.astype(np.uint32),
        phrases,
        _tagged_phrase_table(parse, sorted_parse, np.argsort(phrase_of_tagged, kind="stable")),
        parse.keys,
        sorted_parse.occurrences,
        sorted_parse.common,
        parse.tag_slope,
        one_by_one,
    )


def _tagged_phrase_table(
    parse: Parse, sorted_parse: SortedParse, order: NDArray[np.intp]
) -> NDArray[np.void]:
    occurrences, lists = sorted_parse.occurrences, sorted_parse.list_starts
    table = np.empty(len(order), _TAGGED_PHRASE)
    table["common"] = np.minimum.reduceat(occurrences["common"], lists[:-1])[order]
    for first in range(0, len(order), _CHUNK):
        rows, tagged = table[first : first + _CHUNK], order[first : first + _CHUNK]
        starts, ends, keys = lists[tagged], lists[tagged + 1], parse.key_starts[tagged]
        rows["first"], rows["last"] = occurrences[starts], occurrences[ends - 1]
        rows["list_start"], rows["count"] = starts, ends - starts
        rows["pieces"] = keys + _phrases.KEY_HEADER
        rows["piece_count"] = (parse.key_starts[tagged + 1] - rows["pieces"]) // 2
        rows["preceding"] = parse.keys[keys + 2]
    return table


def _sort_integers(symbols: NDArray[np.uint32], threads: int, wide: bool) -> NDArray[np.uint32]:
    """Sort the symbols' fewest big-endian bytes; the library's own way takes thrice the memory."""
    width = (int(symbols.max()).bit_length() + 7) // 8
    digits = symbols.astype(">u4").view(np.uint8).reshape(-1, 4)[:, 4 - width :].ravel()
    byte_suffixes = _sort_bytes(digits, threads, wide)
    suffixes, filled = np.empty_like(symbols), 0
    for first in range(0, len(digits), _CHUNK):
        chunk = byte_suffixes[first : first + _CHUNK]
        quotients = chunk // width
        aligned = quotients[quotients * width == chunk]
        suffixes[filled : filled + len(aligned)] = aligned
        filled += len(aligned)
    return suffixes


def _sort_bytes(data: NDArray[np.uint8], threads: int, wide: bool) -> Suffixes:
    # Left alone, OpenMP would take every core of a shared node.
    for library in (libdivsufsort, libdivsufsort64):
        if hasattr(library, "omp_set_num_threads"):
            library.omp_set_num_threads(threads)
    suffixes: Suffixes = divsufsort(data, force64=wide)
    return suffixes
