"""RePair (Larsson and Moffat), in rounds, and its rules as a layer of a grammar.

RePair gives the most frequent pair of neighbours a new symbol, again and again. A new pair is never
more frequent than the one whose place it takes. So a pair that is more frequent than all that
overlap it will have its turn before any of them, and with all its occurrences. A round replaces all
such pairs at once. That needs no priority queue, and yet makes only rules that RePair would.
"""

from collections.abc import Iterable

import numpy as np

from wheelermap_cli.construct.grammar._pairs import count_pairs, find_unbeaten, replace_pairs
from wheelermap_cli.construct.grammar.layers import Grouping, Symbols
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.graphs._steps import gather

ROUNDS = 24  # per layer, which keeps the time linear; pangenomes gain next to nothing after 16
# Above the lowest layer, a child takes a fingerprint as an entry of the top does, and a rarer pair
# saves nothing. The lowest layer's children take none, so there every pair saves room.
_LEAST_COUNT = 3
# 2^32 over the golden ratio. Its multiples peak at every second or third, so where many pairs in a
# row are equally frequent, a round replaces over a third of them.
_TIE_BREAKER = np.uint32(0x9E3779B1)


def group_by_repair(chunks: Iterable[Symbols], layer: int, max_children: int) -> Grouping:
    """Each symbol that RePair leaves becomes a flat rule: X = Y c with Y = a b is X = a b c."""
    sequence = np.concatenate(list(chunks))
    terminals = int(sequence.max()) + 1
    pairs, sequence = repair(sequence, terminals, max_children, _LEAST_COUNT if layer else 1)
    # Numbered as they first appear, rules that are read together lie together.
    places = np.arange(len(sequence))
    first_places = np.full(terminals + len(pairs), len(sequence))
    np.minimum.at(first_places, sequence, places)
    rules = sequence[(first_places[sequence] == places) & (sequence != 0)]
    numbers = np.zeros(terminals + len(pairs), np.uint32)
    numbers[rules] = np.arange(1, len(rules) + 1)
    return Grouping(*_expand(rules, pairs, terminals), numbers[sequence])


def repair(
    sequence: Symbols, terminals: int, max_width: int, least_count: int, rounds: int = ROUNDS
) -> tuple[Symbols, Symbols]:
    """The pairs that get the symbols from `terminals` on, and the sequence, shortened in place.

    No symbol comes to stand for the gap 0, or for more than `max_width` terminals.
    """
    widths = np.ones(terminals, np.uint8)
    room = np.empty(len(sequence), np.uint32)
    pairs = np.empty((0, 2), np.uint32)
    replaced = [pairs]
    for _ in range(rounds):
        pair_at = room[: len(sequence)]
        pairs, counts = count_pairs(sequence, widths, max_width, pair_at, len(pairs))
        ranks = counts << 32 | np.arange(len(pairs), dtype=np.uint32) * _TIE_BREAKER
        chosen = np.flatnonzero(find_unbeaten(pair_at, ranks) & (counts >= least_count))
        if not len(chosen):
            break
        symbols = np.zeros(len(pairs) + 1, np.uint32)
        symbols[chosen + 1] = len(widths) + np.arange(len(chosen))
        sequence = sequence[: replace_pairs(sequence, pair_at, symbols)]
        replaced.append(pairs[chosen])
        widths = np.append(widths, widths[replaced[-1]].sum(axis=1, dtype=np.uint8))
    return np.concatenate(replaced), sequence


def _expand(symbols: Symbols, pairs: Symbols, terminals: int) -> tuple[Symbols, Integers]:
    """The symbols' terminals, end to end, and where those of each start."""
    parts = np.append(np.arange(terminals, dtype=np.uint32), pairs)  # a terminal is its own part
    part_starts = np.append(np.arange(terminals), terminals + 2 * np.arange(len(pairs) + 1))
    starts = np.arange(len(symbols) + 1)
    while symbols.max(initial=0) >= terminals:
        symbols, moved = gather(parts, part_starts, symbols.astype(np.int64))
        starts = moved[starts]
    return symbols, starts
