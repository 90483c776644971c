"""The prefix-free parse of a text; `_parser` defines its terms."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.grammar.layers import piece_positions
from wheelermap_cli.construct.parse._parser import Parser
from wheelermap_cli.construct.parse.text import Text
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.suffixes._phrases import FRAGMENT_END
from wheelermap_cli.core.progress import progress_bar

MAX_ENTRIES = 2**32 - 2


@dataclass(frozen=True)
class Parse:
    dictionary: NDArray[np.uint8]  # the phrases, with letters 1 to 4, each followed by a 0
    phrase_starts: NDArray[np.int64]
    phrase_owned: NDArray[np.int64]  # how many letters each phrase owns
    keys: NDArray[np.int64]  # the tagged phrases
    key_starts: NDArray[np.int64]
    entries: NDArray[np.uint32]  # the text, as tagged phrases and FRAGMENT_END
    fragment_starts: NDArray[np.int64]
    text_length: int
    tag_slope: int

    @property
    def phrase_of_tagged(self) -> NDArray[np.int64]:
        return self.keys[self.key_starts[:-1]]

    def translate(self, phrase_values: NDArray[np.uint32]) -> NDArray[np.uint32]:
        """The value of each entry's phrase, and 0 at the end of a fragment."""
        values = np.append(phrase_values[self.phrase_of_tagged], np.uint32(0))
        return values.take(self.entries, mode="clip")

    def end_entries(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.entries == FRAGMENT_END)

    def positions(self) -> NDArray[np.int64]:
        """Where each entry starts in the text."""
        sizes = self.translate(self.phrase_owned.astype(np.uint32))
        return piece_positions(sizes, self.fragment_starts)


def parse_text(text: Text, tuning: Tuning, max_bytes: int | None = None) -> Parse:
    """Raises OverflowError as soon as the parse is too large for an index, or for `max_bytes`."""
    graph = text.pangenome
    parser = Parser(
        graph.bases, graph.segment_starts, text.tag_slope, tuning.window, tuning.spacing
    )
    with progress_bar("parsing", text.length, "bases") as bar:
        for steps, tags in text.tagged_steps():
            parser.add_steps(steps, tags)
            _check_size(parser, max_bytes)
            bar.update(text.letters_in(steps))
    keys = parser.tagged_phrases.data.array().view(np.int64)
    key_starts = parser.tagged_phrases.starts.array() // keys.itemsize
    phrase_starts = parser.phrases.starts.array()
    owned = np.zeros(len(phrase_starts) - 1, np.int64)
    owned[keys[key_starts[:-1]]] = keys[key_starts[:-1] + 1]
    if owned.max(initial=0) >= FRAGMENT_END:
        raise OverflowError(f"{FRAGMENT_END:,} letters in one exact repeat")
    return Parse(
        parser.phrases.data.array(),
        phrase_starts,
        owned,
        keys,
        key_starts,
        parser.parse.array(),
        parser.fragment_starts.array(),
        text.length,
        text.tag_slope,
    )


def _check_size(parser: Parser, max_bytes: int | None) -> None:
    if parser.parse.size > MAX_ENTRIES:
        raise OverflowError(f"{MAX_ENTRIES:,} phrases")
    vectors = parser.parse, parser.phrases.data, parser.tagged_phrases.data
    if max_bytes and sum(vector.array().nbytes for vector in vectors) > max_bytes:
        raise OverflowError(f"{max_bytes:,} bytes of phrases")
