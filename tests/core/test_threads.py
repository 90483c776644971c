import threading
from itertools import count, islice

import pytest

from wheelermap_cli.core.threads import WAITING_BYTES, ordered_chunks


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_chunks_come_in_order(threads):
    with ordered_chunks(range, [3, 0, 50, 1, 7] * 9, threads) as chunks:
        assert list(chunks) == [n for size in [3, 0, 50, 1, 7] * 9 for n in range(size)]


@pytest.mark.parametrize("threads", [1, 3])
def test_an_error_arrives_in_its_place(threads):
    with ordered_chunks(lambda n: [6 // n], [3, 2, 0, 1], threads) as chunks:
        assert list(islice(chunks, 2)) == [2, 3]
        with pytest.raises(ZeroDivisionError):
            next(chunks)


def test_endless_workers_stop_when_the_reader_does():
    before = set(threading.enumerate())
    with ordered_chunks(count, count(), 3) as chunks:
        assert list(islice(chunks, 4)) == [0, 1, 2, 3]
    for worker in set(threading.enumerate()) - before:
        worker.join(60)
        assert not worker.is_alive()


def test_a_worker_runs_ahead_by_bytes_not_by_chunks():
    """The first item waits until the second has filled the room, and then sees it pause."""
    room, made, is_full, overflowed = 200, [], threading.Event(), threading.Event()

    def work(item):
        if item == "slow":
            yield is_full.wait(60) and not overflowed.wait(0.05)
            return
        for number in range(2 * room):
            made.append(number)
            if len(made) >= room:
                (is_full if len(made) == room else overflowed).set()
            yield number

    size = -(-2 * WAITING_BYTES // room)
    with ordered_chunks(work, ["slow", "fast"], 2, lambda _: size) as chunks:
        assert next(chunks) is True
        assert list(chunks) == list(range(2 * room))
