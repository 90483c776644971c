"""What a build would need, from a parse of its text."""

from contextlib import suppress

from wheelermap_cli.construct.estimate import Needs, measure_parse
from wheelermap_cli.construct.join.estimate import joined_needs
from wheelermap_cli.jobs.build_request import (
    BuildRequest,
    is_clearly_too_large,
    open_graph,
    refusing_excess,
    split_graph,
)
from wheelermap_cli.output.summary import peak_memory
from wheelermap_cli.tagging.pangenome import Pangenome
from wheelermap_cli.tagging.store import rough_size


def estimate(request: BuildRequest) -> dict[str, int]:
    """What `build` would need at its peak, and what it would leave."""
    paths, frequencies = open_graph(request), len(request.frequencies)
    if not request.is_sharded and not is_clearly_too_large(request, paths, None):
        with suppress(OverflowError):
            size = measure_parse(paths.whole(), request.forward_only)
            size.check_limits()
            return _as_json(size.needs(frequencies))

    def needs_of(pangenome: Pangenome) -> tuple[Needs, int]:
        with refusing_excess(f"{request.name}:", "more --shards, fewer paths (--include)"):
            size = measure_parse(pangenome, request.forward_only)
            size.check_limits()
        return size.needs(frequencies), rough_size(pangenome)

    split = split_graph(request, paths)
    needs, parked = zip(*(needs_of(split.pangenome(s)) for s in split.shards), strict=True)
    memory, scratch, _ = map(max, zip(*needs, strict=True))
    total = Needs(memory, scratch + sum(parked), sum(own.index for own in needs))
    if len(needs) > 1 and (request.join or not request.is_sharded):
        joining = joined_needs(needs, request.threads)
        total = Needs(
            max(memory, joining.memory), max(total.scratch, joining.scratch), joining.index
        )
    return _as_json(total) | {"shards": len(needs)}


def _as_json(needs: Needs) -> dict[str, int]:
    return {
        # Reading and parsing, which have just been done, may take more than the later phases.
        "memory_bytes": max(peak_memory() * 11 // 10, needs.memory),
        "scratch_bytes": needs.scratch,
        "index_bytes": needs.index,
    }
