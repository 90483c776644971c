"""Shows that a query's time follows its answer's size, and not its interval's or its substring's.

Prints nanoseconds per query, as `query --intervals` runs them after preprocessing the read. Every
answer is checked, and the rows marked "without" show the same query with its structure erased.
"""

import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.build import build_index
from wheelermap_cli.core.alphabet import LETTER_CODES, LETTERS
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.arrays.checked import MemoryStore
from wheelermap_cli.index.structures import Index
from wheelermap_cli.index.text._pattern import Pattern
from wheelermap_cli.query.matching import Matches
from wheelermap_cli.query.options import ReportOptions
from wheelermap_cli.query.seeding import resolve
from wheelermap_cli.tagging.labels import labelled_pangenome

Integers = NDArray[np.int64]

SPANS = (100, 1_000, 10_000, 100_000, 1_000_000)
LENGTHS = (20, 200, 2_000, 20_000, 200_000, 2_000_000)
SEED_LENGTH, DIGITS = 3, 13
STORED_F, OTHER_F = 10, 11
QUERIES, REPEATS = 2_000, 9
FEW_QUERIES = 20  # where each takes time in the size of the input
PACKED_HEADER = 2  # words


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


def arrays_of(
    codes: Integers, path_starts: Integers, starts: Integers, tags: Integers
) -> MemoryStore:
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
    return store


def erased(store: MemoryStore, part: str, first_word: int, filler: int) -> MemoryStore:
    """A copy in which the arrays whose names hold `part` say nothing that saves any work."""
    copy = MemoryStore()
    copy.attributes, copy.arrays = store.attributes, dict(store.arrays)
    for name in [name for name in store.arrays if part in name]:
        copy.arrays[name] = store.arrays[name].copy()
        copy.arrays[name][first_word:] = filler
    return copy


def spell(codes: Integers) -> bytes:
    return np.frombuffer(LETTERS, np.uint8)[codes].tobytes()


def span_seeds() -> Integers:
    """A seed for each of SPANS: A and two digits."""
    return np.insert(ternary(np.arange(len(SPANS)), SEED_LENGTH - 1), 0, 0, axis=1)


def text_with_spans(tags_of: Callable[[int], Integers]) -> MemoryStore:
    """Each occurrence of a seed goes on with a counter, which sorts them."""
    seeds = span_seeds()
    counters = np.concatenate([np.arange(runs) for runs in SPANS])
    words = np.hstack([np.repeat(seeds, SPANS, axis=0), ternary(counters, DIGITS)])
    starts = (np.arange(len(words))[:, None] * words.shape[1] + [0, 1]).ravel()
    tags = np.zeros(len(starts), np.int64)
    tags[::2] = 1 + np.concatenate([tags_of(runs) for runs in SPANS])
    return arrays_of(words.ravel(), np.array([0, words.size]), starts, tags)


def matches_in(store: MemoryStore, reads: Integers) -> Matches:
    return Matches(Index(store, "text"), ByteStrings.of(map(spell, reads)), 1)


def nanoseconds(run: Callable[[int], int], answer: int) -> float:
    """`run(n)` makes n queries and adds up their answers."""

    def each_of(queries: int) -> float:
        began = time.perf_counter()
        if (found := run(queries)) != answer * queries:
            raise SystemExit(f"expected {answer} per query, got {found / queries}")
        return (time.perf_counter() - began) / queries

    each_of(FEW_QUERIES)  # the first also preprocesses the read
    queries = FEW_QUERIES if each_of(FEW_QUERIES) > 2e-4 else QUERIES
    return 1e9 * min(each_of(queries) for _ in range(REPEATS))


def time_tags(
    matches: Matches, start: int, end: int, report: ReportOptions | None, tags: int
) -> float:
    """With no report, the tags are only counted."""

    def run(queries: int) -> int:
        starts, ends = np.full(queries, start), np.full(queries, end)
        seeds = resolve(matches, starts, ends, report or ReportOptions())
        return sum(map(len, matches.rows(seeds, report))) if report else seeds["n_tags"].sum()

    return nanoseconds(run, tags)


def time_common_prefix(store: MemoryStore, text: Integers, length: int) -> float:
    """The read is the whole text with one letter changed, which only the grammar can find."""
    read = text.copy()
    read[length] ^= 1
    slp, pattern = Index(store, "text").slp, Pattern(ByteStrings.of([spell(read)]), LETTER_CODES)

    def run(queries: int) -> int:
        return sum(slp.common_prefix(pattern, 0, len(read), 0) for _ in range(queries))

    return nanoseconds(run, length)


def print_header(title: str, sizes: tuple[int, ...]) -> None:
    print(f"\n| {title} |", *(f"{size:,} |" for size in sizes), "Most / first |")
    print("|---" + "|--:" * (len(sizes) + 1) + "|")


def print_row(title: str, times: list[float]) -> None:
    print(f"| {title} |", *(f"{ns:,.0f} |" for ns in times), f"{max(times) / times[0]:.1f} |")


def by_interval() -> None:
    four, many = text_with_spans(four_tags), text_with_spans(three_frequent_tags)
    no_tree = erased(four, "listing/maxima", PACKED_HEADER, 2**64 - 1)
    all_of_many = [3 + runs // 2 for runs in SPANS]
    print_header("Tag runs in the interval", SPANS)
    for title, store, report, tags in [
        ("list 4 tags", four, ReportOptions(), 4),
        ("the same, without the tree of maxima", no_tree, ReportOptions(), 4),
        ("count 4 tags", four, None, 4),
        ("count many tags", many, None, all_of_many),
        ("top 3 of 4", four, ReportOptions(top_k=3), 3),
        ("top 3 of many", many, ReportOptions(top_k=3), 3),
        ("3 frequent of many, Triple array", many, ReportOptions(min_freq=STORED_F), 3),
        ("3 frequent of many, any F", many, ReportOptions(min_freq=OTHER_F), 3),
    ]:
        matches, starts = matches_in(store, span_seeds()), SEED_LENGTH * np.arange(len(SPANS))
        cases = zip(starts, np.broadcast_to(tags, len(SPANS)), strict=True)
        print_row(title, [time_tags(matches, s, s + SEED_LENGTH, report, k) for s, k in cases])


def by_length() -> None:
    """Four haplotypes with a tag each, which part only after the longest substring."""
    shared = np.random.default_rng(1).integers(0, 4, max(LENGTHS) + 1)
    codes = np.concatenate([np.append(shared, last) for last in range(4)])
    starts = np.arange(5) * (len(shared) + 1)
    whole = arrays_of(codes, starts, starts[:-1], np.arange(4))
    print_header("Bases in the substring", LENGTHS)
    for note, store in ("", whole), (", without fingerprints", erased(whole, "fingerprints", 0, 0)):
        matches = matches_in(store, shared[None])
        print_row(f"LCP{note}", [time_common_prefix(store, shared, n) for n in LENGTHS])
        times = [time_tags(matches, 0, n, ReportOptions(), 4) for n in LENGTHS]
        print_row(f"list 4 tags{note}", times)


if __name__ == "__main__":
    by_interval()
    by_length()
