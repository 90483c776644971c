"""Reads a GFA: resolves the names that its lines use, and checks what only the whole file shows."""

from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.progress import log
from wheelermap_cli.core.wording import counted, shown, warn
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.source import Source
from wheelermap_cli.graphs._steps import first_crossing, first_visits, renumber, walk_lengths
from wheelermap_cli.graphs.gfa._rules import Grammar
from wheelermap_cli.graphs.gfa.lines import CUT, MAKE_BLUNT, UNSTATED, GfaLines
from wheelermap_cli.graphs.graph import Graph, PathList, Segments, keep_visited, select_names

MAX_RULE_NESTING = 10_000
MAX_EXPANDED_WALK = 2**28
MAX_EXPANDED_STEPS = 2**32


def read_gfa(source: Source, paths: PathList) -> Graph:
    lines = GfaLines(source, paths)
    scanner = lines.scanner
    if scanner.unknown_lines and not (scanner.segment_symbols.size or lines.path_lines):
        raise DataError(
            f"{source.name}: has no GFA lines, and is no GBZ, odgi or FASTA file either"
        )
    paths.close()
    graph = _Resolver(source.name, lines).resolve()
    kinds = [f"{count:,} from {kind} lines" for kind, count in lines.line_counts.items() if count]
    total = sum(lines.line_counts.values())
    log.info(f"{source.name}: {counted(total, 'path')}: {', '.join(kinds)}")
    if scanner.unknown_lines:
        log.info(
            f"{source.name}: passed over {counted(scanner.unknown_lines, 'line')} of other types"
        )
    return graph


