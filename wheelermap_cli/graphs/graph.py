"""What every graph reader returns, and the rules that they share."""

import re
import string
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.alphabet import LETTER_CODES, OTHER
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.path_names import name_matches
from wheelermap_cli.core.progress import log
from wheelermap_cli.core.wording import counted, shown, warn
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.graphs._names import spell_numbers
from wheelermap_cli.graphs._steps import first_visits, gather, renumber

MAX_SEGMENTS = 2**31 - 2  # a step is 32 bits, and one value stays free
NOT_A_LETTER = 255
UNKNOWN_GAP = -1  # as the length of a jump


def _sequence_codes() -> NDArray[np.uint8]:
    codes = np.full(256, NOT_A_LETTER, np.uint8)
    letters = list(f"{string.ascii_letters}=.-*".encode())
    codes[letters] = LETTER_CODES[letters]
    return codes


SEQUENCE_CODES = _sequence_codes()


class Segments(NamedTuple):
    bases: NDArray[np.uint8]
    starts: NDArray[np.int64]
    names: ByteStrings


@dataclass(frozen=True)
class Graph:
    """Paths over segments, laid out as in `Pangenome`, but without tags."""

    segments: Segments
    steps: NDArray[np.uint32]
    walk_starts: NDArray[np.int64]
    walk_paths: NDArray[np.int64]
    path_names: list[bytes]
    samples: list[bytes]  # one per path
    walk_gaps: NDArray[np.int64] | None = None


class Survey(NamedTuple):
    """What cutting a graph into shards has to know of each path."""

    roots: NDArray[np.int64]  # the first path of its component
    lengths: NDArray[np.int64]  # in bases
    can_match: NDArray[np.bool_]  # true for some path of each component with an A, C, G or T


class FilteredOutError(DataError):
    """A file has paths, but --include and --exclude leave none."""


class PathList:
    """The paths that a reader keeps, out of those that it meets."""

    def __init__(
        self,
        file: str,
        include: str | None = None,
        exclude: str | None = None,
        sample_regex: str | None = None,
    ) -> None:
        self.names: list[bytes] = []
        self.samples: list[bytes] = []
        self.reference_samples: list[bytes] = []  # as the file marks them
        self.filtered_out = 0
        self._file = file
        self._include = _pattern("--include", include)
        self._exclude = _pattern("--exclude", exclude)
        self._sample = _pattern("--sample-regex", sample_regex)
        self._is_part = False
        self._empty: list[bytes] = []
        self._samples_met: set[bytes] = set()

    @contextmanager
    def of_file(self, file: str) -> Iterator["PathList"]:
        """A list for one of several files, whose paths then join these."""
        own = PathList(file)
        own._include, own._exclude, own._sample = self._include, self._exclude, self._sample
        own._is_part = True
        try:
            yield own
        finally:
            self.names += own.names
            self.samples += own.samples
            self.reference_samples += own.reference_samples
            self.filtered_out += own.filtered_out
            self._empty += own._empty
            self._samples_met |= own._samples_met

    def kept_references(self) -> list[bytes]:
        present = set(self.samples)
        return [sample for sample in dict.fromkeys(self.reference_samples) if sample in present]

    def wants(self, name: bytes) -> bool:
        included = self._include is None or name_matches(self._include, name)
        return included and not (self._exclude and name_matches(self._exclude, name))

    def offer(self, name: bytes, is_empty: bool, sample: bytes | None = None) -> bool:
        """Note a path, and say whether it is kept."""
        sample = self._matched_sample(name) or (sample_in(name) if sample is None else sample)
        self._samples_met.add(sample)
        if not self.wants(name):
            self.filtered_out += 1
            return False
        if is_empty:
            self._empty.append(name)
            return False
        self.names.append(name)
        self.samples.append(sample)
        return True

    def close(self) -> None:
        """Refuse a graph with no path left or a name unfit for a table, and warn of odd paths."""
        if not self.names:
            error = FilteredOutError if self.filtered_out else DataError
            raise error(f"{self._file}: {self._why_none()}")
        for name in self.names:
            if b"\t" in name or b"\n" in name:
                cause = f"the path name {shown(name)} holds a tab or a line end"
                raise DataError(f"{self._file}: {cause}")
        if not self._is_part:
            self._report()

    def _matched_sample(self, name: bytes) -> bytes | None:
        found = self._sample and self._sample.search(name.decode(errors="surrogateescape"))
        text = found and found[min(found.re.groups, 1)]
        return text.encode(errors="surrogateescape") if text else None

    def _report(self) -> None:
        if self._include or self._exclude:
            log.info(
                f"{self._file}: the filters leave out {counted(self.filtered_out, 'path')}, and "
                f"keep {len(set(self.samples)):,} of {counted(len(self._samples_met), 'sample')}"
            )
        if self._empty:
            first = f"path {shown(self._empty[0])} is empty and was skipped"
            warn(self._file, first, len(self._empty))
        repeated = [name for name, count in Counter(self.names).items() if count > 1]
        if repeated:
            first = f"several paths are named {shown(repeated[0])}; all are kept"
            warn(self._file, first, len(repeated))

    def _why_none(self) -> str:
        needed = "haplotype paths are needed"
        if self.filtered_out:
            return f"--include and --exclude leave no path with bases; {needed}"
        if self._empty:
            return f"every path is empty; {needed}"
        return f"has no paths; {needed}, which rGFA and Cactus's sv.gfa lack: use the full graph"


