"""A genome and its variants as a chain of bubbles, and that chain as a GFA file."""

from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum
from itertools import compress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from synthetic.dna import Letters, other_letters, reverse_complement
from synthetic.variants import Kind, Variants

LONGEST_SEGMENT = 1_024  # as in Minigraph-Cactus graphs
# Real graphs leave satellites unaligned. This share gives as many tag runs per base as
# chromosome 19 has in the HPRC v1.1 graph.
UNALIGNED_LENGTH, UNALIGNED_SPACING = 20_000, 1_000_000


class Role(IntEnum):
    """How a segment's variant decides who walks it."""

    SHARED = 0
    ANCESTRAL = 1  # those without the variant
    DERIVED = 2  # those with it
    INVERTIBLE = 3  # everyone, but in reverse with the variant


class BubbleChain:
    """Segments in an order that every haplotype follows, so that a walk is a mask over them."""

    def __init__(self, rng: np.random.Generator, genome: Letters, variants: Variants) -> None:
        self._carriers = variants.carriers
        self._segments: list[bytes] = []
        roles, owners = [], []
        for bases, role, variant in _alleles(rng, genome, variants):
            pieces = _chopped(bases)
            self._segments += pieces
            roles += [role] * len(pieces)
            owners += [variant] * len(pieces)
        self._roles, self._owners = np.array(roles), np.array(owners)
        self._lengths = np.array([len(segment) for segment in self._segments])
        self._private_segments: list[bytes] = []  # numbered after those of the chain
        # Per haplotype: the segments that it avoids, and the private ones that it takes instead.
        self._detours: dict[int, list[tuple[slice, range]]] = defaultdict(list)

    def spell(self, haplotype: int, part: slice = slice(None)) -> bytes:
        visited, inverted = self._masks(haplotype, part)
        pieces = self._segments[part]
        for segment in np.flatnonzero(inverted):
            pieces[segment] = reverse_complement(pieces[segment])
        return b"".join(compress(pieces, visited.tolist()))

    def leave_stretches_unaligned(self, haplotypes: int) -> None:
        """Give each haplotype segments of its own at regular places. Its bases stay the same."""
        ends = np.cumsum(self._lengths * (self._roles != Role.DERIVED))
        spacing = min(UNALIGNED_SPACING, ends[-1])
        length = spacing * UNALIGNED_LENGTH // UNALIGNED_SPACING
        for start in range(spacing // 2, ends[-1] - length, spacing):
            part = slice(*np.searchsorted(ends, [start, start + length]))
            for haplotype in range(haplotypes):
                pieces = _chopped(self.spell(haplotype, part))
                first = len(self._segments) + len(self._private_segments)
                self._private_segments += pieces
                self._detours[haplotype].append((part, range(first, first + len(pieces))))

    def places_on(self, reference: int, haplotype: int) -> NDArray[np.int32]:
        """Return where each base of a haplotype lies on another; an insertion lies at one point."""
        on_reference, inverted_there = self._masks(reference)
        visited, inverted = self._masks(haplotype)
        lengths_there = self._lengths * on_reference
        backwards = inverted != inverted_there
        firsts = np.cumsum(lengths_there) - np.where(backwards, 1, lengths_there)
        directions = np.where(backwards, -1, on_reference)[visited]
        lengths = self._lengths[visited]
        origins = firsts[visited] - directions * (np.cumsum(lengths) - lengths)
        places = np.arange(lengths.sum(), dtype=np.int32)
        places *= np.repeat(directions.astype(np.int8), lengths)
        return places + np.repeat(origins.astype(np.int32), lengths)

    def write_gfa(self, path: Path, haplotypes: int, chromosomes: int = 1) -> None:
        """Write the first haplotypes as W lines, with only the segments and links they use."""
        segments = self._segments + self._private_segments
        lengths = np.array([len(segment) for segment in segments])
        names = [b"%d" % number for number in range(1, len(lengths) + 1)]
        steps = np.array([arrow + name for name in names for arrow in (b">", b"<")], object)
        sides = [name + sign for name in names for sign in (b"\t+", b"\t-")]
        used = np.zeros(len(names), bool)
        links = np.empty(0, np.int64)
        for _, walk in self._named_walks(haplotypes, chromosomes):
            used[walk // 2] = True
            links = _merged(links, walk[:-1] * len(sides) + walk[1:])

        with path.open("wb") as out:
            out.write(b"H\tVN:Z:1.1\n")
            for segment in compress(zip(names, segments, strict=True), used):
                out.write(b"S\t%s\t%s\n" % segment)
            for source, target in zip(*np.divmod(links, len(sides)), strict=True):
                out.write(b"L\t%s\t%s\t0M\n" % (sides[source], sides[target]))
            for path_name, walk in self._named_walks(haplotypes, chromosomes):
                name = path_name.replace(b"#", b"\t")
                length = lengths[walk // 2].sum()
                out.write(b"W\t%s\t0\t%d\t%s\n" % (name, length, b"".join(steps[walk].tolist())))

    def _named_walks(
        self, haplotypes: int, chromosomes: int
    ) -> Iterator[tuple[bytes, NDArray[np.int64]]]:
        """Each chromosome starts with a segment that every haplotype has."""
        shared = np.flatnonzero(self._roles == Role.SHARED)
        cuts = 2 * shared[np.arange(1, chromosomes) * len(shared) // chromosomes]
        for haplotype in range(haplotypes):
            walk = self._walk(haplotype)
            for number, part in enumerate(np.split(walk, np.searchsorted(walk, cuts)), 1):
                yield haplotype_name(haplotype) + b"%d" % number * (chromosomes > 1), part

    def _masks(
        self, haplotype: int, part: slice = slice(None)
    ) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Return which segments the haplotype visits, and which of them in reverse."""
        carried, roles = self._carriers[:, haplotype][self._owners[part]], self._roles[part]
        visited = roles != np.where(carried, Role.ANCESTRAL, Role.DERIVED)
        return visited, carried & (roles == Role.INVERTIBLE)

    def _walk(self, haplotype: int) -> NDArray[np.int64]:
        """Return the steps, each twice its segment's index, plus one if it is reversed."""
        visited, inverted = self._masks(haplotype)
        steps = 2 * np.flatnonzero(visited) + inverted[visited]
        pieces, done = [], 0
        for avoided, private in self._detours[haplotype]:
            start, end = np.searchsorted(steps, [2 * avoided.start, 2 * avoided.stop])
            pieces += steps[done:start], 2 * np.arange(private.start, private.stop)
            done = end
        return np.concatenate([*pieces, steps[done:]])


def _chopped(bases: bytes) -> list[bytes]:
    return [bases[at : at + LONGEST_SEGMENT] for at in range(0, len(bases), LONGEST_SEGMENT)]


def haplotype_name(haplotype: int) -> bytes:
    sample, copy = divmod(haplotype, 2)
    return b"s%d#%d#chr" % (sample, copy + 1)


def _merged(first: NDArray[np.int64], second: NDArray[np.int64]) -> NDArray[np.int64]:
    """Return the union of two sorted arrays; the stable sort merges them, unlike np.union1d."""
    both = np.sort(np.concatenate([first, second]), kind="stable")
    return np.compress(np.diff(both, prepend=-1) != 0, both)


def _alleles(
    rng: np.random.Generator, genome: Letters, variants: Variants
) -> Iterator[tuple[bytes, Role, int]]:
    """Yield the stretches of the chain: their bases, their role and their variant."""
    bases = genome.tobytes()
    substitutes = other_letters(rng, genome[variants.starts]).tobytes()
    table = np.column_stack([variants.starts, variants.ends, variants.sizes, variants.kinds])
    previous_end = 0
    for variant, (start, end, size, kind) in enumerate(table.tolist()):
        yield bases[previous_end:start], Role.SHARED, variant
        yield (
            bases[start:end],
            Role.INVERTIBLE if kind == Kind.INVERSION else Role.ANCESTRAL,
            variant,
        )
        if kind == Kind.SNP:
            yield substitutes[variant : variant + 1], Role.DERIVED, variant
        elif kind == Kind.DUPLICATION:
            yield bases[start - size : start], Role.DERIVED, variant
        previous_end = end
    yield bases[previous_end:], Role.SHARED, 0
