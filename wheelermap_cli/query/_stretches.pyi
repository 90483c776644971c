import numpy as np

from wheelermap_cli.index._kmer_filter import KmerFilter
from wheelermap_cli.index._pattern import Pattern
from wheelermap_cli.seeds import Records

STRETCH: np.dtype[np.void]
PIECE: np.dtype[np.void]

def find_stretches(pattern: Pattern, kmers: KmerFilter, min_length: int) -> Records: ...
def cut_into_pieces(stretches: Records, size: int) -> Records: ...
