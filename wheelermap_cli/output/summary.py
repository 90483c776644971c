"""Totals and histograms of a run's seeds, for the closing message and for `--stats`."""

import re
import resource
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Bin b holds the values of b binary digits: 0, 1, 2-3, 4-7, ...
_BINS = 65
_HISTOGRAMS = ("seeds_per_read", "seed_length", "tags_per_seed")


class RunSummary:
    """Threads may add to it at once."""

    def __init__(self) -> None:
        self._began = time.perf_counter()
        self._lock = threading.Lock()
        self._histograms = {name: np.zeros(_BINS, np.int64) for name in _HISTOGRAMS}

    def add_reads(self, seeds_per_read: NDArray[np.int64]) -> None:
        self._add("seeds_per_read", seeds_per_read)

    def add_seeds(self, lengths: NDArray[np.int64], tag_counts: NDArray[np.int64]) -> None:
        self._add("seed_length", lengths)
        self._add("tags_per_seed", tag_counts)

    def as_json(self) -> dict[str, Any]:
        per_read, per_seed = self._histograms["seeds_per_read"], self._histograms["tags_per_seed"]
        reads, seeds = int(per_read.sum()), int(per_seed.sum())
        seconds = time.perf_counter() - self._began
        return {
            "reads": reads,
            "reads_with_seed": reads - int(per_read[0]),
            "seeds": seeds,
            "seeds_with_one_tag": int(per_seed[1]),
            "seconds": round(seconds, 3),
            "reads_per_second": round(reads / seconds),
            "peak_memory_bytes": peak_memory(),
            "histograms": {
                name: [
                    {"min": (1 << digits) >> 1, "max": (1 << digits) - 1, "count": count}
                    for digits, count in enumerate(np.trim_zeros(counts, "b").tolist())
                ]
                for name, counts in self._histograms.items()
            },
        }

    def __str__(self) -> str:
        totals = self.as_json()
        reads, seeds = totals["reads"], totals["seeds"]
        return (
            f"{reads:,} reads, {totals['reads_with_seed'] / max(reads, 1):.1%} with a seed; "
            f"{seeds:,} seeds, {totals['seeds_with_one_tag'] / max(seeds, 1):.1%} with one tag; "
            f"{totals['reads_per_second']:,} reads/s; "
            f"peak memory {totals['peak_memory_bytes'] / 1e6:,.0f} MB"
        )

    def _add(self, name: str, values: NDArray[np.int64]) -> None:
        counts = np.bincount(_digits(values), minlength=_BINS)
        with self._lock:
            self._histograms[name] += counts


def _digits(values: NDArray[np.int64]) -> NDArray[np.int64]:
    """How many binary digits each has, from the exponent of its float."""
    exponents: NDArray[np.int64] = values.astype(np.float64).view(np.int64) >> 52
    return np.maximum(exponents - 1022, 0, out=exponents)


def peak_memory() -> int:
    """In bytes, mapped pages of the index included."""
    # On Linux `ru_maxrss` survives exec, so it may be the parent's.
    with suppress(OSError):
        if found := re.search(rb"^VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_bytes(), re.M):
            return int(found[1]) * 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024
