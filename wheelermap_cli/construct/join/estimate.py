"""What a join will need, judged from the shards' manifests; docs/performance.md has the method."""

from collections.abc import Sequence
from typing import NamedTuple

from wheelermap_cli.bundle import Bundle
from wheelermap_cli.construct.estimate import Needs
from wheelermap_cli.construct.join.join import MAX_MERGING_THREADS, common_frequencies
from wheelermap_cli.index.structures import has_leaps

_HELD, _HELD_PER_THREAD = 200 << 20, 60 << 20  # like all sizes here, in bytes
_READ_AT_RANDOM = {"rlbwt": 1, "samples": 1, "neighbours": 1, "slp": 3, "walks": 2, "graph": 2}
_SCRATCH_PER_BYTE = 8  # of the shards
_LEAP_BYTES_PER_RUN = 4.3
_GROWTH = 1.2  # positions take more bits in a longer text, and the shards cut each other's runs


class JoinNeeds(NamedTuple):
    held: int
    mapped: int  # of files that are read at random, and so should fit in memory too
    scratch: int
    index: int  # type: ignore[assignment]  # hides a tuple's method, which nothing calls

    def __str__(self) -> str:
        held, mapped, scratch, index = (f"{size / 2**30:.2f} GiB" for size in self)
        return (
            f"{held} of memory and {mapped} for mapped files, {scratch} of scratch "
            f"and an index of {index}"
        )


def join_needs(shards: Sequence[Bundle], threads: int) -> JoinNeeds:
    """The grammars count more than once: they are copied, and the text's gets more fingerprints."""
    sizes = [(name.partition("/")[0], size) for own in shards for name, size in own.sizes.items()]
    bwt_runs, tag_runs = (sum(own.attributes["counts"][key] for own in shards) for key in "rt")
    leapless = (own.attributes for own in shards if not has_leaps(own.attributes))
    missing_leaps = _LEAP_BYTES_PER_RUN * sum(own["counts"]["r"] for own in leapless)
    has_triples = bool(common_frequencies(shards))
    merging = sum(size * _READ_AT_RANDOM.get(part, 0) for part, size in sizes) + tag_runs
    writing = 26 * bwt_runs + (3 + 40 * has_triples) * tag_runs
    return JoinNeeds(
        held=_held(threads),
        mapped=max(merging, writing),
        scratch=60 * bwt_runs + (60 + 120 * has_triples) * tag_runs,
        index=int(_GROWTH * (sum(size for _, size in sizes) + missing_leaps)),
    )


def joined_needs(builds: Sequence[Needs], threads: int) -> Needs:
    """The same, more roughly, before the shards are built. It leaves out the mapped files."""
    index = sum(own.index for own in builds)
    return Needs(_held(threads), _SCRATCH_PER_BYTE * index, int(_GROWTH * index))


def _held(threads: int) -> int:
    return _HELD + _HELD_PER_THREAD * min(threads, MAX_MERGING_THREADS)
