import numpy as np

from wheelermap_cli.index.text._kmer_filter import KmerFilter
from wheelermap_cli.index.text._pattern import Pattern
from wheelermap_cli.query.records import Records

REGION: np.dtype[np.void]
PIECE: np.dtype[np.void]

def find_regions(
    pattern: Pattern, kmers: KmerFilter, min_length: int, is_for_search: bool
) -> Records: ...
def cut_into_pieces(regions: Records, size: int) -> Records: ...
