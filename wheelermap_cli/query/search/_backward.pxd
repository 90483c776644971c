from libc.stdint cimport int64_t

from wheelermap_cli.index.text._kmer_table cimport KmerTable
from wheelermap_cli.index.text._pattern cimport Pattern
from wheelermap_cli.index.text._rlbwt cimport Place, Rlbwt


cdef struct Search:
    int64_t letter  # the first to be matched
    int64_t stride  # -1; or +1 to match the reverse complement, where both strands are indexed
    int64_t wanted  # letters, at least one
    int64_t matched  # the answer: how many of them occur often enough
    int64_t skipped  # of those, how many the table of k-mers gave
    Place top  # the first and last suffix that start with them, if all were matched
    Place bottom


cdef void search(
    Rlbwt bwt, KmerTable table, Pattern pattern, Search* jobs, int64_t count, int64_t min_occ
) noexcept nogil
