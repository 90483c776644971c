"""What each allele of a VCF record does to the reference.

Places are counted in *slots*: slot 2p lies before base p and can take an insertion, and slot 2p + 1
is the base. Every allele thus covers at least one slot, and a cut can lie before or after it.
"""

import re
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from wheelermap_cli.core.wording import shown

_NO_SEQUENCE = (b"*", b".", b"<*>", b"<NON_REF>")  # deleted by another record, or a placeholder
_STRUCTURAL = re.compile(rb"<(DEL|INV)(?::[^>]*)?>", re.IGNORECASE)
_SYMBOLIC = re.compile(rb"<.+>|.*[\[\]].*|\.[A-Z]+|[A-Z]+\.")
_END = re.compile(rb"(?:^|;)END=(\d{1,18})(?:;|$)")
_LENGTHS = re.compile(rb"(?:^|;)SVLEN=([^;]*)")


class Effect(IntEnum):
    """As in `_tables.pxd`."""

    NONE = 0
    REPLACES = 1
    INVERTS = 2
    HIDES = 3


class Allele(NamedTuple):
    effect: Effect
    start: int = 0  # of the slots that it changes
    end: int = 0
    bases: bytes = b""
    ref_start: int = 0  # of its REF, in bases
    ref_end: int = 0
    is_anchored: bool = False  # an indel whose first base only says where it is
    lengthens: bool = False

    def within(self, first: int, last: int) -> "Allele":
        """Its part in these slots. Bases that have no one place there are left out."""
        if first <= self.start and self.end <= last:
            return self
        start, end = max(self.start, first), min(self.end, last)
        if start >= end or (self.end - self.start > 1 and start // 2 == end // 2):
            return NO_EFFECT
        keeps_length = len(self.bases) == self.end // 2 - self.start // 2
        bases = self.bases[start // 2 - self.start // 2 : end // 2 - self.start // 2]
        effect = Effect.REPLACES if self.effect == Effect.INVERTS else self.effect
        return self._replace(effect=effect, start=start, end=end, bases=bases * keeps_length)


ALLELE = np.dtype([(field, "i8") for field in Allele._fields])  # with a number for the bases
NO_EFFECT = Allele(Effect.NONE)
LEFT_OUT = Allele(Effect.NONE, ref_start=-1)  # a symbolic allele that does not say what it spells


def alleles_of(position: int, ref: bytes, alts: list[bytes], info: bytes) -> list[Allele]:
    """First what a missing call hides, and then each of `alts`. Raises ValueError."""
    alleles = [
        _spelled(position, ref, alt)
        if alt.isalpha()
        else _symbolic(position, ref, alt, number, info)
        for number, alt in enumerate(alts)
    ]
    if changing := [allele for allele in alleles if allele.effect]:
        start, end = min(one.start for one in changing), max(one.end for one in changing)
    else:  # a gVCF's block, for one
        stated = _END.search(info)
        start, end = 2 * position + 1, 2 * max(position + len(ref), int(stated[1]) if stated else 0)
    return [Allele(Effect.HIDES, start, end, ref_start=position), *alleles]


def _spelled(position: int, ref: bytes, alt: bytes) -> Allele:
    """Without the bases that it shares with REF. An indel stays as far left as its anchor."""
    if ref == alt:
        return NO_EFFECT
    anchor = int(ref[0] == alt[0])
    old, new = ref[anchor:], alt[anchor:]
    start = position + anchor
    if old and new and len(ref) + len(alt) > 2:
        tail = _shared(old[::-1], new[::-1])
        old, new = old[: len(old) - tail], new[: len(new) - tail]
        head = _shared(old, new)
        old, new, start = old[head:], new[head:], start + head
    slots = (2 * start + 1, 2 * (start + len(old))) if old else (2 * start, 2 * start + 1)
    is_anchored = bool(anchor) and not (old and new)
    span = position, position + len(ref)
    return Allele(Effect.REPLACES, *slots, new, *span, is_anchored, len(alt) > len(ref))


def _shared(one: bytes, other: bytes) -> int:
    """The length of their common prefix."""
    pairs = enumerate(zip(one, other, strict=False))
    return next((at for at, (a, b) in pairs if a != b), min(len(one), len(other)))


def _symbolic(position: int, ref: bytes, alt: bytes, number: int, info: bytes) -> Allele:
    if alt in _NO_SEQUENCE:
        return NO_EFFECT
    if not _SYMBOLIC.fullmatch(alt):
        raise ValueError(f"expected bases or a symbolic allele as ALT, found {shown(alt)}")
    kind = _STRUCTURAL.fullmatch(alt)
    end = _structural_end(position, ref, number, info)
    if not kind or end <= position + 1:
        return LEFT_OUT
    effect = Effect.REPLACES if kind[1] == b"DEL" else Effect.INVERTS
    return Allele(effect, 2 * position + 3, 2 * end, b"", position, end, is_anchored=True)


def _structural_end(position: int, ref: bytes, number: int, info: bytes) -> int:
    """The event starts after the base at `position`. Of several, END is only the longest's."""
    lengths = found[1].split(b",") if (found := _LENGTHS.search(info)) else []
    length = lengths[number].lstrip(b"-+")[:18] if number < len(lengths) else b""
    stated = _END.search(info)
    if stated and not (len(lengths) > 1 and length.isdigit()):
        return int(stated[1])
    return position + (1 + int(length) if length.isdigit() else len(ref))
