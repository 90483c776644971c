"""Checks the records of VCF files, and sets their alleles and calls aside, a contig at a time."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core._interner import Interner
from wheelermap_cli.core.alphabet import LETTER_CODES, LETTERS, OTHER
from wheelermap_cli.core.progress import log, progress_bar
from wheelermap_cli.core.wording import counted, shown
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.source import Source
from wheelermap_cli.files.spill import Spill, Spilled
from wheelermap_cli.graphs.vcf._genotypes import CallScanner, GenotypeError
from wheelermap_cli.graphs.vcf.alleles import ALLELE, LEFT_OUT, alleles_of
from wheelermap_cli.graphs.vcf.lines import FIXED_COLUMNS, VcfLines
from wheelermap_cli.graphs.vcf.reference import Contig, Reference

_CODES = LETTER_CODES.tobytes()
_PASSING = (b"PASS", b".")
_SORT = "sort it with `bcftools sort`"
_OTHER_ASSEMBLY = "is the VCF of another assembly?"
_ROWS_AT_ONCE = 1 << 14


class Block(NamedTuple):
    """The records that one file has on one contig."""

    alleles: Spilled
    calls: Spilled
    samples: NDArray[np.int32]
    ploidies: NDArray[np.int32]  # one per sample of the file; 0 if it has no known allele here


class Variants:
    """What all the files say. A sample or a phase set is the same in every file that names it."""

    def __init__(self, reference: Reference, spill: Spill) -> None:
        self.samples: dict[bytes, int] = {}
        self.sequences = {b"": 0}  # the alleles' bases, numbered
        self.phase_sets = Interner()
        self.blocks: dict[bytes, list[Block]] = defaultdict(list)  # by contig
        self._reference, self._spill = reference, spill

    def read(self, source: Source) -> None:
        lines = VcfLines(source)
        numbers = [self.samples.setdefault(name, len(self.samples)) for name in lines.samples]
        samples = np.array(numbers, np.int32)
        met: set[bytes] = set()
        counts = _Counts()
        name = block = None
        with progress_bar(f"reading {source.name}", unit="records") as progress:
            for number, line in lines:
                fields = line.split(b"\t", FIXED_COLUMNS)
                try:
                    position = _position(fields)
                    if fields[0] != name:
                        if (name := fields[0]) in met:
                            raise ValueError(f"comes after records of another contig; {_SORT}")
                        met.add(name)
                        self._set_aside(block, samples)
                        contig = self._reference.contig_named(name)
                        block = contig and _OpenBlock(contig, self, lines.samples, samples, counts)
                    if block:
                        block.take(position, fields)
                except ValueError as fault:
                    place = shown(b":".join(fields[:2]))
                    raise DataError(
                        f"{lines.file}: {lines.unit} {number}, {place}: {fault}"
                    ) from None
                progress.update(1)
        self._set_aside(block, samples)
        counts.report(source.name, len(samples))

    def _set_aside(self, block: "_OpenBlock | None", samples: NDArray[np.int32]) -> None:
        if block:
            alleles, calls = map(self._spill.put, (block.alleles(), block.scanner.calls.array()))
            done = Block(alleles, calls, samples, block.scanner.ploidies)
            self.blocks[block.contig.name].append(done)


class _Counts:
    def __init__(self) -> None:
        self.used = self.filtered = self.symbolic = 0

    def report(self, file: str, samples: int) -> None:
        log.info(f"{file}: {counted(self.used, 'record')} of {counted(samples, 'sample')}")
        if self.filtered:
            log.warning(f"{file}: left out {counted(self.filtered, 'record')} for failing FILTER")
        if self.symbolic:
            log.warning(
                f"{file}: left out {counted(self.symbolic, 'symbolic allele')}; only <DEL> and "
                "<INV> with an END or SVLEN say what they spell"
            )
        if not self.used:
            log.warning(f"{file}: no record is left, so it changes no haplotype")


class _OpenBlock:
    """Its methods raise ValueError with a record's fault."""

    def __init__(
        self,
        contig: Contig,
        variants: Variants,
        sample_names: list[bytes],
        samples: NDArray[np.int32],
        counts: _Counts,
    ) -> None:
        self.contig = contig
        self.scanner = CallScanner(samples, variants.phase_sets)
        self._sequences, self._sample_names, self._counts = variants.sequences, sample_names, counts
        self._bases = contig.bases().data
        self._position = -1
        self._allele_count = 0
        self._rows: list[tuple[int, ...]] = []
        self._tables: list[NDArray[np.void]] = []

    def alleles(self) -> NDArray[np.void]:
        return np.concatenate([*self._tables, np.array(self._rows, ALLELE)])

    def take(self, position: int, fields: list[bytes]) -> None:
        if position < self._position:
            raise ValueError(f"comes after position {self._position + 1}; {_SORT}")
        self._position = position
        contig, ref = self.contig, fields[3].upper()
        if position >= contig.end and position < (contig.length or position + 1):
            return
        alts = [] if fields[4] == b"." else fields[4].upper().split(b",")
        alleles = alleles_of(position, ref, alts, fields[7])
        end = max(position + len(ref), alleles[0].end // 2)
        if end <= contig.start and position >= 0:
            return
        if fields[6] not in _PASSING:
            self._counts.filtered += 1
            return
        self._counts.symbolic += alleles.count(LEFT_OUT)
        if len(alts) and alleles.count(LEFT_OUT) == len(alts):
            return
        self._check_ref(position, ref, end)
        self._scan(fields, len(alleles))
        first_slot = 2 * contig.start + (position < contig.start)
        for allele in alleles:
            effect, start, end, bases, *rest = allele.within(first_slot, 2 * contig.end + 1)
            sequence = self._sequences.setdefault(bases, len(self._sequences))
            self._rows.append((effect, start, end, sequence, *rest))
        self._allele_count += len(alleles)
        self._counts.used += 1
        if len(self._rows) >= _ROWS_AT_ONCE:
            self._tables.append(np.array(self._rows, ALLELE))
            self._rows.clear()

    def _check_ref(self, position: int, ref: bytes, end: int) -> None:
        """An N, on either side, contradicts nothing."""
        contig = self.contig
        if position < 0:
            raise ValueError("POS counts from 1")
        if contig.length is not None and end > contig.length:
            raise ValueError(f"the contig has only {contig.length:,} bases; {_OTHER_ASSEMBLY}")
        skipped = max(contig.start - position, 0)
        offset = position + skipped - contig.start
        stated = ref[skipped:].translate(_CODES)
        found = self._bases[offset : offset + len(stated)]
        if found != stated and any(
            one != other and OTHER not in (one, other)
            for one, other in zip(stated, found, strict=False)
        ):
            letters = shown(bytes(LETTERS[code] for code in found))
            cause = f"REF is {shown(ref[skipped:])}, but the FASTA has {letters}"
            raise ValueError(f"{cause}; {_OTHER_ASSEMBLY}")

    def _scan(self, fields: list[bytes], allele_count: int) -> None:
        keys = fields[8].split(b":")
        if b"GT" not in keys:
            raise ValueError("its FORMAT has no GT; haplotypes need genotypes")
        places = keys.index(b"GT"), keys.index(b"PS") if b"PS" in keys else -1
        try:
            columns = self.scanner.scan(fields[9], self._allele_count, allele_count, *places)
        except GenotypeError as fault:
            column, cause = fault.args
            found = shown(fields[9].split(b"\t")[column])
            raise ValueError(f"{found}, of {shown(self._sample_names[column])}, {cause}") from None
        if columns != len(self._sample_names):
            expected = counted(len(self._sample_names), "sample")
            raise ValueError(f"expected {expected}, found {columns:,}; is the file cut?")


def _position(fields: list[bytes]) -> int:
    """From 0."""
    if len(fields) <= FIXED_COLUMNS:
        raise ValueError(
            f"expected {FIXED_COLUMNS} columns and the samples, between tabs; found {len(fields)}"
        )
    if not (fields[1].isdigit() and len(fields[1]) < 18 and fields[3].isalpha()):
        raise ValueError("expected a number as POS, and bases as REF")
    return int(fields[1]) - 1
