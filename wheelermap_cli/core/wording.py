"""Names and counts as messages give them."""

from wheelermap_cli.core.progress import log
from wheelermap_cli.errors import printable

_LONGEST_SHOWN = 80


def shown(text: bytes) -> str:
    """A name or field from a file, fit for a one-line message."""
    cut = text[:_LONGEST_SHOWN].decode(errors="backslashreplace")
    return f"'{printable(cut)}{'...' if len(text) > _LONGEST_SHOWN else ''}'"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def warn(file: str, first: str, count: int) -> None:
    """One warning for all the cases of a kind."""
    log.warning(f"{file}: {first}" + (f" (and {count - 1:,} more like it)" if count > 1 else ""))


class FirstWarnings:
    """Gives only the first warning on each subject. Threads may share it."""

    def __init__(self) -> None:
        self._given: dict[str, object] = {}

    def give(self, subject: str, message: str) -> None:
        if self._given.setdefault(subject, token := object()) is token:
            log.warning(message)
