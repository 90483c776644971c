"""The unit of work of a query."""

from dataclasses import dataclass

from wheelermap_cli.core.byte_strings import ByteStrings


@dataclass(frozen=True)
class ReadBatch:
    """Consecutive reads. The sequences hold the letters as the file gave them."""

    names: ByteStrings
    sequences: ByteStrings
    first_number: int  # how many reads of the whole input came before this batch

    def __len__(self) -> int:
        return len(self.names)
