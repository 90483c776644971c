"""Totals and histograms of a run of `map`, for the closing message and for `--stats`."""

import threading
import time
from collections import Counter
from typing import Any

import numpy as np

from wheelermap_cli.mapping.pairs.fragments import FragmentModel
from wheelermap_cli.mapping.records import CONFIDENT_MAPQ, MAX_MAPQ, Alignments
from wheelermap_cli.output.summary import peak_memory
from wheelermap_cli.query.records import Records
from wheelermap_cli.reads.batch import ReadBatch

_TOTALS = (
    "reads bases reads_mapped reads_mapq30 reads_split reads_properly_paired "
    "bases_aligned matches edits"
)


class MappingSummary:
    """Threads may add to it at once."""

    def __init__(self) -> None:
        self.fragments: FragmentModel | None = None
        self._began = time.perf_counter()
        self._lock = threading.Lock()
        self._totals = Counter(dict.fromkeys(_TOTALS.split(), 0))
        self._mapqs = np.zeros(MAX_MAPQ + 1, np.int64)

    def add(self, batch: ReadBatch, alignments: Alignments) -> None:
        if alignments.records["is_secondary"].any():
            alignments = alignments.without_secondaries()
        records, is_primary = alignments.records, alignments.is_primary
        mapqs = np.bincount(records["mapq"][is_primary], minlength=MAX_MAPQ + 1)
        totals = {
            "reads": np.count_nonzero(batch.is_read),
            "bases": len(batch.sequences.data),
            "reads_mapped": mapqs.sum(),
            "reads_mapq30": mapqs[CONFIDENT_MAPQ:].sum(),
            "reads_split": np.count_nonzero(is_primary[:-1] & ~is_primary[1:]),
            "reads_properly_paired": np.count_nonzero(records["fragment"]),
            "bases_aligned": _bases_aligned(batch, records),
            "matches": records["matches"].sum(),
            "edits": records["edits"].sum(),
        }
        with self._lock:
            self._totals.update({name: int(total) for name, total in totals.items()})
            self._mapqs += mapqs

    def as_json(self) -> dict[str, Any]:
        seconds, model = time.perf_counter() - self._began, self.fragments
        return {
            **self._totals,
            "fragment_length": model and {"mean": model.mean, "sd": model.sd, "pairs": model.pairs},
            "seconds": round(seconds, 3),
            "reads_per_second": round(self._totals["reads"] / seconds),
            "peak_memory_bytes": peak_memory(),
            "histograms": {
                "mapq": [
                    {"min": mapq, "max": mapq, "count": count}
                    for mapq, count in enumerate(self._mapqs.tolist())
                ]
            },
        }

    def __str__(self) -> str:
        totals = self.as_json()

        def share(name: str) -> str:
            return f"{totals[name] / max(totals['reads'], 1):.1%}"

        parts = [
            f"{totals['reads']:,} reads, {share('reads_mapped')} mapped "
            f"({totals['bases_aligned'] / max(totals['bases'], 1):.1%} of bases), "
            f"{share('reads_mapq30')} at MAPQ {CONFIDENT_MAPQ} or more",
            f"{totals['edits'] / max(totals['edits'] + totals['matches'], 1):.2%} edits",
            f"{totals['reads_per_second']:,} reads/s",
            f"peak memory {totals['peak_memory_bytes'] / 1e6:,.0f} MB",
        ]
        if model := self.fragments:
            learnt = f", fragments of {model.mean:.0f} ± {model.sd:.0f}" if model.pairs else ""
            parts.insert(1, f"{share('reads_properly_paired')} properly paired{learnt}")
        return "; ".join(parts)


def _bases_aligned(batch: ReadBatch, records: Records) -> int:
    """Those that pieces of a read share count once."""
    offsets = batch.sequences.starts[records["read"]]
    starts, ends = np.sort(offsets + records["start"]), np.sort(offsets + records["end"])
    return int((ends - np.maximum(starts, np.append(0, ends)[:-1])).sum())
