"""One pass over a GFA's lines, which collects them without resolving any name."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core._vector import Vector
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.wording import counted, shown
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.line_blocks import line_blocks
from wheelermap_cli.files.sniff import GFA2
from wheelermap_cli.files.source import Source
from wheelermap_cli.graphs.gfa._scanner import GfaScanner, survey_overlaps
from wheelermap_cli.graphs.gfa.jumps import Jumps
from wheelermap_cli.graphs.graph import MAX_SEGMENTS, SEQUENCE_CODES, PathList
from wheelermap_cli.graphs.kinds import conversion_advice

CUT = "the file seems to be cut"
MAKE_BLUNT = "make the graph blunt first, with GetBlunted or gimbricate"
UNSTATED = -1
_ABSENT = (b"", b"*")
_WALK_FIELDS = 7
_MAX_DIGITS = 18


class Walks:
    """Steps on symbols, and where each walk starts among them, with the end appended."""

    def __init__(self) -> None:
        self.starts = [0]
        self._steps = bytearray()  # grows in place, where a Vector would hold two copies at once
        self._line_steps, self._line_ends = Vector(np.uint32), Vector(np.int64)

    def add(self, read: Callable[[bytes, Vector, Vector], None], text: bytes) -> NDArray[np.uint32]:
        """The walks of one line. Returns their steps, which hold until the next call."""
        self._line_steps.size = self._line_ends.size = 0
        read(text, self._line_steps, self._line_ends)
        self.starts += [self.starts[-1] + end for end in self._line_ends.array().tolist()]
        steps = self._line_steps.array()
        self._steps += steps.data
        return steps

    def arrays(self) -> tuple[NDArray[np.uint32], NDArray[np.int64]]:
        return np.frombuffer(self._steps, np.uint32), np.array(self.starts, np.int64)


class GfaLines:
    def __init__(self, source: Source, paths: PathList) -> None:
        self.scanner = GfaScanner(SEQUENCE_CODES, MAX_SEGMENTS)
        self.paths = paths
        self.walks = Walks()
        self.walk_paths: list[int] = []
        self.jumps = Jumps()
        self.path_lines: list[int] = []
        self.stated_lengths: list[int] = []  # per path: what its line says that it spells
        self.rules = Walks()
        self.rule_symbols: list[int] = []
        self.rule_lines: list[int] = []
        self.paths_with_entry_per_step: list[int] = []  # in the last column of their P line
        self.line_counts = dict.fromkeys("PWZ", 0)
        self.ends_in_newline = True
        self._paths_with_overlap_column = 0
        for block in line_blocks(source):
            self.ends_in_newline = block.endswith(b"\n")
            try:
                self._take_block(block)
            except ValueError as fault:
                hint = "" if self.ends_in_newline else f"; {CUT}"
                raise DataError(f"{source.name}: line {self.scanner.line}: {fault}{hint}") from None

    @property
    def symbols(self) -> ByteStrings:
        """The names of segments and rules so far."""
        return ByteStrings(self.scanner.symbols.data.array(), self.scanner.symbols.starts.array())

    def _take_block(self, block: bytes) -> None:
        offset = 0
        while offset < len(block):
            line, offset = self.scanner.scan(block, offset)
            if line is None:
                break
            fields = line.split(b"\t")
            match kind := chr(line[0]):
                case "H":
                    self._take_header(fields)
                case "J":
                    self._take_jump(fields)
                case "P":
                    self._take_path(fields)
                case "W" | "Z":
                    self._take_walk(kind, fields)
                case "Q":
                    self._take_rule(fields)

    def _take_header(self, fields: list[bytes]) -> None:
        for tag in fields:
            if tag.startswith(b"VN:Z:2"):
                raise ValueError(conversion_advice(GFA2))
            if tag.startswith(b"RS:Z:"):
                self.paths.reference_samples += tag.removeprefix(b"RS:Z:").split()

    def _take_jump(self, fields: list[bytes]) -> None:
        if len(fields) < 5 or not all(fields[1:5]) or {fields[2], fields[4]} - {b"+", b"-"}:
            raise ValueError("a J line needs two segments, their orientations and a distance")
        origin, target = (
            2 * self.scanner.symbol_of(name) + (sign == b"-")
            for name, sign in (fields[1:3], fields[3:5])
        )
        self.jumps.add_line(origin, target, fields[5] if len(fields) > 5 else b"*")

    def _take_path(self, fields: list[bytes]) -> None:
        # An empty path's last tab has gone with the trailing blanks.
        if len(fields) < 3 - self.ends_in_newline or not fields[1]:
            raise ValueError("a P line needs a name and steps")
        if len(fields) > 3:
            self._paths_with_overlap_column += 1
        elif (
            not self.ends_in_newline
            and 0 < self._paths_with_overlap_column == self.line_counts["P"]
        ):
            raise ValueError("this P line lacks the last column that the others have")
        self.line_counts["P"] += 1
        text = fields[2] if len(fields) > 2 else b""
        if self.paths.offer(fields[1], text in _ABSENT):
            steps = self.walks.add(self.scanner.read_path, text)
            overlaps = fields[3].rstrip(b",") if len(fields) > 3 else b""
            self.jumps.add_path(len(self.walk_paths), self.walks.starts, steps, overlaps)
            self._note_path(self._check_overlaps(overlaps, steps))

    def _check_overlaps(self, column: bytes, steps: NDArray[np.uint32]) -> int:
        """Refuse the latest path if it states an overlap; return the length that it states."""
        entries, first_overlap, total = survey_overlaps(column)
        if first_overlap < 0 or len(steps) == 1:
            return UNSTATED
        # Overlaps lie between steps. Old versions of vg wrote each step's own length instead.
        if entries == len(steps):
            self.paths_with_entry_per_step.append(len(self.path_lines))
            return total
        at = min(first_overlap, len(steps) - 2)
        names = self.symbols
        origin, target = (names[step >> 1] for step in steps[at : at + 2])
        raise ValueError(
            f"path {shown(self.paths.names[-1])} states an overlap between "
            f"{shown(origin)} and {shown(target)}; {MAKE_BLUNT}"
        )

    def _take_walk(self, kind: str, fields: list[bytes]) -> None:
        if len(fields) < _WALK_FIELDS - self.ends_in_newline:
            raise ValueError(
                f"a {kind} line needs a sample, haplotype, contig, start, end and walk, "
                f"and this one has {counted(len(fields) - 1, 'field')}"
            )
        self.line_counts[kind] += 1
        start, end = _coordinate(fields[4]), _coordinate(fields[5])
        name = b"#".join(fields[1:4]) + (b"[%d]" % start if start else b"")
        text = fields[6] if len(fields) > 6 else b""
        if self.paths.offer(name, text in _ABSENT, sample=fields[1]):
            self.walks.add(self.scanner.read_walk, text)
            self._note_path(UNSTATED if start is None or end is None else max(end - start, 0))

    def _note_path(self, stated_length: int) -> None:
        new_walks = len(self.walks.starts) - 1 - len(self.walk_paths)
        self.walk_paths += [len(self.path_lines)] * new_walks
        self.path_lines.append(self.scanner.line)
        self.stated_lengths.append(stated_length)

    def _take_rule(self, fields: list[bytes]) -> None:
        if len(fields) < 3 or not fields[1] or not fields[2]:
            raise ValueError("a Q line needs a name and a walk")
        self.rule_symbols.append(self.scanner.symbol_of(fields[1]))
        self.rule_lines.append(self.scanner.line)
        self.rules.add(self.scanner.read_walk, fields[2])


def _coordinate(text: bytes) -> int | None:
    if text == b"*":
        return None
    if not text.isdigit() or len(text) > _MAX_DIGITS:
        raise ValueError(f"expected a number or * as the walk's start and end, found {shown(text)}")
    return int(text)
