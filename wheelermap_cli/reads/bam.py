"""The reads in a BAM file. htslib is not used, as pysam gives a record at a time under the GIL."""

from collections.abc import Iterator
from functools import partial

from wheelermap_cli.core.threads import Workers
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.source import Source
from wheelermap_cli.reads._bam import BamParser, guess_bam_start
from wheelermap_cli.reads.batch import ReadRules, ReadRun
from wheelermap_cli.reads.parsing import parsed_runs


def bam_runs(source: Source, rules: ReadRules, workers: Workers) -> Iterator[ReadRun]:
    _skip_header(source)
    parser = yield from parsed_runs(source, partial(BamParser, rules), guess_bam_start, workers)
    warn_of_incomplete(source, parser.incomplete)


def warn_of_incomplete(source: Source, count: int) -> None:
    if count:
        source.warnings.append(
            f"{count} primary records do not hold their whole read "
            "(no sequence, hard clips or '='); only the bases that they hold were searched"
        )


def _skip_header(source: Source) -> None:
    """The magic, the text, and the references, each a name and a length. Sizes come first."""

    def field(size: int) -> bytes:
        if len(data := source.read(size)) < size:
            raise DataError(f"{source.name}: is cut or corrupt: it ends inside its header")
        return data

    def number() -> int:
        return int.from_bytes(field(4), "little")

    field(4)
    field(number())
    for _ in range(number()):
        field(number() + 4)
