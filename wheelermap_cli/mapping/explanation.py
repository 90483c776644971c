"""Tells how each read of a batch went through the stages, as a line of JSON: `map --explain`."""

import json
import math
from collections import defaultdict
from typing import Any

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.index.graph._haplotypes import Haplotypes
from wheelermap_cli.mapping._weighing import LIMIT_NAMES
from wheelermap_cli.mapping.records import Mask
from wheelermap_cli.mapping.seeds import Seeds
from wheelermap_cli.reads.batch import ReadBatch

Json = dict[str, Any]

_STAGES = [
    "seed",
    "halves",
    "chain",
    "chain_far",
    "align",
    "straighten",
    "pair",
    "rescue",
    "thorough",
    "polish",
]
_UNPLACED: Json = {"work": {}, "candidates": [], "reported": []}


class Explanation:
    """The stages leave their notes here. Those of a thorough pass replace the first's."""

    def __init__(self, haplotypes: Haplotypes, batch: ReadBatch) -> None:
        self.placings: dict[int, Json] = {}  # by read, from `place_reads`
        self._haplotypes, self._batch = haplotypes, batch
        self._seeds: dict[int, list[Json]] = {}
        self._stages = [{"seed"} for _ in range(len(batch))]

    def note_stage(self, stage: str, reads: Integers | Mask) -> None:
        for read in np.arange(len(self._batch))[reads].tolist():
            self._stages[read].add(stage)

    def note_seeds(self, seeds: Seeds) -> None:
        listed, of_reads = defaultdict(list), defaultdict(list)
        for read, start, end, position in seeds.hits[["read", "start", "end", "position"]].tolist():
            listed[read, start, end].append(self._place(position))
        for kind, own in (("mem", seeds.mems), ("half", seeds.halves)):
            offsets = self._batch.sequences.starts[own.reads]
            rows = np.c_[own.reads, own.starts - offsets, own.ends - offsets, own.places]
            for read, start, end, count in rows.tolist():
                seed = {"kind": kind, "start": start, "end": end, "n_places": count}
                of_reads[read].append(seed | {"places": listed[read, start, end]})
        self._seeds |= of_reads
        self.note_stage("halves", seeds.halves.reads)

    def lines(self) -> bytes:
        reads = map(self._of_read, range(len(self._batch)))
        return "".join(json.dumps(read, separators=(",", ":")) + "\n" for read in reads).encode()

    def _of_read(self, read: int) -> Json:
        placing = self.placings.get(read, _UNPLACED)
        candidates = [self._candidate(*own) for own in placing["candidates"]]
        for number, role, verdict in placing["reported"]:
            candidates[number]["reported"] = role
            if verdict:
                limit = LIMIT_NAMES[verdict["limit"]]
                candidates[number]["mapq"] = {"value": verdict["mapq"], "limited_by": limit}
        candidates.sort(key=lambda own: (own["reported"] != "primary", -own["weight"]["total"]))
        stages = self._stages[read] | {stage for stage, times in placing["work"].items() if times}
        return {
            "read": _text(self._batch.names[read]),
            "seeds": self._seeds.get(read, []),
            "candidates": candidates,
            "stages": [stage for stage in _STAGES if stage in stages],
            "mapq": candidates[0]["mapq"] if candidates else None,
        }

    def _candidate(self, candidate: Json, handles: list[int], walk_start: int) -> Json:
        alignment, evidence = candidate["alignment"], candidate["evidence"]
        terms = {
            "fit": candidate["fit"],
            "rarity": -evidence["rarity"],
            "mate": 10 * math.log10(candidate["support"]),
        }
        terms["total"] = sum(terms.values())
        return {
            "start": alignment["start"],
            "end": alignment["end"],
            "walk": _text(b"".join(map(self._haplotypes.spell_step, handles))),
            "walk_start": walk_start,
            "score": alignment["score"],
            "edits": alignment["edits"],
            "weight": {name: round(term, 1) + 0.0 for name, term in terms.items()},  # no -0.0
            "copies": round(evidence["copies"], 1),
            "rescued": evidence["is_rescued"],
            "reported": None,
        }

    def _place(self, position: int) -> str:
        """As `query` spells a position tag."""
        handle, offset = self._haplotypes.place_of(position)
        return f"{_text(self._haplotypes.spell_step(handle)[1:])}{'+-'[handle & 1]}:{offset}"


def _text(name: bytes) -> str:
    return name.decode(errors="replace")
