"""Brings the steps and letters around the next hits into the cache.

To reach one hit's haplotype takes a few misses, each waiting for the one before. Those of several
hits overlap, which is worth descending the grammars twice.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.index.arrays._layers cimport GAP, Cursor
from wheelermap_cli.index.graph._haplotypes cimport SHARD_SHIFT, Haplotypes, Shard, within_shard
from wheelermap_cli.index.graph._walks cimport Walks
from wheelermap_cli.index.text._slp cimport Slp, prefetch_leaf
from wheelermap_cli.mapping._records cimport Hit

from wheelermap_cli.mapping import tuning

cdef int64_t CACHED_LETTERS = tuning.CACHED_LETTERS


cdef enum:
    LANES = 32


cdef int64_t look_ahead(Haplotypes haplotypes, const Hit* hits, int64_t count) noexcept nogil:
    """For the first few of `count` hits, which lie in one shard. Returns how many that is."""
    cdef int64_t number = hits.position >> SHARD_SHIFT, size = 0, cut = 0, lane, position
    cdef const Shard* shard = &haplotypes.shards[number]
    cdef Cursor[LANES] cursors
    cdef int64_t[LANES] starts, ends
    while size < min(count, LANES) and hits[size].position >> SHARD_SHIFT == number:
        position = within_shard(hits[size].position)
        starts[size] = min(position, 2 * shard.strand_length - 2 - position)
        if hits[size].start:  # the letters before it will be aligned
            ends[cut], cut = position - 1, cut + 1
        size += 1
    if size == 1 or not shard.slp or (<Slp>shard.slp).last_letter < CACHED_LETTERS:
        return size
    (<Walks>shard.walks).grammar.seek(cursors, starts, size)
    (<Slp>shard.slp).grammar.seek(cursors, ends, cut)
    for lane in range(cut):
        if cursors[lane].symbol != GAP:
            prefetch_leaf(<Slp>shard.slp, cursors[lane].symbol + ends[lane] - cursors[lane].start)
    return size
