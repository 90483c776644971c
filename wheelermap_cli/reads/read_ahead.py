"""Gives a file a thread of its own for what cannot be shared out, such as inflating plain gzip."""

import threading
from collections.abc import Iterator
from queue import SimpleQueue
from typing import TypeVar

Item = TypeVar("Item")

_WAITING_ITEMS = 2


def drawn_on_a_thread(items: Iterator[Item]) -> Iterator[Item]:
    """The same items, and any error in its place."""
    drawn: SimpleQueue[list[Item] | BaseException] = SimpleQueue()  # an empty list ends them
    room, is_abandoned = threading.Semaphore(_WAITING_ITEMS), threading.Event()

    def draw() -> None:
        try:
            for item in items:
                drawn.put([item])
                del item
                room.acquire()
                if is_abandoned.is_set():
                    return
            drawn.put([])
        except BaseException as error:
            drawn.put(error)

    # A daemon, since it may be waiting on standard input when the run fails.
    threading.Thread(target=draw, daemon=True).start()
    try:
        while arrived := drawn.get():
            if isinstance(arrived, BaseException):
                raise arrived
            room.release()
            yield arrived.pop()
    finally:
        is_abandoned.set()
        room.release()
