"""Has pysam turn SAM text into BAM, in pieces that stand alone, so that any thread may do any."""

import tempfile
from typing import Any

import pysam

from wheelermap_cli.files.packing import BGZF_END, Text

_FAST: list[Any] = [b"level=1"]  # pysam wants bytes, though its stubs say str


class BamPacker:
    """htslib ends a block after the header, so a file's other blocks fit behind any copy of it."""

    def __init__(self, sam_header: bytes) -> None:
        self._header = pysam.AlignmentHeader.from_text(sam_header.decode())
        self.header = self._file_of([])

    def pack(self, text: Text) -> Text:
        return memoryview(self._file_of(bytes(text).splitlines()))[len(self.header) :]

    def _file_of(self, lines: list[bytes]) -> bytes:
        """Without the block that marks the end."""
        with tempfile.TemporaryFile() as file:
            with pysam.AlignmentFile(file, "wb", header=self._header, format_options=_FAST) as bam:
                for line in lines:
                    bam.write(pysam.AlignedSegment.fromstring(line, self._header))  # type: ignore[arg-type]
            file.seek(0)
            return file.read().removesuffix(BGZF_END)
