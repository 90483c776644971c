"""Tells the graph formats apart, and says how to convert those that are not read."""

import re
from typing import Literal

from wheelermap_cli.errors import DataError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.source import Source

GraphFormat = Literal["gfa", "gbz", "odgi", "fasta"]

CONVERT_WITH_VG = "vg convert -f GRAPH > graph.gfa"
_CONVERSIONS = {
    sniff.VG: CONVERT_WITH_VG,
    sniff.XG: CONVERT_WITH_VG,
    sniff.GFA2: "gfapy-convert GRAPH > graph.gfa",
    sniff.GFAZ: "odgi build -g GRAPH -o graph.og",
}
_WITH_SEQRET = "convert it with EMBOSS's `seqret -osformat fasta`"
_REMEDIES = {
    **dict.fromkeys([sniff.VCF, sniff.BCF], "give its reference's FASTA, and this file with --vcf"),
    **dict.fromkeys(
        [sniff.CLUSTAL, sniff.STOCKHOLM, sniff.PHYLIP, sniff.NEXUS],
        f"{_WITH_SEQRET}, and read that with --msa",
    ),
    **dict.fromkeys([sniff.GENBANK, sniff.EMBL], _WITH_SEQRET),
    sniff.MAF: "make it aligned FASTA with PHAST's `msa_view -i MAF`, and read that with --msa",
    sniff.XMFA: "convert it to aligned FASTA with `harvesttools -x FILE -M OUT.fa`, for --msa",
    sniff.TWO_BIT: "convert it with `twoBitToFa`",
    sniff.GFF: "index the genome's FASTA, and give this file to `query --annotate`",
    sniff.BED: "give the genome's FASTA, and this file with --labels",
    sniff.FILE_LIST: "give it with --inputs",
}
_SEGMENT_LINE = re.compile(rb"^S\t[^\t\n]+\t[A-Za-z*]", re.MULTILINE)
_GFA2_SEGMENT_LINE = re.compile(rb"^S\t[^\t\n]+\t\d+\t[A-Za-z*]+\s", re.MULTILINE)


def graph_format(source: Source) -> GraphFormat:
    if not source.head:
        raise DataError(f"{source.name}: is empty; a graph with haplotype paths is needed")
    kind = sniff.describe(source.head)
    if kind == sniff.GBZ:
        return "gbz"
    if kind == sniff.ODGI:
        return "odgi"
    if kind == sniff.FASTA:
        return "fasta"
    if kind == sniff.GFA and _GFA2_SEGMENT_LINE.search(source.head):
        kind = sniff.GFA2
    if kind in _CONVERSIONS:
        raise DataError(f"{source.name}: {conversion_advice(kind)}")
    # A first line of an unknown type may look like anything.
    if kind in (sniff.GFA, None) or (
        b"\0" not in source.head and _SEGMENT_LINE.search(source.head)
    ):
        return "gfa"
    message = f"{source.name}: seems to be {kind}, not a GFA, GBZ or odgi graph or FASTA"
    if kind == sniff.BINARY:  # older files of vg's have no mark to know them by
        message += f"; if it is an older .vg or .xg file, convert it with `{CONVERT_WITH_VG}`"
    elif kind in _REMEDIES:
        message += f"; {_REMEDIES[kind]}"
    raise DataError(message)


def conversion_advice(kind: str) -> str:
    return f"is {kind}, which is not read; convert it with `{_CONVERSIONS[kind]}`"
