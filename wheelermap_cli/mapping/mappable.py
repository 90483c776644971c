"""What mapping needs of an index."""

from wheelermap_cli.errors import OptionError
from wheelermap_cli.index.graph.paths import Paths
from wheelermap_cli.index.structures import Index


def paths_of(index: Index) -> Paths:
    """Raises OptionError if reads cannot be mapped to the index."""
    if index.tag_kind != "position":
        raise OptionError(
            f"mapping needs position tags, and {index.name} has {index.tag_kind} tags"
        )
    if index.forward_only:
        raise OptionError(
            f"mapping needs both strands, and {index.name} was built with --forward-only"
        )
    if index.paths is None:
        raise OptionError(
            f"mapping needs the graph's paths, which {index.name} lacks as it comes from format 1; "
            "build it again from the graph"
        )
    return index.paths
