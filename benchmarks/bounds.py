"""Shows that a query's time follows its answer's size, and not its interval's or its substring's.

Prints CPU nanoseconds per query. Under each row is the same query on an index without the structure
that keeps it fast. All answers are compared with those of a plain scan of the text.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from harness.erasing import without_fingerprints, without_maxima, without_nodes, without_shortcuts
from harness.markdown import print_table
from synthetic.tagged_texts import (
    SEED,
    TaggedText,
    four_haplotypes,
    four_tags,
    nested_ranges,
    three_frequent_tags,
)
from wheelermap_cli.construct.build import build_index
from wheelermap_cli.core.alphabet import LETTER_CODES
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.arrays.checked import MemoryStore
from wheelermap_cli.index.structures import Index
from wheelermap_cli.index.text._pattern import Pattern
from wheelermap_cli.query.matching import Matches
from wheelermap_cli.query.options import DEFAULT_MIN_LENGTH, ReportOptions
from wheelermap_cli.query.records import Records
from wheelermap_cli.query.seeding import resolve
from wheelermap_cli.tagging.labels import labelled_pangenome

SPANS = (100, 1_000, 10_000, 100_000, 1_000_000)
LENGTHS = (20, 200, 2_000, 20_000, 200_000, 2_000_000)
STORED_F, OTHER_F = 10, 11
BATCHES = (1, 10, 100, 2_000)  # of queries; the first that takes LONG_ENOUGH is timed
LONG_ENOUGH = 0.02  # seconds
REPEATS = 7

Result = TypeVar("Result")
# For a report, the matches and seeds of that many like queries.
Search = Callable[[ReportOptions, int], tuple[Matches, Records]]


class Bound(NamedTuple):
    query: str
    text: Callable[[int], TaggedText]  # given the tag runs that its seed spans
    report: ReportOptions | None  # with none, the tags are only counted
    lacking: tuple[str, ...]  # the structures that its second row does without


MAXIMA, NODES, SHORTCUTS = "the tree of maxima", "the large nodes", "the shortcuts"
LIST, TOP_3 = ReportOptions(), ReportOptions(top_k=3)
BY_TRIPLES, BY_WEIGHT = ReportOptions(min_freq=STORED_F), ReportOptions(min_freq=OTHER_F)
BOUNDS = [
    Bound("list 4 tags", four_tags, LIST, (MAXIMA,)),
    Bound("count 4 tags", four_tags, None, (NODES, MAXIMA)),
    Bound("top 3 of 4", four_tags, TOP_3, (NODES,)),
    Bound("count many tags", three_frequent_tags, None, (NODES,)),
    Bound("top 3 of many", three_frequent_tags, TOP_3, (NODES,)),
    Bound("3 frequent of many, Triple array", three_frequent_tags, BY_TRIPLES, (NODES,)),
    Bound("3 frequent of many, any F", three_frequent_tags, BY_WEIGHT, (NODES,)),
    Bound("list 4 tags, nested", nested_ranges, LIST, (SHORTCUTS,)),
    Bound("top 3 of 4, nested", nested_ranges, TOP_3, (SHORTCUTS,)),
]


def index_of(text: TaggedText, frequencies: Sequence[int] = ()) -> MemoryStore:
    sequences, length = text.letters.shape
    starts = np.flatnonzero(np.diff(text.tags, prepend=-1))
    graph = labelled_pangenome(
        LETTER_CODES[text.letters.ravel()],
        np.arange(sequences + 1) * length,
        [b"path"] * sequences,
        np.append(starts, text.letters.size),
        [b"%d" % tag for tag in range(text.tags.max() + 1)],
        text.tags.ravel()[starts],
    )
    store = MemoryStore()
    build_index(lambda: graph, store, name="text", min_freq=frequencies)
    return store


def backward_search(store: MemoryStore, read: bytes, length: int) -> Search:
    """As `query` does by default: each query is a read, which is searched and is its own MEM."""
    index = Index(store, "text")
    reads = cache(lambda queries: ByteStrings.of([read[:length]] * queries))

    def search(report: ReportOptions, queries: int) -> tuple[Matches, Records]:
        matches = Matches(index, reads(queries), DEFAULT_MIN_LENGTH)
        return matches, resolve(matches, *matches.mems, report)

    return search


def trail(store: MemoryStore, read: bytes, length: int) -> Search:
    """As the paper does: the read is preprocessed once, and each query is about its start."""
    index = Index(store, "text")
    matches = Matches(index, ByteStrings.of([read]), DEFAULT_MIN_LENGTH, every_start=True)

    def search(report: ReportOptions, queries: int) -> tuple[Matches, Records]:
        return matches, resolve(matches, np.full(queries, 0), np.full(queries, length), report)

    return search


def nanoseconds(
    run: Callable[[int], Result], answers: Callable[[Result], list[Any]], expected: object
) -> float:
    """`run(n)` makes n queries. `answers` takes their result apart, which is not timed."""

    def seconds(queries: int) -> float:
        began = time.process_time()
        result = run(queries)
        spent = time.process_time() - began
        if (found := answers(result)) != [expected] * queries:
            raise SystemExit(f"expected {queries} times {expected}, got {found!s:.200}")
        return spent

    seconds(BATCHES[0])  # the first query also preprocesses the read
    queries = next((size for size in BATCHES if seconds(size) > LONG_ENOUGH), BATCHES[-1])
    return 1e9 * min(seconds(queries) for _ in range(REPEATS)) / queries


def time_tags(search: Search, report: ReportOptions | None, counts: dict[int, int]) -> float:
    """`counts` has the true count of each of the seed's tags."""
    if report is None:
        return nanoseconds(
            partial(search, LIST), lambda got: got[1]["n_tags"].tolist(), len(counts)
        )

    def run(queries: int) -> list[Records]:
        matches, seeds = search(report, queries)
        return list(matches.rows(seeds, report))

    def answers(chunks: list[Records]) -> list[Any]:
        by_seed: dict[int, list[tuple[int, int]]] = {}
        for seed, tag, count in np.concatenate(chunks)[["seed", "tag", "count"]].tolist():
            by_seed.setdefault(seed, []).append((tag, count))
        return [
            rows if report.top_k else sorted(tag for tag, _ in rows) for rows in by_seed.values()
        ]

    if report.top_k:
        ranked = sorted(counts.items(), key=lambda row: (-row[1], row[0]))
        return nanoseconds(run, answers, ranked[: report.top_k])
    return nanoseconds(run, answers, sorted(t for t in counts if counts[t] >= report.min_freq))


