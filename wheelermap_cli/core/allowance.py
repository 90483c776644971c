"""How much memory this process may take: the machine's, or less if its job or container says so."""

import math
import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_GROUPS, _MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def allowed_memory() -> int:
    machine = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    own = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min(limit for limit in (machine, *own, *_of_groups(), *_of_slurm()) if limit > 0)


def _of_groups() -> Iterator[int]:
    """A control group is held to the limits of all groups above it too."""
    lines = []
    with suppress(OSError):
        lines = _MEMBERSHIP.read_text().splitlines()
    for _, controllers, name in (line.split(":", 2) for line in lines):
        if controllers and "memory" not in controllers.split(","):
            continue
        group, file = Path(name.lstrip("/")), "limit_in_bytes" if controllers else "max"
        for holder in (group, *group.parents):
            with suppress(OSError, ValueError):  # "max" is no limit
                yield int((_GROUPS / controllers / holder / f"memory.{file}").read_text())


def _of_slurm() -> Iterator[int]:
    """Some clusters watch a job's memory without a control group."""
    for names in (["SLURM_MEM_PER_NODE"], ["SLURM_MEM_PER_CPU", "SLURM_CPUS_ON_NODE"]):
        with suppress(KeyError, ValueError):
            yield math.prod(int(os.environ[name]) for name in names) << 20
