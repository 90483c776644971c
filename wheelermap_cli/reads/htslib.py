"""What it takes to let htslib read one of our sources."""

import io
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import pysam

from wheelermap_cli.errors import DataError
from wheelermap_cli.files.source import Source

# htslib calls a read without a stored name after the file: `name:1`. It also looks for an index
# beside that name, and there can be none here.
STAND_IN = Path(os.devnull, "unnamed-in-wheelermap")

_TAIL = 38  # bytes: the container that ends a CRAM file
_BLOCK = 1 << 18


@contextmanager
def htslib_settings() -> Iterator[None]:
    # Left to itself, htslib looks for a CRAM file's reference wherever REF_PATH says, servers too.
    os.environ["REF_PATH"] = os.devnull
    verbosity = pysam.set_verbosity(0)
    handler = pysam.set_encoding_error_handler("surrogateescape")
    try:
        yield
    finally:
        pysam.set_verbosity(verbosity)
        pysam.set_encoding_error_handler(handler)


class Pump:
    """Pours a source into a pipe: htslib needs a descriptor, and the first bytes have been read."""

    def __init__(self, source: Source) -> None:
        self.fault: str | None = None
        self.finished = False
        self.tail = b""
        self._source = source
        reading, writing = os.pipe()
        self.outlet = io.FileIO(reading)
        self.outlet.name = str(STAND_IN)
        # A daemon, since it may be waiting on standard input when the run fails.
        threading.Thread(target=self._pour, args=[writing], daemon=True).start()

    def _pour(self, descriptor: int) -> None:
        # These two errors mean that the reader has gone. Results are set before the pipe closes.
        with suppress(BrokenPipeError, ValueError), os.fdopen(descriptor, "wb") as pipe:
            try:
                while block := self._source.some(_BLOCK):
                    pipe.write(block)
                    self.tail = (self.tail + block[-_TAIL:])[-_TAIL:]
                self.finished = True
            except DataError as error:
                self.fault = str(error).removeprefix(f"{self._source.name}: ")
