"""The contigs that a VCF's records lie on, or the part of one that `--region` takes."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from wheelermap_cli.core.path_names import range_in
from wheelermap_cli.core.wording import shown
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.source import Source
from wheelermap_cli.files.spill import Spill, Spilled
from wheelermap_cli.graphs.fasta import append_codes, sequences

DEFAULT_SAMPLE = b"ref"

_WITH_SAMPLE = re.compile(rb"([^#]+)#(?:(\d+)#)?(.+)", re.DOTALL)
_REGION = re.compile(rb"(.+):(\d[\d,]{0,23})?(?:-(\d[\d,]{0,23})?)?", re.DOTALL)
_MITOCHONDRIA = {b"M": b"MT"}


class Contig(NamedTuple):
    name: bytes  # without a sample
    haplotype: bytes  # the reference's, as `GRCh38#0`
    start: int
    end: int
    bases: Spilled
    length: int | None  # of the whole contig; unknown if the FASTA holds only a part

    def path_name(self, haplotype: bytes) -> bytes:
        return b"%b#%b%b" % (haplotype, self.name, b"[%d]" % self.start if self.start else b"")


class Reference:
    """A sequence named `chr1:101-200`, as by `samtools faidx`, is that part of chr1."""

    def __init__(
        self, sources: Iterable[Source], region: str | None, sample: str | None, spill: Spill
    ) -> None:
        self.contigs: list[Contig] = []
        self._region = None if region is None else region.encode(errors="surrogateescape")
        self._sample = None if sample is None else _sample_name(sample)
        self._by_name: dict[bytes, Contig | None] = {}  # None for one outside the region
        for source in sources:
            self.file = source.name
            for name, letters in sequences(source):
                self._take(name, letters, spill)
        if not self.contigs:
            raise self._nothing_left()

    def contig_named(self, name: bytes) -> Contig | None:
        """None if its records are not wanted. Raises ValueError with the likely cause."""
        if name in self._by_name:
            return self._by_name[name]
        alias = self._alias(name)
        is_a_part = self._region or all(contig.length is None for contig in self.contigs)
        if is_a_part and not (alias and self._by_name[alias]):
            return None
        cause = "is the VCF of another assembly? If the FASTA has one contig of many, give --region"
        if alias:
            cause = f"it has {shown(alias)}; rename with `bcftools annotate --rename-chrs`"
        raise ValueError(f"{self.file} has no contig {shown(name)}; {cause}")

    def _take(self, full_name: bytes, letters: memoryview, spill: Spill) -> None:
        part = range_in(full_name)
        offset = part.offset(len(letters)) if part else None
        whole_name = part.contig if part and offset is not None else full_name
        sample, number, name = DEFAULT_SAMPLE, None, whole_name
        if named := _WITH_SAMPLE.fullmatch(whole_name):
            sample, number, name = named.groups()
        if name in self._by_name:
            raise DataError(f"{self.file}: has the contig {shown(name)} twice; a VCF needs it once")
        first = offset or 0
        start, end = self._wanted({name, whole_name}, first, first + len(letters))
        contig = None
        if start < end:
            append_codes(codes := bytearray(), letters[start - first : end - first])
            haplotype = b"%b#%b" % (self._sample or sample, number or b"0")
            bases = spill.put(np.frombuffer(codes, np.uint8))
            length = len(letters) if offset is None else None
            self.contigs.append(contig := Contig(name, haplotype, start, end, bases, length))
        self._by_name[name] = self._by_name[whole_name] = contig

    def _wanted(self, names: set[bytes], start: int, end: int) -> tuple[int, int]:
        if self._region is None or self._region in names:
            return start, end
        region = _REGION.fullmatch(self._region)
        if not region or region[1] not in names:
            return 0, 0
        first, last = (int(n.replace(b",", b"")) if n else None for n in region.groups()[1:])
        wanted = max(start, (first or 1) - 1), end if last is None else min(end, last)
        if wanted[0] >= wanted[1]:
            raise OptionError(
                f"--region {shown(self._region)} holds no base; {self.file} has "
                f"{region[1].decode(errors='replace')}:{start + 1}-{end}"
            )
        return wanted

    def _alias(self, name: bytes) -> bytes | None:
        """The reference's name for a contig that differs only by convention, as 1 and chr1 do."""

        def bare(one: bytes) -> bytes:
            one = one.upper().removeprefix(b"CHR")
            return _MITOCHONDRIA.get(one, one.partition(b".")[0])

        return next((own for own in self._by_name if bare(own) == bare(name)), None)

    def _nothing_left(self) -> Exception:
        if self._region is None:
            return DataError(f"{self.file}: has no bases")
        name = region[1] if (region := _REGION.fullmatch(self._region)) else self._region
        example = self._alias(name) or next(iter(self._by_name))
        return OptionError(
            f"--region {shown(self._region)} is not CONTIG:START-END on a contig of {self.file}, "
            f"such as {shown(example)}"
        )


def _sample_name(text: str) -> bytes:
    if not re.fullmatch(r"[^#\s]+", text):
        raise OptionError(f"--reference-name {text!r} must be one word, without #")
    return text.encode(errors="surrogateescape")