class _Resolver:
    def __init__(self, file: str, lines: GfaLines) -> None:
        self._file = file
        self._lines = lines
        self._scanner = lines.scanner
        self._symbols = lines.symbols
        self._steps, self._walk_starts = lines.walks.arrays()

    def resolve(self) -> Graph:
        self._check_definitions()
        if self._lines.rule_symbols:
            self._expand_rules()
        symbols = self._scanner.segment_symbols.array()
        segment_of = self._number_symbols(symbols)
        starts = self._scanner.segment_starts.array()
        self._check_steps(segment_of, np.diff(starts))
        self._check_overlaps()
        renumber(self._steps, segment_of)
        self._check_stated_lengths(starts)
        segments = Segments(
            self._scanner.bases.array(), starts, select_names(self._symbols, symbols)
        )
        return Graph(
            keep_visited(segments, self._steps),
            self._steps,
            self._walk_starts,
            np.array(self._lines.walk_paths, np.int64),
            self._lines.paths.names,
            self._lines.paths.samples,
            walk_gaps=self._lines.jumps.gaps(len(self._lines.walk_paths)),
        )

    def _number_symbols(self, chosen: NDArray[np.int64]) -> NDArray[np.int64]:
        """Each symbol's place among the chosen, or -1."""
        numbers = np.full(len(self._symbols), -1, np.int64)
        numbers[chosen] = np.arange(len(chosen))
        return numbers

    def _check_definitions(self) -> None:
        rule_symbols = np.array(self._lines.rule_symbols, np.int64)
        symbols = np.concatenate([self._scanner.segment_symbols.array(), rule_symbols])
        repeated = np.flatnonzero(np.bincount(symbols) > 1)
        if len(repeated):
            lines = np.concatenate([self._scanner.segment_lines.array(), self._lines.rule_lines])
            first, second = np.sort(lines[symbols == repeated[0]].astype(np.int64))[:2]
            kind = "rule" if repeated[0] in rule_symbols else "segment"
            name = self._name(repeated[0])
            self._fail(second, f"{kind} {name} is defined twice, first on line {first}")

    def _expand_rules(self) -> None:
        lines = self._lines
        rule_of = self._number_symbols(np.array(lines.rule_symbols, np.int64))
        try:
            grammar = Grammar(rule_of, *lines.rules.arrays(), MAX_RULE_NESTING)
        except ValueError as fault:
            cause, rule = fault.args
            self._fail(
                lines.rule_lines[rule], f"rule {self._name(lines.rule_symbols[rule])} {cause}"
            )
        counts = grammar.expanded_counts(self._steps, self._walk_starts)
        if counts.max() > MAX_EXPANDED_WALK:
            cause = f"expands to more than {MAX_EXPANDED_WALK:,} steps, the limit for one path"
            self._fail_at_walk(int(counts.argmax()), cause)
        ends = np.cumsum(counts)
        if ends[-1] > MAX_EXPANDED_STEPS:
            cause = f"expands the graph to more than {MAX_EXPANDED_STEPS:,} steps, the limit"
            walk = int(np.argmax(ends > MAX_EXPANDED_STEPS))
            self._fail_at_walk(walk, f"{cause}; take some paths at a time with --include")
        self._steps = grammar.expand(self._steps, int(ends[-1]))
        self._walk_starts = np.insert(ends, 0, 0)

    def _check_steps(self, segment_of: NDArray[np.int64], lengths: NDArray[np.int64]) -> None:
        visits = first_visits(self._steps, len(self._symbols))
        has_bases = np.append(lengths > 0, False)[segment_of]
        faulty = visits[(visits >= 0) & ~has_bases]
        if len(faulty):
            step = int(faulty.min())
            symbol = self._steps[step] >> 1
            why = "which is not defined" if segment_of[symbol] < 0 else "whose sequence is *"
            self._fail_at_step(step, f"steps on segment {self._name(symbol)}, {why}")

    def _check_overlaps(self) -> None:
        origins, targets, lines = (
            self._scanner.overlapping.array().astype(np.uint64).reshape(-1, 3).T
        )
        if not len(lines):
            return
        links = np.concatenate([origins << 32 | targets, (targets ^ 1) << 32 | (origins ^ 1)])
        step = first_crossing(self._steps, self._walk_starts, np.sort(links))
        if step >= 0:
            origin, target = self._steps[step : step + 2].tolist()
            line = np.tile(lines, 2)[links == origin << 32 | target].min()
            self._fail_at_step(
                step,
                f"crosses the link from {self._name(origin >> 1)} to {self._name(target >> 1)} "
                f"(line {line}), which has an overlap; {MAKE_BLUNT}",
            )

    def _check_stated_lengths(self, segment_starts: NDArray[np.int64]) -> None:
        lines = self._lines
        stated = np.array(lines.stated_lengths, np.int64)
        first_walks = np.searchsorted(lines.walk_paths, np.arange(len(stated) + 1))
        found = walk_lengths(self._steps, self._walk_starts[first_walks], segment_starts)
        wrong = np.flatnonzero((stated != UNSTATED) & (stated != found))
        if not len(wrong):
            return
        # A circular path has an overlap per step, which looks like old vg's length per step.
        overlapping = wrong[np.isin(wrong, lines.paths_with_entry_per_step)]
        path = int(overlapping[0] if len(overlapping) else wrong[0])
        if len(overlapping):
            self._fail_at_walk(
                int(first_walks[path]),
                f"states overlaps: its last column adds up to {stated[path]:,}, not to the "
                f"{counted(found[path], 'base')} of its steps; {MAKE_BLUNT}, or put * there "
                "if nothing overlaps",
            )
        cause = f"spells {counted(found[path], 'base')}, but its start and end say {stated[path]:,}"
        # A writer that gets the numbers wrong does so on earlier lines too, and ends its last line.
        if lines.path_lines[path] == self._scanner.line and not lines.ends_in_newline:
            self._fail_at_walk(int(first_walks[path]), f"{cause}; {CUT}")
        first = f"line {lines.path_lines[path]}: path {shown(lines.paths.names[path])} {cause}"
        warn(self._file, first, len(wrong))

    def _name(self, symbol: int) -> str:
        return shown(self._symbols[int(symbol)])

    def _fail_at_step(self, step: int, cause: str) -> NoReturn:
        self._fail_at_walk(int(np.searchsorted(self._walk_starts, step, "right")) - 1, cause)

    def _fail_at_walk(self, walk: int, cause: str) -> NoReturn:
        path = self._lines.walk_paths[walk]
        name = shown(self._lines.paths.names[path])
        self._fail(self._lines.path_lines[path], f"path {name} {cause}")

    def _fail(self, line: int, cause: str) -> NoReturn:
        raise DataError(f"{self._file}: line {line}: {cause}")
