"""Chooses the reader for some input files, and makes one graph of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.progress import log
from wheelermap_cli.core.wording import shown
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.files.source import Source, open_source
from wheelermap_cli.files.spill import Spill
from wheelermap_cli.graphs.fasta import read_genomes
from wheelermap_cli.graphs.gbz.reader import GbzGraph
from wheelermap_cli.graphs.gfa.reader import read_gfa
from wheelermap_cli.graphs.graph import FilteredOutError, Graph, PathList, Survey
from wheelermap_cli.graphs.input_files import NamedFile, input_name, stems
from wheelermap_cli.graphs.kinds import graph_format
from wheelermap_cli.graphs.msa import read_alignment
from wheelermap_cli.graphs.odgi.reader import read_odgi
from wheelermap_cli.graphs.parts import Parts
from wheelermap_cli.graphs.vcf.reader import read_variants
from wheelermap_cli.graphs.vcf.reference import Reference


class StoredGraph(Protocol):
    """A graph whose steps are in memory only for the paths that are asked for."""

    hides_node_ids: bool

    @property
    def survey(self) -> Survey: ...

    def decode(self, chosen: NDArray[np.int64]) -> Graph: ...

    def content(self) -> list[NDArray[Any] | ByteStrings]: ...


@dataclass(frozen=True)
class Reading:
    """How to read the files: the options of these names."""

    node_ids: bool = False
    odgi_bindings: bool = False
    vcf: Sequence[StrPath] = ()
    region: str | None = None
    reference_name: str | None = None
    msa: bool = False
    sample_per_file: bool = False
    tmp_dir: StrPath | None = None

    def __post_init__(self) -> None:
        for option, value in [("region", self.region), ("reference-name", self.reference_name)]:
            if value is not None and not self.vcf:
                raise OptionError(f"--{option} is for a reference with --vcf")
        if len(modes := self.fasta_modes()) > 1:
            raise OptionError(f"{modes[0]} and {modes[1]} are different ways to read FASTA files")

    def fasta_modes(self) -> list[str]:
        given = {"--vcf": self.vcf, "--msa": self.msa, "--sample-per-file": self.sample_per_file}
        return [option for option, value in given.items() if value]


class GraphReader:
    """`first` is the first of `files`, opened."""

    def __init__(self, files: list[StrPath], first: Source, reading: Reading) -> None:
        self._files, self._first, self._reading = files, first, reading
        self._is_fasta = graph_format(first) == "fasta"
        self._check(first)
        self.reads_sequences = self._is_fasta and not (reading.vcf or reading.msa)

    def read(self, paths: PathList) -> Graph | StoredGraph:
        reading = self._reading
        if self.reads_sequences:
            return read_genomes(zip(self._sources(), self._owners(), strict=True), paths)
        spill = Spill(reading.tmp_dir)
        if reading.vcf:
            return self._read_contigs(paths, spill)
        if len(self._files) == 1:
            return self._read_file(self._first, paths)
        return self._read_files(paths, spill)

    def _sources(self) -> Iterator[Source]:
        yield self._first
        for file in self._files[1:]:
            with open_source(file) as source:
                self._check(source)
                yield source

    def _check(self, source: Source) -> None:
        form, reading = graph_format(source), self._reading
        if (form == "fasta") != self._is_fasta:
            raise DataError(
                f"{source.name}: is {'a graph' if self._is_fasta else 'FASTA'}, unlike "
                f"{self._first.name}; graphs and FASTA files cannot be read together"
            )
        if form != "fasta" and (modes := reading.fasta_modes()):
            raise OptionError(f"{modes[0]} is for FASTA files, and {source.name} is a graph")
        if reading.node_ids and form != "gbz":
            raise OptionError(f"--node-ids is for GBZ graphs, and {source.name} is not one")
        if reading.odgi_bindings and form != "odgi":
            raise OptionError(f"--odgi-bindings is for odgi graphs, and {source.name} is not one")

    def _owners(self) -> Sequence[bytes | None]:
        if self._reading.sample_per_file:
            return stems(self._files)
        return [file.owner if isinstance(file, NamedFile) else None for file in self._files]

    def _read_file(self, source: Source, paths: PathList) -> Graph | GbzGraph:
        match graph_format(source):
            case "gbz":
                return GbzGraph(source, paths, self._reading.node_ids)
            case "odgi":
                return read_odgi(source, paths, self._reading.odgi_bindings)
            case "gfa":
                return read_gfa(source, paths)
            case "fasta":
                return read_alignment(source, paths)

    def _read_contigs(self, paths: PathList, spill: Spill) -> Graph | Parts:
        reading = self._reading
        reference = Reference(self._sources(), reading.region, reading.reference_name, spill)
        graphs = read_variants(reference, reading.vcf, paths, spill)
        if len(reference.contigs) == 1:
            [graph] = graphs
            return graph
        parts = Parts(paths, spill)
        for graph in graphs:
            parts.add(graph)
            del graph  # before the next one is made
        return parts

    def _read_files(self, paths: PathList, spill: Spill) -> Parts:
        parts, kept = Parts(paths, spill), []
        for source, file in zip(self._sources(), self._files, strict=True):
            try:
                with paths.of_file(source.name) as own:
                    graph = self._read_file(source, own)
            except FilteredOutError:
                continue
            if isinstance(graph, GbzGraph):
                parts.hides_node_ids |= graph.hides_node_ids
                graph = graph.decode(np.arange(len(own.names)))
            parts.add(graph)
            kept.append(file)
            del graph
        paths.close()
        if (shared := parts.repeated_name()) is not None:
            parts.prefixes = [stem + b"_" for stem in stems(kept)]
            name = input_name(self._files)
            log.info(
                f"{name}: two files have a segment {shown(shared)}, so every segment gets its "
                f"file's name in front, such as {shown(parts.prefixes[0])}"
            )
            if _one_starts_another(parts.prefixes) and (shared := parts.repeated_name()):
                raise DataError(
                    f"{name}: two segments would be called {shown(shared)}; give the files other "
                    "names in a second column of --inputs"
                )
        return parts


def _one_starts_another(prefixes: list[bytes]) -> bool:
    return any(later.startswith(one) for one, later in pairwise(sorted(prefixes)))
