"""The read groups of several files, under names that tell them apart."""

from collections.abc import Iterable
from itertools import count

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.progress import log
from wheelermap_cli.core.wording import shown
from wheelermap_cli.reads.headers import header_fields


class ReadGroups:
    def __init__(self) -> None:
        self.lines: dict[bytes, bytes] = {}  # of the header, by ID

    def add(self, file: str, lines: Iterable[bytes]) -> dict[bytes, bytes]:
        """Gives the new names of the file's groups whose own stand for others already."""
        renamed = {}
        for line in lines:
            if (name := header_fields(line).get(b"ID")) is None:
                continue
            for number in count(1):
                free = name if number == 1 else b"%b-%d" % (name, number)
                own = line.replace(b"\tID:" + name, b"\tID:" + free, 1)
                if header_fields(self.lines.setdefault(free, own)) == header_fields(own):
                    break
            if free != name:
                renamed[name] = free
                log.warning(
                    f"{file}: its read group {shown(name)} becomes {shown(free)}, as another has "
                    "that ID"
                )
        return renamed


def regrouped(tags: ByteStrings, renamed: dict[bytes, bytes]) -> ByteStrings:
    changes = [(b"RGZ%b\0" % old, b"RGZ%b\0" % new) for old, new in renamed.items()]

    def changed(own: bytes) -> bytes:
        return next((own.replace(old, new, 1) for old, new in changes if old in own), own)

    return ByteStrings.of(map(changed, tags))
