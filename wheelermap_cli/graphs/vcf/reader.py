"""A graph for each contig: the reference in pieces, a segment per allele, and the haplotypes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.alphabet import LETTER_CODES
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.progress import log
from wheelermap_cli.core.wording import counted, shown
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.files.source import open_source
from wheelermap_cli.files.spill import Spill
from wheelermap_cli.graphs._steps import gather
from wheelermap_cli.graphs.graph import Graph, PathList, Segments, keep_visited, numerals, sample_in
from wheelermap_cli.graphs.vcf._genotypes import CALL
from wheelermap_cli.graphs.vcf._phasing import Phaser
from wheelermap_cli.graphs.vcf._walking import Walker
from wheelermap_cli.graphs.vcf.alleles import ALLELE, Effect
from wheelermap_cli.graphs.vcf.records import Block, Variants
from wheelermap_cli.graphs.vcf.reference import Contig, Reference

Table = NDArray[np.void]


class _Pieces(NamedTuple):
    """A contig's segments, in order along it."""

    segments: Segments
    bounds: NDArray[np.int64]  # of the pieces of the reference
    piece_steps: NDArray[np.uint32]
    allele_steps: NDArray[np.int64]  # -1 for an allele that has no segment


def read_variants(
    reference: Reference, files: Sequence[StrPath], paths: PathList, spill: Spill
) -> Iterator[Graph]:
    """Segments are numbered from 1, on through all contigs."""
    variants = Variants(reference, spill)
    for file in files:
        with open_source(file) as source:
            variants.read(source)
    paths.reference_samples += {sample_in(contig.haplotype): 0 for contig in reference.contigs}
    if taken := next((name for name in paths.reference_samples if name in variants.samples), None):
        raise DataError(
            f"{files[0]}: a sample is named {shown(taken)}, like the reference; "
            "give that another name with --reference-name"
        )
    if bare := sum(contig.name not in variants.blocks for contig in reference.contigs):
        log.info(
            f"{reference.file}: every haplotype follows the reference on {counted(bare, 'contig')} "
            "without records; --region or --exclude would leave such contigs out"
        )
    builder = _Builder(variants, paths)
    yield from filter(None, map(builder.graph_of, reference.contigs))
    builder.report(str(files[0]) if len(files) == 1 else "the VCF files")
    paths.close()


class _Builder:
    def __init__(self, variants: Variants, paths: PathList) -> None:
        self._variants, self._paths = variants, paths
        letters = ByteStrings.of(variants.sequences)
        self._sequences = LETTER_CODES[letters.data], letters.starts
        every_block = [block for blocks in variants.blocks.values() for block in blocks]
        self._usual_ploidies = np.maximum(self._ploidies(every_block), 1)
        self._segment_count = self._overlapping = self._unlinked = self._missing = 0
        self._first_overlap = b""

    def graph_of(self, contig: Contig) -> Graph | None:
        blocks = self._variants.blocks.get(contig.name, [])
        ploidies = self._ploidies(blocks)
        ploidies = np.where(ploidies > 0, ploidies, self._usual_ploidies)
        names, samples = [contig.path_name(contig.haplotype)], [sample_in(contig.haplotype)]
        for sample, ploidy in zip(self._variants.samples, ploidies.tolist(), strict=True):
            names += [contig.path_name(b"%b#%d" % (sample, n + 1)) for n in range(ploidy)]
            samples += [sample] * ploidy
        is_wanted = np.array([self._paths.wants(name) for name in names])
        alleles, changes = self._changes(contig, blocks, ploidies, is_wanted)
        pieces = _cut_up(contig, alleles, changes, *self._sequences)
        walker, walk_counts = _walk(pieces, alleles, changes, is_wanted)
        before = len(self._paths.names)
        for name, sample, count in zip(names, samples, walk_counts, strict=True):
            self._paths.offer(name, not count, sample)
        if not (kept := [count for count in walk_counts if count]):
            return None
        steps = walker.steps.array()
        segments = keep_visited(pieces.segments, steps)
        numbers = self._segment_count + np.arange(1, len(segments.starts))
        self._segment_count += len(numbers)
        return Graph(
            segments._replace(names=numerals(numbers)),
            steps,
            np.append(walker.walk_starts.array(), len(steps)),
            np.repeat(np.arange(len(kept)), kept),
            self._paths.names[before:],
            self._paths.samples[before:],
            walker.walk_gaps.array() if max(kept) > 1 else None,
        )

    def report(self, file: str) -> None:
        if self._overlapping:
            log.warning(
                f"{file}: left out {counted(self._overlapping, 'allele')} for overlapping an "
                f"earlier one on the same haplotype, such as at {shown(self._first_overlap)}"
            )
        if self._unlinked or self._missing:
            log.warning(
                f"{file}: haplotypes are cut at {counted(self._unlinked, 'place')} of unknown "
                f"phase and around {counted(self._missing, 'missing allele')}, and no match "
                "crosses a cut; phase and impute the genotypes to keep them whole"
            )

    def _ploidies(self, blocks: list[Block]) -> NDArray[np.int64]:
        ploidies = np.zeros(len(self._variants.samples), np.int64)
        for block in blocks:
            np.maximum.at(ploidies, block.samples, block.ploidies)
        return ploidies

    def _changes(
        self,
        contig: Contig,
        blocks: list[Block],
        ploidies: NDArray[np.int64],
        is_wanted: NDArray[np.bool_],
    ) -> tuple[Table, Table]:
        """The alleles, and what the wanted paths change, sorted by path and then by place."""
        alleles, calls = _merged(blocks)
        phaser = Phaser()
        firsts = 1 + np.append(0, np.cumsum(ploidies))  # path 0 is the reference
        phaser.apply(calls, alleles, firsts, np.where(is_wanted, np.arange(len(is_wanted)), -1))
        if phaser.overlapping and not self._overlapping:
            position = alleles["ref_start"][phaser.first_overlapping] + 1
            self._first_overlap = b"%b:%d" % (contig.name, position)
        self._overlapping += phaser.overlapping
        self._unlinked += phaser.unlinked
        self._missing += phaser.missing
        changes = phaser.changes.array()
        return alleles, changes[np.lexsort((changes["start"], changes["path"]))]


