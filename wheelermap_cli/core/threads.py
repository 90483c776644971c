"""Runs work on threads and hands over the results in order, in bounded memory."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import chain
from typing import Generic, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
Chunk = TypeVar("Chunk")

WAITING_BYTES = 1 << 25  # per thread; workers that are further ahead pause

_WAITING_ITEMS = 2  # per thread
_UNMEASURED_CHUNK = WAITING_BYTES // 4


class Workers:
    """Threads for tasks that wait for nothing, which several `map`s may therefore share."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._pool = ThreadPoolExecutor(threads)  # starts none before it is given work

    def map(self, work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Like the built-in `map`, but a task per thread ahead of its reader."""
        if self.threads == 1:
            return map(work, items)
        futures = (self._pool.submit(work, item) for item in items)
        return (future.result() for future in _drawn_ahead(futures, self.threads + 1))

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)


@contextmanager
def ordered_chunks(
    work: Callable[[Item], Iterable[Chunk]],
    items: Iterable[Item],
    threads: int,
    bytes_of: Callable[[Chunk], int] = lambda _: _UNMEASURED_CHUNK,
) -> Iterator[Iterator[Chunk]]:
    """Every chunk of `work(item)` for every item. One item may give more than fits in memory."""
    if threads == 1:
        yield chain.from_iterable(map(work, items))
        return
    pool = ThreadPoolExecutor(threads)
    room = _Room(WAITING_BYTES * threads)
    tasks = (_Task(pool, room, work, item, bytes_of) for item in items)
    try:
        yield chain.from_iterable(_drawn_ahead(tasks, _WAITING_ITEMS * threads))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        room.close()


def _drawn_ahead(items: Iterator[Item], count: int) -> Iterator[Item]:
    """The items, drawn `count` at a time before they are due. An error still comes in its place."""
    drawn: deque[Item] = deque()
    fault = None
    try:
        for item in items:
            drawn.append(item)
            del item  # its result is freed as soon as the reader is done with it
            if len(drawn) >= count:
                yield drawn.popleft()
    except Exception as error:
        fault = error
    while drawn:
        yield drawn.popleft()
    if fault:
        raise fault


class _Room:
    """The bytes that the waiting chunks of all tasks may take."""

    def __init__(self, size: int) -> None:
        self.free = size
        self.closed = False
        self.lock = threading.Lock()
        self.freed = threading.Condition(self.lock)

    def close(self) -> None:
        with self.lock:
            self.closed = True
            self.freed.notify_all()


class _Task(Generic[Chunk]):
    def __init__(
        self,
        pool: ThreadPoolExecutor,
        room: _Room,
        work: Callable[[Item], Iterable[Chunk]],
        item: Item,
        bytes_of: Callable[[Chunk], int],
    ) -> None:
        self._room = room
        self._chunks: deque[tuple[Chunk, int]] = deque()
        self._arrived = threading.Condition(room.lock)
        self._is_done = False
        self._future = pool.submit(self._produce, work, item, bytes_of)

    def _produce(
        self, work: Callable[[Item], Iterable[Chunk]], item: Item, bytes_of: Callable[[Chunk], int]
    ) -> None:
        room = self._room
        try:
            for chunk in work(item):
                with room.lock:
                    self._chunks.append((chunk, size := bytes_of(chunk)))
                    room.free -= size
                    self._arrived.notify()
                    # The task that is being read must go on even if later ones fill the room.
                    room.freed.wait_for(lambda: room.free > 0 or not self._chunks or room.closed)
                    if room.closed:
                        return
        finally:
            with room.lock:
                self._is_done = True
                self._arrived.notify()

    def __iter__(self) -> Iterator[Chunk]:
        room = self._room
        while True:
            with room.lock:
                self._arrived.wait_for(lambda: self._chunks or self._is_done)
                if not self._chunks:
                    break
                chunk, size = self._chunks.popleft()
                room.free += size
                room.freed.notify_all()
            yield chunk
        self._future.result()
