"""The samples and records of a VCF or BCF file, as text."""

from collections import Counter
from collections.abc import Iterator

from wheelermap_cli.core.wording import shown
from wheelermap_cli.errors import DataError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.source import Source

FIXED_COLUMNS = 9  # before the samples

_MAX_LINE_LENGTH = 1 << 31


class VcfLines:
    """Iterating gives each record's number, which messages call a `unit`, and its line."""

    def __init__(self, source: Source) -> None:
        self.file = source.name
        kind = sniff.describe(source.head)
        if kind not in (sniff.VCF, sniff.BCF):
            found = f"seems to be {kind}" if kind else "has no VCF header"
            raise DataError(f"{self.file}: {found if source.head else 'is empty'}; --vcf needs VCF")
        self.unit = "record" if kind == sniff.BCF else "line"
        self._lines = _bcf_lines(source) if kind == sniff.BCF else source.lines(_MAX_LINE_LENGTH)
        self.samples = self._read_header()

    def __iter__(self) -> Iterator[tuple[int, bytes]]:
        return self._lines

    def _read_header(self) -> list[bytes]:
        titles = next((line for _, line in self._lines if not line.startswith(b"##")), b"")
        if not titles.startswith(b"#CHROM\t"):
            raise DataError(f"{self.file}: its header does not end in a #CHROM line with tabs")
        samples = [sample.strip() for sample in titles.split(b"\t")[FIXED_COLUMNS:]]
        if not samples:
            raise DataError(
                f"{self.file}: its #CHROM line has no samples, as in a list of sites; "
                "haplotypes need a VCF with genotypes"
            )
        sample, count = Counter(samples).most_common(1)[0]
        if count > 1 or b"" in samples:
            cause = f"the sample {shown(sample)} twice" if count > 1 else "a sample without a name"
            raise DataError(f"{self.file}: its #CHROM line has {cause}")
        return samples


def _bcf_lines(source: Source) -> Iterator[tuple[int, bytes]]:
    """pysam has no genotypes in bulk, and spelling a record is far quicker than asking for each."""
    import pysam

    from wheelermap_cli.reads.htslib import Pump, htslib_settings

    pump, number = Pump(source), 0
    try:
        with htslib_settings(), pump.outlet, pysam.VariantFile(pump.outlet) as file:
            yield 0, str(file.header).encode(errors="surrogateescape").rstrip().rpartition(b"\n")[2]
            for number, record in enumerate(file, 1):
                yield number, str(record).encode(errors="surrogateescape").rstrip()
        fault = pump.fault
    except (OSError, ValueError):
        fault = pump.fault or "cut or corrupt; copy or download it again"
    if fault:
        raise DataError(f"{source.name}: after record {number}: {fault}")
