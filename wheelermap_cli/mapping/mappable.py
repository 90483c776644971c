"""What mapping needs of an index."""

from wheelermap_cli.errors import OptionError
from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.source.matches import paths_of


def check_mappable(index: Index) -> None:
    if index.tag_kind != "position":
        raise OptionError(
            f"mapping needs position tags, and {index.name} has {index.tag_kind} tags"
        )
    if index.forward_only:
        raise OptionError(
            f"mapping needs both strands, and {index.name} was built with --forward-only"
        )
    paths_of(index)