def _merged(blocks: list[Block]) -> tuple[Table, Table]:
    """The alleles of several files, and their calls, sorted by sample and then by position."""
    alleles, calls = [np.empty(0, ALLELE)], [np.empty(0, CALL)]
    rows = 0
    for block in blocks:
        alleles.append(block.alleles())
        calls.append(np.array(block.calls()))
        calls[-1]["site"] += rows
        rows += len(alleles[-1])
    all_alleles, all_calls = np.concatenate(alleles), np.concatenate(calls)
    positions = all_alleles["ref_start"][all_calls["site"]]
    return all_alleles, all_calls[np.lexsort((positions, all_calls["sample"]))]


def _cut_up(
    contig: Contig,
    alleles: Table,
    changes: Table,
    bases: NDArray[np.uint8],
    base_starts: NDArray[np.int64],
) -> _Pieces:
    """Equal alleles of different records share a segment."""
    is_cut = changes["allele"] < 0
    used = np.flatnonzero(np.bincount(changes["allele"][~is_cut]))
    slots = np.concatenate([alleles["start"][used], alleles["end"][used], changes["start"][is_cut]])
    bounds = np.union1d(slots // 2, [contig.start, contig.end])
    spelled = used[alleles["bases"][used] > 0]
    keys = np.column_stack([alleles[field][spelled] for field in ("start", "end", "bases")])
    distinct, distinct_of = np.unique(keys, axis=0, return_inverse=True)
    new_bases, new_starts = gather(bases, base_starts, distinct[:, 2].copy())
    starts = np.append(bounds[:-1] - contig.start, contig.end - contig.start + new_starts)
    order = np.argsort(np.append(2 * bounds[:-1] + 1, distinct[:, 0]), kind="stable")
    steps = 2 * np.argsort(order)
    allele_steps = np.full(len(alleles), -1)
    allele_steps[spelled] = steps[len(bounds) - 1 + distinct_of.ravel()]
    in_order = gather(np.append(contig.bases(), new_bases), starts, order)
    piece_steps = steps[: len(bounds) - 1].astype(np.uint32)
    return _Pieces(Segments(*in_order, ByteStrings.of([])), bounds, piece_steps, allele_steps)


def _walk(
    pieces: _Pieces, alleles: Table, changes: Table, is_wanted: NDArray[np.bool_]
) -> tuple[Walker, list[int]]:
    """Also returns the number of each path's walks."""
    # A cut, whose allele is -1, hides nothing at its place.
    effects = np.append(alleles["effect"], Effect.HIDES)
    allele_steps = np.append(pieces.allele_steps, -1)
    most_steps = int(is_wanted.sum()) * len(pieces.piece_steps) + len(changes)
    walker = Walker(pieces.piece_steps, pieces.bounds, most_steps)
    firsts = np.searchsorted(changes["path"], np.arange(len(is_wanted) + 1))
    walk_counts = [0] * len(is_wanted)
    for path in np.flatnonzero(is_wanted).tolist():
        own = changes[firsts[path] : firsts[path + 1]]
        slots = np.column_stack([own["start"], own["end"]])
        places = np.searchsorted(pieces.bounds, slots // 2)
        columns = [effects[own["allele"]], slots, places, allele_steps[own["allele"]]]
        walk_counts[path] = walker.add_path(np.column_stack(columns))
    return walker, walk_counts
