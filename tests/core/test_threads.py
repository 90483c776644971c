import threading
from itertools import count, islice

import pytest

from wheelermap_cli.core.threads import ordered_chunks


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
