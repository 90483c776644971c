"""Writes the tag runs, L and its large nodes, and the structures for listing and ranking tags."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct._minima import Minima
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.structures import _nodes, _pointers
from wheelermap_cli.construct.structures._triples import TripleLengths
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.index.tags._tag_runs import ESCAPE

_MAX_RUNS = 2**31 - 1


def write_tag_structures(
    out: IndexWriter, scratch: Scratch, frequencies: Sequence[int], tuning: Tuning
) -> None:
    out.packed("tag_runs/samples", scratch.take("tag_samples"))
    tags, starts = scratch.take("tags"), scratch.take("tag_starts")
    if len(tags) > _MAX_RUNS:
        raise OverflowError("runs of tags")
    out.counts["t"] = len(tags)
    out.packed("tag_runs/tags", tags)
    out.sorted("tag_runs/starts", starts)

    common = scratch.take("common")
    _write_common(out, common)
    firsts, lasts, depths = _nodes.large_nodes(common, tuning.scan_block)
    _write_edge_weights(out, firsts, lasts, tags, starts)
    previous = _nodes.previous_runs(tags)
    del tags
    # Muthukrishnan looks for early previous runs, and the tree holds maxima.
    out.maxima("listing/maxima", (len(previous) - 1) - previous)

    following = _nodes.following_runs(previous)
    triples = _triple_lengths(scratch, common, previous, following) if frequencies else None
    del common
    parents, owners = _nodes.parents_and_owners(firsts, lasts)
    gap_owners = _nodes.minima_since_previous(previous, Minima(owners))
    _write_nodes(out, firsts, lasts, depths, parents, gap_owners[previous >= 0])
    whole_blocks = owners[: len(owners) - len(owners) % tuning.scan_block]
    out.packed("nodes/of_block", whole_blocks.reshape(-1, tuning.scan_block).min(axis=1))
    out.parameters |= {"scan_block": tuning.scan_block, "min_freq": list(frequencies)}

    pointers, implicit = _pointers.weighted_pointers(
        previous, following, gap_owners, owners, starts, tuning.few_runs
    )
    del previous, following
    lengths = np.diff(starts)
    del starts
    out.maxima("ranking/run_maxima", np.multiply(lengths, implicit, out=lengths))
    del lengths
    _write_pointers(out, "ranking", pointers, len(parents))

    if triples:
        for frequency in frequencies:
            reaches = triples.lengths(frequency)
            out.packed(f"triples_{frequency}/lengths", reaches)
            pointers = _pointers.triple_pointers(reaches, gap_owners, owners, depths)
            _write_pointers(out, f"triples_{frequency}", pointers, len(parents))


def _write_common(out: IndexWriter, common: NDArray[np.uint32]) -> None:
    """L takes 16 bits. A larger value is replaced by its number among those of its page."""
    escaped = np.flatnonzero(common >= ESCAPE)
    page_starts = np.searchsorted(escaped, np.arange(0, len(common), ESCAPE))
    short = common.astype(np.uint16)
    short[escaped] = ESCAPE + np.arange(len(escaped)) - page_starts[escaped // ESCAPE]
    out.plain("tag_runs/common", short)
    out.packed("tag_runs/long_common", common[escaped])
    out.packed("tag_runs/long_starts", page_starts)


def _write_edge_weights(
    out: IndexWriter,
    firsts: NDArray[np.int64],
    lasts: NDArray[np.int64],
    tags: NDArray[np.int64],
    starts: NDArray[np.int64],
) -> None:
    """For a run that a node cuts: the weight of its tag in the runs that the node holds whole."""
    edges = np.stack([firsts, lasts], axis=1)
    cut = edges % 2 == 0
    cut[0] = False  # no seed asks for the root
    node, side = np.nonzero(cut)
    cut_tags = tags[edges[cut] // 2 - 1 + side]
    bounds = np.concatenate([firsts[node] // 2, (lasts[node] + 1) // 2])
    before, through = _nodes.weights_before(tags, starts, np.tile(cut_tags, 2), bounds).reshape(
        2, -1
    )
    weights = np.zeros_like(edges)
    weights[cut] = through - before
    out.packed("nodes/edge_weights", weights.ravel())


def _write_nodes(
    out: IndexWriter,
    firsts: NDArray[np.int64],
    lasts: NDArray[np.int64],
    depths: NDArray[np.int64],
    parents: NDArray[np.int64],
    repeat_owners: NDArray[np.uint32],
) -> None:
    """A node has a tag per run, less one for each run that meets its tag's previous run in it."""
    repeats = _nodes.subtree_sums(parents, np.bincount(repeat_owners, minlength=len(parents)))
    tag_counts = lasts // 2 - (firsts - 1) // 2 + 1 - repeats
    jumps, richer = _nodes.ancestor_links(parents, tag_counts)
    columns = {
        "firsts": firsts,
        "lasts": lasts,
        "depths": depths,
        "parents": parents,
        "jumps": jumps,
        "richer": richer,
        "sizes": _nodes.subtree_sums(parents, np.ones_like(parents)),
        "tag_counts": tag_counts,
    }
    for name, column in columns.items():
        out.packed(f"nodes/{name}", column)


def _triple_lengths(
    scratch: Scratch,
    common: NDArray[np.uint32],
    previous: NDArray[np.int32],
    following: NDArray[np.int32],
) -> TripleLengths:
    gap_common = _nodes.minima_since_previous(previous, Minima(common))
    return TripleLengths(
        scratch.map("steps"), scratch.map("step_starts"), gap_common, previous, following
    )


def _write_pointers(out: IndexWriter, name: str, pointers: NDArray[np.void], nodes: int) -> None:
    keys = pointers["target"].astype(np.int64) * nodes + pointers["source"]
    order = np.argsort(keys, kind="stable")
    del keys
    groups = np.bincount(pointers["target"], minlength=nodes)
    out.packed(f"{name}/groups", np.append(0, np.cumsum(groups)))
    out.packed(f"{name}/sources", pointers["source"][order])
    out.packed(f"{name}/runs", pointers["run"][order])
    values = pointers["value"][order]
    out.packed(f"{name}/values", values)
    out.maxima(f"{name}/maxima", values)
