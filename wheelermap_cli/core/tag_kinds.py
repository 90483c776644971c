"""What a character's tag can be."""

from typing import Literal

TagKind = Literal["position", "node", "sample", "haplotype", "path", "label"]


def is_place(kind: str | None) -> bool:
    """Whether such tags are places in the graph, which follow from the haplotypes' walks."""
    return kind in ("position", "node")


def is_of_path(kind: str | None) -> bool:
    """Whether all characters of a path have the same such tag."""
    return kind in ("sample", "haplotype", "path")
