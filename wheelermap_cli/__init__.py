"""Exact read seeding on pangenomes with a Wheeler map."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wheelermap_cli.api import Match, WheelerMap

__version__ = "0.3.0"
__all__ = ["Match", "WheelerMap"]


def __getattr__(name: str) -> Any:
    # On first use, so that the command line loads NumPy only when it has work to do.
    if name in __all__:
        from wheelermap_cli import api

        return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
