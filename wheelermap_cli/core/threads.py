"""Runs work on threads and hands over the results in order, in bounded memory."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import chain
from queue import Empty, Queue
from typing import Generic, TypeVar

Item = TypeVar("Item")
Chunk = TypeVar("Chunk")

_WAITING_CHUNKS = 2  # per item; a worker that is further ahead pauses
_WAITING_ITEMS = 2  # per thread


@contextmanager
def ordered_chunks(
    work: Callable[[Item], Iterable[Chunk]], items: Iterable[Item], threads: int
) -> Iterator[Iterator[Chunk]]:
    """Every chunk of `work(item)` for every item. One item may give more than fits in memory."""
    if threads == 1:
        yield chain.from_iterable(map(work, items))
        return
    pool = ThreadPoolExecutor(threads)
    tasks: deque[_Task[Chunk]] = deque()

    def in_order() -> Iterator[Chunk]:
        for item in items:
            tasks.append(_Task(pool, work, item))
            if len(tasks) >= _WAITING_ITEMS * threads:
                yield from tasks[0]
                tasks.popleft()
        while tasks:
            yield from tasks[0]
            tasks.popleft()

    try:
        yield in_order()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for task in tasks:
            task.abandon()


class _Task(Generic[Chunk]):
    def __init__(
        self, pool: ThreadPoolExecutor, work: Callable[[Item], Iterable[Chunk]], item: Item
    ) -> None:
        self._chunks: Queue[Chunk | None] = Queue(_WAITING_CHUNKS)
        self._abandoned = threading.Event()
        self._future = pool.submit(self._produce, work, item)

    def _produce(self, work: Callable[[Item], Iterable[Chunk]], item: Item) -> None:
        try:
            for chunk in work(item):
                self._chunks.put(chunk)
                if self._abandoned.is_set():
                    return
        finally:
            self._chunks.put(None)

    def __iter__(self) -> Iterator[Chunk]:
        while (chunk := self._chunks.get()) is not None:
            yield chunk
        self._future.result()

    def abandon(self) -> None:
        """Leave the worker room for one more chunk and the end mark, after which it stops."""
        self._abandoned.set()
        with suppress(Empty):
            for _ in range(_WAITING_CHUNKS):
                self._chunks.get_nowait()
