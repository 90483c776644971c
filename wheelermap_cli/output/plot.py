"""A picture of one read: its matching statistics above, its MEMs and their tags below."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wheelermap_cli.core.array_types import Integers

_ONE_TAG, _SEVERAL_TAGS, _LINE = "#0072B2", "#D55E00", "#444444"
_MAX_LABELLED = 30  # with more MEMs, only the longest get a line each
_LINE_INCHES = 0.42


class Match(Protocol):
    """What the picture needs of the API's `Match`."""

    @property
    def statistics(self) -> np.recarray[Any, np.dtype[np.record]]: ...
    def __len__(self) -> int: ...
    def mems(self, min_length: int) -> list[tuple[int, int]]: ...
    def count_tags(self, i: int, j: int) -> int: ...
    def top_k(self, i: int, j: int, k: int) -> Sequence[tuple[object, int]]: ...


def draw_match(
    match: Match,
    name: str,
    min_length: int,
    top_k: int,
    region: range | None = None,
    first: int = 0,
) -> Figure:
    """The match is of the read from its base `first` on. The picture shows `region` of the read."""
    region = range(len(match)) if region is None else region
    mems = [(first + start, first + end) for start, end in match.mems(min_length)]
    mems = [(start, end) for start, end in mems if start < region.stop and end > region.start]
    shown = sorted(sorted(mems, key=lambda mem: mem[0] - mem[1])[:_MAX_LABELLED])
    heights = [2.2, _LINE_INCHES * (len(shown) + 1)]
    figure = Figure(figsize=(10, sum(heights) + 1), dpi=110, layout="constrained")
    above, below = figure.subplots(2, sharex=True, height_ratios=heights)
    which = f"; the {len(shown)} longest are shown" if len(shown) < len(mems) else ""
    above.set_title(
        f"{name}: {len(mems):,} MEM{'s' * (len(mems) != 1)} of at least {min_length} bases{which}",
        loc="left",
        parse_math=False,
    )
    lengths = match.statistics["len"][region.start - first : region.stop - first]
    _draw_lengths(above, region, lengths, min_length)
    for line, (start, end) in enumerate(shown):
        top = match.top_k(start - first, end - first, top_k)
        distinct = match.count_tags(start - first, end - first)
        visible = max(start, region.start), min(end, region.stop)
        _draw_mem(below, region, line, *visible, top, distinct)
    below.set(xlim=(region.start, max(region.stop, 1)), ylim=(len(shown) + 0.1, -0.8), yticks=[])
    below.ticklabel_format(axis="x", style="plain", useOffset=False)
    below.set(xlabel="position in the read", ylabel="MEMs\ntag (count)")
    for axes in (above, below):
        axes.spines[["top", "right"]].set_visible(False)
    return figure


def _draw_lengths(axes: Axes, region: range, lengths: Integers, min_length: int) -> None:
    bases = np.arange(region.start, region.stop + 1)
    axes.step(bases, np.append(lengths, 0), where="post", color=_LINE, linewidth=1.2)
    axes.axhline(min_length, color=_LINE, linewidth=0.7, linestyle=":", label="minimum length")
    axes.set(ylim=(0, None), ylabel="longest match\nfrom here")
    axes.legend(frameon=False, loc="upper right")


def _draw_mem(
    axes: Axes,
    region: range,
    line: int,
    start: int,
    end: int,
    top: Sequence[tuple[object, int]],
    distinct: int,
) -> None:
    label = ",  ".join(f"{tag} ({count:,})" for tag, count in top)
    if distinct > len(top):
        label += f",  {distinct - len(top):,} more"
    colour = _ONE_TAG if distinct == 1 else _SEVERAL_TAGS
    axes.barh(line + 0.25, end - start, height=0.25, left=start, color=colour)
    # The label grows towards the side with more room.
    from_left = start - region.start <= max(region.stop - end, (len(region) - 1) // 2)
    axes.annotate(
        label,
        (start if from_left else end, line + 0.08),
        horizontalalignment="left" if from_left else "right",
        verticalalignment="bottom",
        fontsize=9,
        parse_math=False,
    ).set_in_layout(False)
