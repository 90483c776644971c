"""The records of a query's result; `_records.pxd` explains the fields."""

import numpy as np
from numpy.typing import NDArray

Records = NDArray[np.void]


def _record(fields: str) -> np.dtype[np.void]:
    return np.dtype([(field, np.int64) for field in fields.split()])


UNRANKED = -1
SEED = _record("read start end n_tags position rank low high first last node covers_run_boundary")
ROW = _record("seed tag count position")
STATISTICS = _record("len pos rank run up down")
OCCURRENCE = _record("seed position")
SEARCHED = _record("start end low high rank position")  # these fields of a seed
