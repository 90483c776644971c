"""The formats of `map`. Each turns a batch's alignments into a piece of the output."""

from collections.abc import Mapping
from typing import Protocol

import numpy as np

from wheelermap_cli.core.wording import FirstWarnings, shown
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.packing import Text
from wheelermap_cli.index.structures import Index
from wheelermap_cli.mapping.mapper import Mapper
from wheelermap_cli.mapping.pairs.fragments import FragmentModel
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.mapping.reference.projection import Reference
from wheelermap_cli.output.alignments._encoders import BamEncoder, SamEncoder
from wheelermap_cli.output.alignments._gaf import alignment_lines, name_that_is_no_id
from wheelermap_cli.output.alignments._sam import sam_records
from wheelermap_cli.output.alignments.header import bam_header, sam_header
from wheelermap_cli.output.formats import check_gaf_names
from wheelermap_cli.query.reference.contigs import ReferenceContigs
from wheelermap_cli.reads._tags import group_names
from wheelermap_cli.reads.batch import ReadBatch

_LONGEST_NODE = 1024  # vg chops longer segments when it makes a GBZ


class AlignmentFormat(Protocol):
    header: bytes

    def render(
        self, batch: ReadBatch, on_graph: Alignments, fragments: FragmentModel | None
    ) -> tuple[Text, Alignments]:
        """The bytes before compression, and the alignments that they show."""


class Gaf:
    header = b""

    def __init__(self, mapper: Mapper, unmapped: bool = False, for_vg: bool = False) -> None:
        self._haplotypes, self._unmapped, self._for_vg = mapper.haplotypes, unmapped, for_vg
        self._warnings = FirstWarnings()
        for index in mapper.source.indexes:
            if for_vg:
                self._check_node_ids(index)
            check_gaf_names(index)

    def render(
        self, batch: ReadBatch, on_graph: Alignments, fragments: FragmentModel | None
    ) -> tuple[Text, Alignments]:
        if self._for_vg and not (is_primary := on_graph.is_primary).all():
            self._warnings.give(
                "pieces",
                "vg takes one record for a read, so --for-vg leaves out all but the best piece "
                "of a split read",
            )
            on_graph = on_graph._replace(records=on_graph.records.compress(is_primary))
        paired, unmapped = fragments is not None, self._unmapped or self._for_vg
        lines = alignment_lines(self._haplotypes, batch, on_graph, paired, unmapped, self._for_vg)
        return lines.data, on_graph

    def _check_node_ids(self, index: Index) -> None:
        remedy = "build the index from vg's GBZ, with --node-ids"
        if index.hides_node_ids:
            cause = "has the segments of a GFA, which its GBZ chops into nodes or names otherwise"
            raise OptionError(f"--for-vg needs vg's node ids, and {index.name} {cause}; {remedy}")
        if (name := name_that_is_no_id(index.tag_names)) is not None:
            raise OptionError(
                f"--for-vg needs segments that are numbers from 1 up, and {index.name} has "
                f"{shown(name)}; {remedy}"
            )
        if index.tag_names.offset_limit > _LONGEST_NODE:
            self._warnings.give(
                "nodes",
                f"{index.name}: has segments of over {_LONGEST_NODE:,} bases, which a GBZ chops "
                f"into nodes with other ids; if vg is to get a GBZ, {remedy}",
            )


class Sam:
    """`groups` has the @RG lines by ID. Each record gets `only_group`, if there is one."""

    def __init__(
        self,
        mapper: Mapper,
        contigs: ReferenceContigs,
        groups: Mapping[bytes, bytes] = {},
        only_group: bytes | None = None,
        soft_clips: bool = False,
        as_bam: bool = False,
    ) -> None:
        text = sam_header(contigs, groups.values())
        self.header = bam_header(text, contigs) if as_bam else text
        self._encoder = (BamEncoder if as_bam else SamEncoder)(contigs.names)
        self._reference, self._groups = Reference(mapper, contigs), groups
        self._last_tags = b"RGZ%b\0" % only_group if only_group else b""
        self._soft_clips, self._warnings = soft_clips, FirstWarnings()

    def render(
        self, batch: ReadBatch, on_graph: Alignments, fragments: FragmentModel | None
    ) -> tuple[Text, Alignments]:
        paired = fragments is not None
        projected = self._reference.project(batch.sequences, on_graph, fragments)
        try:
            records = sam_records(
                batch, projected, paired, self._encoder, self._last_tags, self._soft_clips
            )
        except OverflowError as fault:
            raise _unfit(batch, fault.args[0]) from None
        self._warn_of_faults(batch)
        return records.data, projected.alignments

    def _warn_of_faults(self, batch: ReadBatch) -> None:
        letters = batch.names.data
        if (is_forbidden := (letters == ord("@")) | (letters > ord("~"))).any():
            read = int(np.searchsorted(batch.names.starts, is_forbidden.argmax(), "right")) - 1
            self._warnings.give(
                "names",
                f"SAM forbids @ and all but ASCII in a read's name, as in "
                f"{shown(batch.names[read])}; it is written, but some tools will refuse it",
            )
        if batch.tags and (unknown := group_names(batch.tags) - self._groups.keys()):
            self._warnings.give(
                "groups",
                f"the header has no @RG line for the reads' group {shown(min(unknown))}, so Picard "
                "and GATK will refuse them; give one with -R",
            )


def _unfit(batch: ReadBatch, name: bytes) -> DataError:
    names = [own for own in batch.names if own]
    read = batch.first_number + next(n for n, own in enumerate(names, 1) if own.startswith(name))
    return DataError(
        f"read {read:,}: SAM cannot hold {shown(name)}: a name must not start with @ or have over "
        "254 letters, and a BAM record must fit in 2 GB; rename or cut the reads, or write GAF"
    )
