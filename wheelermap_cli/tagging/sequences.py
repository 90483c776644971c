"""A `Pangenome` from sequences in memory, with a tag for each character."""

from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from wheelermap_cli.core.alphabet import LETTER_CODES
from wheelermap_cli.tagging.labels import labelled_pangenome, number_labels
from wheelermap_cli.tagging.pangenome import Pangenome

Tag = int | str


def pangenome_of_sequences(
    sequences: Iterable[str | bytes], tags: Iterable[Sequence[Tag]]
) -> tuple[Pangenome, list[Tag]]:
    """Returns the pangenome and, for each label number, the tag as it was given.

    Paths are named by their sequence's index. An empty sequence makes no path.
    """
    if isinstance(sequences, str | bytes) or not isinstance(sequences, Iterable):
        raise ValueError("sequences must be a list of sequences, even if there is only one")
    if not isinstance(tags, Iterable):
        raise ValueError("tags must hold a list of tags for each sequence")
    texts = [_text(sequence) for sequence in sequences]
    tag_lists = list(tags)
    _check_tags(texts, tag_lists)
    kept = [number for number, text in enumerate(texts) if text]
    if not kept:
        raise ValueError("at least one sequence must have a character")
    distinct, numbers = number_labels(chain.from_iterable(tag_lists))
    sequence_starts = np.cumsum([0, *(len(texts[number]) for number in kept)], dtype=np.int64)
    run_starts = np.union1d(sequence_starts, np.flatnonzero(np.diff(numbers)) + 1)
    given = [tag.item() if isinstance(tag, np.generic) else tag for tag in distinct]
    pangenome = labelled_pangenome(
        LETTER_CODES[np.frombuffer(b"".join(texts), np.uint8)],
        sequence_starts,
        [b"%d" % number for number in kept],
        run_starts,
        [str(tag).encode(errors="backslashreplace") for tag in given],
        numbers[run_starts[:-1]],
    )
    return pangenome, given


def _text(sequence: object) -> bytes:
    if isinstance(sequence, str):
        return sequence.encode("ascii", "replace")  # one byte a character, to keep step with tags
    if isinstance(sequence, bytes | bytearray):
        return bytes(sequence)
    raise ValueError(f"a sequence must be str or bytes, not {type(sequence).__name__}")


def _check_tags(texts: list[bytes], tag_lists: list[Sequence[Tag]]) -> None:
    if len(tag_lists) != len(texts):
        raise ValueError(f"{len(texts)} sequences need as many lists of tags, not {len(tag_lists)}")
    for number, (text, own) in enumerate(zip(texts, tag_lists, strict=True)):
        if not (isinstance(own, Sequence) or getattr(own, "ndim", None) == 1):
            raise ValueError(f"the tags of sequence {number} must be a list, one per character")
        if len(own) != len(text):
            raise ValueError(f"sequence {number} has {len(text)} characters but {len(own)} tags")
        for kind in set(map(type, own)):
            if not issubclass(kind, int | str | np.integer):
                raise ValueError(f"a tag must be an integer or a string, not {kind.__name__}")
