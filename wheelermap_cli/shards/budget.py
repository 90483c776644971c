"""Cuts a graph into as few shards as can each be built within a limit of memory.

Parsing a component tells what its build will need, at a small part of the cost. The components
then go, neediest first, to the first shard that has room.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.estimate import ParseSize, measure_parse
from wheelermap_cli.construct.parse.parsing import MAX_ENTRIES
from wheelermap_cli.core.progress import log
from wheelermap_cli.core.tag_kinds import is_place
from wheelermap_cli.core.wording import counted, shown
from wheelermap_cli.errors import DataError
from wheelermap_cli.shards.split import Split, find_components
from wheelermap_cli.tagging.path_sets import PathSet

_BATCHES = 256  # small components are measured together, about this share of the text at a time
_LEEWAY = 2  # estimates err on the high side, so a component is tried up to this much too large


@dataclass(frozen=True)
class Budget:
    memory: int  # bytes
    forward_only: bool
    frequencies: int  # the number of Triple arrays
    is_firm: bool = True  # the user has set it; otherwise it is only what the machine has

    def need(self, size: ParseSize) -> int:
        counted_size = size if self.is_firm else size.without_mapped_files()
        return counted_size.needs(self.frequencies).memory

    def allows(self, size: ParseSize) -> bool:
        """However much memory there is, one index can hold only so much."""
        try:
            size.check_limits()
        except OverflowError:
            return False
        return size.entries <= MAX_ENTRIES and self.need(size) <= self.memory


class _Group(NamedTuple):
    components: NDArray[np.int64]
    size: ParseSize


def split_to_fit(paths: PathSet, budget: Budget, name: str) -> Split:
    """Raises DataError, which calls the graph `name`, if a component needs more memory than that.

    One that is too large for any index raises OverflowError.
    """
    planner = _Planner(paths, budget)
    log.info(f"measuring {counted(len(planner.lengths), 'component')}")
    groups = [group for batch in _batches(planner.lengths) for group in planner.fitting(batch)]
    for group in groups:
        group.size.check_limits()
    groups.sort(key=lambda group: budget.need(group.size), reverse=True)
    if (most := budget.need(groups[0].size)) > budget.memory * (1 if budget.is_firm else _LEEWAY):
        members = planner.paths_in(groups[0].components)
        needed = -(-most // 2**20)
        raise DataError(
            f"{name}: the component of {shown(paths.names[members[0]])} "
            f"({counted(len(members), 'path')}) cannot be cut, and needs --max-memory {needed}M; "
            "allow that much, or keep fewer haplotypes with --include or --exclude"
        )
    if most > budget.memory:
        log.warning(
            f"{name}: a component may need {most / 2**30:.2f} GiB, and the run may be killed, "
            f"as it has only {budget.memory / 2**30:.2f} GiB"
        )
    shards = _first_fit(groups, budget)
    if not is_place(paths.tag_kind):
        shards = planner.join_similar(shards)
    shard_of = np.empty(len(planner.lengths), np.int64)
    for number, shard in enumerate(shards):
        shard_of[shard.components] = number
    return Split(paths, shard_of[planner.component_of])


class _Planner:
    def __init__(self, paths: PathSet, budget: Budget) -> None:
        self.component_of, self.lengths = find_components(paths, indexable=True)
        self._paths, self._budget = paths, budget

    def paths_in(self, components: NDArray[np.int64]) -> NDArray[np.int64]:
        return np.flatnonzero(np.isin(self.component_of, components))

    def fitting(self, components: NDArray[np.int64]) -> Iterator[_Group]:
        """Groups of them, each of which fits or is a single component."""
        group = self._measured(components)
        if len(components) == 1 or self._budget.allows(group.size):
            yield group
        else:
            for half in np.array_split(components, 2):
                yield from self.fitting(half)

    def join_similar(self, shards: list[_Group]) -> list[_Group]:
        """FASTA sequences are separate components, yet may need far less together than apart."""
        while len(shards) > 1:
            *others, one, other = sorted(shards, key=lambda shard: -self._budget.need(shard.size))
            if one.size.entries + other.size.entries > MAX_ENTRIES:
                break
            joined = self._measured(np.append(one.components, other.components))
            if not self._budget.allows(joined.size):
                break
            shards = [*others, joined]
        return shards

    def _measured(self, components: NDArray[np.int64]) -> _Group:
        pangenome = self._paths.select(self.paths_in(components))
        return _Group(components, measure_parse(pangenome, self._budget.forward_only))


def _batches(lengths: NDArray[np.float64]) -> list[NDArray[np.int64]]:
    share = lengths.sum() / _BATCHES
    large, small = np.flatnonzero(lengths >= share), np.flatnonzero(lengths < share)
    cuts = np.flatnonzero(np.diff(np.cumsum(lengths[small]) // share)) + 1
    return [batch for batch in [*large[:, None], *np.split(small, cuts)] if len(batch)]


def _first_fit(groups: Iterable[_Group], budget: Budget) -> list[_Group]:
    shards: list[_Group] = []
    for group in groups:
        for number, shard in enumerate(shards):
            if budget.allows(size := shard.size + group.size):
                shards[number] = _Group(np.append(shard.components, group.components), size)
                break
        else:
            shards.append(group)
    return shards