def sample_in(path_name: bytes) -> bytes:
    return path_name.partition(b"#")[0]


def haplotype_in(path_name: bytes, sample: bytes) -> bytes:
    """`HG002#1` for `HG002#1#chr6`. A path whose name has no such part goes by its sample."""
    haplotype, has_contig, _ = path_name.removeprefix(sample + b"#").partition(b"#")
    is_named = has_contig and path_name.startswith(sample + b"#")
    return sample + b"#" + haplotype if is_named else sample


def warn_of_unnamed_samples(file: str, names: Iterable[bytes], samples: Iterable[bytes]) -> None:
    """Where tags are samples. A GBZ's writer takes a name without `#` for a sample, too."""
    pairs = list(zip(names, samples, strict=True))
    unnamed = [name for name, sample in pairs if name in (sample, sample + b"#0#0")]
    if unnamed and len(pairs) > 1:
        cause = (
            f"the path {shown(unnamed[0])} is not named sample#haplotype#contig, so it counts as "
            "a sample of its own; say where its sample is with --sample-regex, such as '^[^.]+', "
            "or build from a FASTA file per sample with --sample-per-file"
        )
        warn(file, cause, len(unnamed))


def _pattern(option: str, expression: str | None) -> re.Pattern[str] | None:
    try:
        return None if expression is None else re.compile(expression)
    except re.error as error:
        raise OptionError(f"{option} {expression} is no regular expression: {error}") from None


def can_match(bases: NDArray[np.uint8], starts: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Whether each segment has an A, C, G or T. For one without bases the answer means nothing."""
    answers = np.zeros(len(starts) - 1, bool)
    count = np.searchsorted(starts, len(bases))
    answers[:count] = np.minimum.reduceat(bases, starts[:count]) < OTHER
    return answers


def keep_visited(segments: Segments, steps: NDArray[np.uint32]) -> Segments:
    """Drop the segments that no step visits, renumbering the steps in place."""
    visited = renumber_visited(steps, len(segments.starts) - 1)
    return select_segments(segments, visited)


def renumber_visited(steps: NDArray[np.uint32], segment_count: int) -> NDArray[np.int64]:
    """Renumber the visited segments 0, 1, ... in place, and return their old numbers."""
    is_visited = first_visits(steps, segment_count) >= 0
    renumber(steps, np.cumsum(is_visited) - 1)
    return np.flatnonzero(is_visited)


def select_segments(segments: Segments, chosen: NDArray[np.int64]) -> Segments:
    """The chosen segments, whose numbers ascend."""
    if len(chosen) == len(segments.starts) - 1:
        return segments
    names = select_names(segments.names, chosen) if len(segments.names) else segments.names
    return Segments(*gather(segments.bases, segments.starts, chosen), names)


def select_names(names: ByteStrings, chosen: NDArray[np.int64]) -> ByteStrings:
    return ByteStrings(*gather(names.data, names.starts, chosen))


def numerals(numbers: NDArray[np.int64]) -> ByteStrings:
    return ByteStrings(*spell_numbers(numbers))
