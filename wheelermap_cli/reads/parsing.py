"""Parses one file of reads on several threads, with the result that one parser would give.

The file is cut into pieces anywhere. A worker fetches a piece, guesses where its first record
starts, and parses from there. The calling thread parses only the few bytes before that, which ends
the record that straddles the cut and so proves the guess. If the guess was wrong or the worker met
a fault, the calling thread parses the piece itself, knowing the line and the record.
"""

from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from wheelermap_cli.core.threads import Workers
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.source import Source
from wheelermap_cli.files.stream import Bytes, Piece, ready
from wheelermap_cli.reads._parser import ParseError, Parser
from wheelermap_cli.reads.batch import ReadRun
from wheelermap_cli.reads.read_ahead import drawn_on_a_thread

SomeParser = TypeVar("SomeParser", bound=Parser)

PIECE_SIZE = 1 << 20  # for one thread, whose cache should hold it
SHARED_PIECE_SIZE = 1 << 22  # for several, so that handing pieces over costs little


class _Guess(NamedTuple, Generic[SomeParser]):
    before: bytes  # the piece up to its guessed start
    reads: ReadRun
    parser: SomeParser  # holds the record that the piece ends in


def parsed_runs(
    source: Source,
    new_parser: Callable[[], SomeParser],
    guess_start: Callable[[Bytes], int],
    workers: Workers,
) -> Generator[ReadRun, None, SomeParser]:
    """The rest of the source's reads, those before a fault included. Returns the last parser."""
    parser = new_parser()
    try:
        for piece, guess in _guessed(source, new_parser, guess_start, workers):
            if guess:
                parser.feed(guess.before)
                if (straddling := parser.hand_over(guess.parser)) is not None:
                    parser = guess.parser
                    yield from (straddling, guess.reads)
                    continue
            parser.feed(memoryview(piece())[len(guess.before) if guess else 0 :])
            yield parser.take()
        parser.finish()
    except ParseError as error:
        yield parser.take()
        raise DataError(f"{source.name}: {error}") from None
    except DataError as error:
        cause = str(error).removeprefix(f"{source.name}: ")
        place = f"after record {parser.record}: " if parser.record else ""
        raise DataError(f"{source.name}: {place}{cause}") from None
    yield parser.take()
    return parser


def _guessed(
    source: Source,
    new_parser: Callable[[], SomeParser],
    guess_start: Callable[[Bytes], int],
    workers: Workers,
) -> Iterator[tuple[Piece, _Guess[SomeParser] | None]]:
    if workers.threads == 1:
        return ((piece, None) for piece in source.pieces(PIECE_SIZE))
    source.share_reading(workers)
    work = partial(_parse_ahead, new_parser, guess_start)
    return workers.map(work, drawn_on_a_thread(source.pieces(SHARED_PIECE_SIZE)))


def _parse_ahead(
    new_parser: Callable[[], SomeParser], guess_start: Callable[[Bytes], int], piece: Piece
) -> tuple[Piece, _Guess[SomeParser] | None]:
    """With a guess, the text is freed here and fetched again if need be: freeing takes time too."""
    text = memoryview(piece())
    if (start := guess_start(text)) >= 0:
        parser = new_parser()
        with suppress(ParseError):
            parser.feed(text[start:])
            return piece, _Guess(bytes(text[:start]), parser.take(), parser)
    return ready(text), None