def time_common_prefix(store: MemoryStore, text: bytes, length: int) -> float:
    """The read is the whole text with one letter changed, which only the grammar can find."""
    read = text[:length] + (b"C" if text[length] == ord("A") else b"A") + text[length + 1 :]
    slp, pattern = Index(store, "text").slp, Pattern(ByteStrings.of([read]), LETTER_CODES)

    def run(queries: int) -> list[int]:
        return [slp.common_prefix(pattern, 0, len(read), 0) for _ in range(queries)]

    return nanoseconds(run, list, length)


def times_at(runs: int, make_text: Callable[[int], TaggedText]) -> Iterator[tuple[Any, float]]:
    """For each search, and each bound on this kind of text: with its structure, and without."""
    text, bounds = make_text(runs), [bound for bound in BOUNDS if bound.text is make_text]
    has_triples = any(bound.report == BY_TRIPLES for bound in bounds)
    store, read = index_of(text, [STORED_F] * has_triples), text.letters[0].tobytes()
    counts = text.tag_counts(read[: len(SEED)])
    _, (seed,) = backward_search(store, read, len(SEED))(TOP_3, 1)
    if (spanned := seed["last"] // 2 - seed["first"] // 2 + 1) != runs:
        raise SystemExit(f"the seed should span {runs} tag runs, not {spanned}")
    erasers: dict[str, Callable[[MemoryStore], MemoryStore]] = {
        MAXIMA: without_maxima,
        NODES: partial(without_nodes, first_end=seed["first"], last_end=seed["last"]),
        SHORTCUTS: without_shortcuts,
    }
    for bound in bounds:
        lacking = store
        for structure in bound.lacking:
            lacking = erasers[structure](lacking)
        for search in backward_search, trail:
            for is_whole, own in (True, store), (False, lacking):
                took = time_tags(search(own, read, len(SEED)), bound.report, counts)
                yield (search, bound, is_whole), took


def print_times(title: str, sizes: Sequence[int], rows: list[tuple[str, list[float]]]) -> None:
    print_table(
        title,
        ["", *(f"{size:,}" for size in sizes), "Last / first"],
        (
            [label, *(f"{each:,.0f}" for each in times), f"{times[-1] / times[0]:,.1f}"]
            for label, times in rows
        ),
    )


def by_interval(spans: Sequence[int]) -> None:
    times: dict[Any, list[float]] = {}
    for make_text in dict.fromkeys(bound.text for bound in BOUNDS):
        for runs in spans:
            for key, took in times_at(runs, make_text):
                times.setdefault(key, []).append(took)
    for name, search in ("Backward search", backward_search), ("The trail", trail):
        rows = []
        for bound in BOUNDS:
            rows.append((bound.query, times[search, bound, True]))
            rows.append((f"without {' and '.join(bound.lacking)}", times[search, bound, False]))
        print_times(f"{name}, by the tag runs in the interval", spans, rows)


def by_length(lengths: Sequence[int]) -> None:
    text = four_haplotypes(max(lengths))
    store, read = index_of(text), text.letters[0].tobytes()

    def time_listing(own: MemoryStore, read: bytes, length: int) -> float:
        return time_tags(trail(own, read, length), LIST, text.tag_counts(read[:length]))

    rows = [
        (label, [time_one(own, read, length) for length in lengths])
        for query, time_one in [("LCP", time_common_prefix), ("list 4 tags", time_listing)]
        for label, own in [(query, store), ("without fingerprints", without_fingerprints(store))]
    ]
    print_times("The trail, by the bases in the substring", lengths, rows)


if __name__ == "__main__":
    by_interval(SPANS)
    by_length(LENGTHS)
