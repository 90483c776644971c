"""Shows that a query's time follows its answer's size, and not its interval's or its substring's.

Prints nanoseconds per query, as `query --intervals` runs them after preprocessing the read.
"""

import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.build import build_index
from wheelermap_cli.core.alphabet import LETTERS
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.arrays.checked import MemoryStore
from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.matching import Matches
from wheelermap_cli.query.options import ReportOptions
from wheelermap_cli.query.seeding import resolve
from wheelermap_cli.tagging.labels import labelled_pangenome

Integers = NDArray[np.int64]

SPANS = (100, 1_000, 10_000, 100_000, 1_000_000)
LENGTHS = (20, 200, 2_000, 20_000, 200_000)
SEED_LENGTH, DIGITS = 3, 13
STORED_F, OTHER_F = 10, 11
QUERIES, REPEATS = 2_000, 15


def four_tags(runs: int) -> Integers:
    """Three tags in turn, and a fourth at the far end, so that no part has them all."""
    return np.append(np.arange(runs - 1) % 3, 3)


def three_frequent_tags(runs: int) -> Integers:
    """Three tags in turn, with a tag of its own in every other run."""
    numbers = np.arange(runs)
    return np.where(numbers % 2, 3 + numbers // 2, numbers % 3)


def ternary(numbers: Integers, digits: int) -> Integers:
    """In the codes of C, G and T."""
    return 1 + numbers[:, None] // 3 ** np.arange(digits)[::-1] % 3


def index_of(codes: Integers, path_starts: Integers, starts: Integers, tags: Integers) -> Index:
    """`tags[i]` is the tag of the letters from `starts[i]` to the next start."""
    graph = labelled_pangenome(
        codes.astype(np.uint8),
        path_starts,
        [b"path"] * (len(path_starts) - 1),
        np.append(starts, len(codes)),
        [b"%d" % tag for tag in range(tags.max() + 1)],
        tags,
    )
    store = MemoryStore()
    build_index(lambda: graph, store, name="text", forward_only=True, min_freq=[STORED_F])
    return Index(store, "text")


def spell(codes: Integers) -> bytes:
    return np.frombuffer(LETTERS, np.uint8)[codes].tobytes()


def seeds_with_spans(tags_of: Callable[[int], Integers]) -> Matches:
    """Seed s is A and two digits. Each occurrence goes on with a counter, which sorts them."""
    seeds = np.insert(ternary(np.arange(len(SPANS)), SEED_LENGTH - 1), 0, 0, axis=1)
    counters = np.concatenate([np.arange(runs) for runs in SPANS])
    words = np.hstack([np.repeat(seeds, SPANS, axis=0), ternary(counters, DIGITS)])
    starts = (np.arange(len(words))[:, None] * words.shape[1] + [0, 1]).ravel()
    tags = np.zeros(len(starts), np.int64)
    tags[::2] = 1 + np.concatenate([tags_of(runs) for runs in SPANS])
    index = index_of(words.ravel(), np.array([0, words.size]), starts, tags)
    return Matches(index, ByteStrings.of(map(spell, seeds)), 1)


def nanoseconds(matches: Matches, start: int, end: int, report: ReportOptions, rows: int) -> float:
    """With 0 rows, the tags are only counted."""
    starts, ends = np.full(QUERIES, start), np.full(QUERIES, end)
    times = []
    for _ in range(REPEATS):
        began = time.process_time()
        seeds = resolve(matches, starts, ends, report)
        found = sum(map(len, matches.rows(seeds, report))) if rows else 0
        times.append(time.process_time() - began)
        if found != rows * QUERIES:
            raise SystemExit(f"expected {rows} rows per query, got {found / QUERIES}")
    return 1e9 * min(times) / QUERIES


def print_header(title: str, sizes: tuple[int, ...]) -> None:
    print(f"\n| {title} |", *(f"{size:,} |" for size in sizes), "Most / first |")
    print("|---" + "|--:" * (len(sizes) + 1) + "|")


def print_row(title: str, times: list[float]) -> None:
    print(f"| {title} |", *(f"{ns:,.0f} |" for ns in times), f"{max(times) / times[0]:.1f} |")


def by_interval() -> None:
    few, many = seeds_with_spans(four_tags), seeds_with_spans(three_frequent_tags)
    print_header("Tag runs in the interval", SPANS)
    for title, matches, report, rows in [
        ("list 4 tags", few, ReportOptions(), 4),
        ("count 4 tags", few, ReportOptions(), 0),
        ("count many tags", many, ReportOptions(), 0),
        ("top 3 of 4", few, ReportOptions(top_k=3), 3),
        ("top 3 of many", many, ReportOptions(top_k=3), 3),
        ("3 frequent of many, Triple array", many, ReportOptions(min_freq=STORED_F), 3),
        ("3 frequent of many, any F", many, ReportOptions(min_freq=OTHER_F), 3),
    ]:
        starts = range(0, SEED_LENGTH * len(SPANS), SEED_LENGTH)
        print_row(title, [nanoseconds(matches, s, s + SEED_LENGTH, report, rows) for s in starts])


def by_length() -> None:
    """Four haplotypes with a tag each, which part only after the longest substring."""
    shared = np.random.default_rng(1).integers(0, 4, max(LENGTHS))
    codes = np.concatenate([np.append(shared, last) for last in range(4)])
    starts = np.arange(5) * (len(shared) + 1)
    matches = Matches(
        index_of(codes, starts, starts[:-1], np.arange(4)), ByteStrings.of([spell(shared)]), 1
    )
    print_header("Bases in the substring", LENGTHS)
    print_row("list 4 tags", [nanoseconds(matches, 0, n, ReportOptions(), 4) for n in LENGTHS])


if __name__ == "__main__":
    by_interval()
    by_length()
