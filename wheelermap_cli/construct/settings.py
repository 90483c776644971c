"""The constants of construction. Tests shrink them to reach every structure on tiny inputs."""

from dataclasses import dataclass

from wheelermap_cli.index.text._leaps import LONGEST_LEAP
from wheelermap_cli.index.text._rlbwt import MAX_ROW_LENGTH


@dataclass(frozen=True)
class Tuning:
    """No answer depends on these."""

    window: int = 16  # letters of a trigger; at most 16
    spacing: int = 100  # the mean distance between triggers
    leaf_length: int = 256  # the most letters in a terminal of the SLP
    fanout: int = 8  # about how many children a rule has
    least_filter_k: int = 16  # it grows with the text
    max_row_length: int = MAX_ROW_LENGTH
    sample_rate: int = 8  # s: the positions in a window, of which one is stored
    bucket_windows: int = 1 << 18  # the least windows of positions that choose samples together
    rows_per_kmer: int = 4  # the table of k-mers is as large as this allows
    longest_leap: int = LONGEST_LEAP  # in letters; 0 leaves the table of leaps out
    # The least length of each grade of L: close together around the usual lengths of seeds.
    grade_lengths: tuple[int, ...] = (
        0, 12, 16, 19, 22, 26, 31, 38, 48, 64, 88, 120, 151, 256, 1024, 8192,
    )  # fmt: skip
    scan_block: int = 128  # entries of L; a range that holds no whole block is scanned
    few_runs: int = 8  # a tag's first runs, which need no pointers of their own
    direct_steps: int = 64  # symbols that a join compares before it turns to fingerprints
    stream_chunk: int = 1 << 16  # about how many blocks of suffixes a piece of work gives
    scratch_chunk: int = 1 << 15  # items of a column that are in memory at once; a multiple of 64
    wide: bool = False  # 64-bit suffix arrays and the widest items, whatever the size
