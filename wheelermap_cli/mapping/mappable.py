"""What mapping needs of an index."""

from wheelermap_cli.errors import OptionError
from wheelermap_cli.index.graph.paths import Paths
from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.places import lacks_path_names


def paths_of(index: Index) -> Paths:
    """Refuses an index that reads cannot be mapped to."""
    if index.tag_kind != "position":
        raise OptionError(
            f"mapping needs position tags, and {index.name} has {index.tag_kind} tags"
        )
    if index.forward_only:
        raise OptionError(
            f"mapping needs both strands, and {index.name} was built with --forward-only"
        )
    if index.paths is None:
        raise lacks_path_names(index.name)
    return index.paths
