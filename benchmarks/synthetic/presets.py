"""The sizes of the standard workloads and their read sets."""

from typing import NamedTuple


class Preset(NamedTuple):
    haplotype_length: int
    haplotypes: int
    short_reads: int


class ReadSet(NamedTuple):
    length: int
    error_rate: float
    per_hundred_short_reads: int
    foreign: bool = False  # cut from random DNA, not from a relative of the haplotypes


PRESETS = {
    "tiny": Preset(100_000, 12, 5_000),
    "small": Preset(1_000_000, 30, 200_000),
    "medium": Preset(4_000_000, 90, 1_000_000),
    "deep": Preset(400_000, 900, 1_000_000),
    "large": Preset(16_000_000, 90, 1_000_000),
    "chr19": Preset(56_000_000, 90, 1_000_000),
}

READ_SETS = {
    "short": ReadSet(150, 0.005, 100),
    "long": ReadSet(15_000, 0.002, 1),
    "noisy": ReadSet(5_000, 0.05, 1),
    "foreign": ReadSet(150, 0, 20, foreign=True),
}
