import threading
from concurrent.futures import ThreadPoolExecutor

from wheelermap_cli.core.caching import cached_property


def test_two_objects_compute_at_once_and_each_only_once():
    both_inside = threading.Barrier(2, timeout=30)

    class Batch:
        @cached_property
        def turn(self):
            return both_inside.wait()

    batches = [Batch(), Batch()]
    with ThreadPoolExecutor(2) as pool:
        turns = list(pool.map(lambda batch: batch.turn, batches))
    assert sorted(turns) == [0, 1]
    assert [batch.turn for batch in batches] == turns
