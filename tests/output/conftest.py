import pytest
from mapping_runs import PLAIN, Bench


@pytest.fixture(scope="module")
def bench(run, tmp_path_factory):
    return Bench(run, tmp_path_factory.mktemp("bench"))


@pytest.fixture(scope="module")
def plain(bench):
    return bench.index(PLAIN)
