"""What a character's tag can be."""

from typing import Literal

TagKind = Literal["position", "node", "sample", "path", "label"]


def is_place(kind: str | None) -> bool:
    """Whether such tags are places in the graph, which follow from the haplotypes' walks."""
    return kind in ("position", "node")
