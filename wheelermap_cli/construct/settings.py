"""The constants of construction. Tests shrink them to reach every structure on tiny inputs."""

from dataclasses import dataclass

from wheelermap_cli.index.text._rlbwt import MAX_ROW_LENGTH


@dataclass(frozen=True)
class Tuning:
    """No answer depends on these."""

    window: int = 16  # letters of a trigger; at most 16
    spacing: int = 100  # the mean distance between triggers
    leaf_length: int = 32  # letters in a terminal of the SLP; at most 32
    min_pair_count: int = 4  # a rule takes the room of about four top-level symbols
    fingerprint_length: int = 256  # shorter rules are compared letter by letter
    max_row_length: int = MAX_ROW_LENGTH
    scan_block: int = 128  # entries of L; a range that holds no whole block is scanned
    few_runs: int = 8  # a tag with no more runs than this needs no pointers from its leaves
    stream_chunk: int = 1 << 16  # suffixes of the dictionary per piece of work
    wide: bool = False  # 64-bit suffix arrays and the widest items, whatever the size
