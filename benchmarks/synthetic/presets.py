"""The sizes of the standard workloads and their read sets."""

from typing import NamedTuple


class Preset(NamedTuple):
    haplotype_length: int
    haplotypes: int
    short_reads: int
    rough: bool = False  # the same haplotypes and reads, in a graph with unaligned stretches
    chromosomes: int = 1  # the genome is cut into so many components, which share its repeats


class ReadSet(NamedTuple):
    length: int
    error_rate: float
    per_hundred_short_reads: int
    foreign: bool = False  # cut from random DNA, not from a relative of the haplotypes


class Platform(NamedTuple):
    """A sequencer, for reads whose true place is known."""

    length: int
    substitution_rate: float
    indel_rate: float
    qualities: bytes  # drawn with equal chances
    per_thousand_short_reads: int
    paired: bool = False


PRESETS = {
    "tiny": Preset(100_000, 12, 5_000),
    "small": Preset(1_000_000, 30, 200_000),
    "medium": Preset(4_000_000, 90, 1_000_000),
    "deep": Preset(400_000, 900, 1_000_000),
    "large": Preset(16_000_000, 90, 1_000_000),
    "chr19": Preset(56_000_000, 90, 1_000_000),
    "medium-rough": Preset(4_000_000, 90, 1_000_000, rough=True),
    "chr19-rough": Preset(56_000_000, 90, 1_000_000, rough=True),
    "genome": Preset(14_400_000, 30, 400_000, chromosomes=24),
}

READ_SETS = {
    "short": ReadSet(150, 0.005, 100),
    "long": ReadSet(15_000, 0.002, 1),
    "noisy": ReadSet(5_000, 0.05, 1),
    "foreign": ReadSet(150, 0, 20, foreign=True),
}

PLATFORMS = {
    "pairs": Platform(150, 0.005, 0.0002, b"FFFFFFFFFFFFFFFF:::,", 100, paired=True),
    "hifi": Platform(15_000, 0.0005, 0.0015, bytes(range(43, 83)), 1),
    "ont": Platform(5_000, 0.02, 0.03, bytes(range(36, 76)), 1),
}
