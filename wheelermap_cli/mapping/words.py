"""Finds the other places of a read whose own place is off the reference.

Its MEMs lead to the haplotypes that it fits best, and hide all that fit worse. Short words along
the read show those too, as a linear mapper's seeds would.
"""

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.mapping import tuning
from wheelermap_cli.mapping._exact import exact_alignments
from wheelermap_cli.mapping.records import Alignments, Mask
from wheelermap_cli.mapping.seeds import list_hits
from wheelermap_cli.query.source.source import Source


def word_matches(
    source: Source, sequences: ByteStrings, on_graph: Alignments, is_wanted: Mask
) -> Alignments:
    """An alignment for each place of the MEMs and words of the wanted reads, by read.

    It has the read's MAPQ if the read tied between places, and otherwise 0: it is not the best.
    A long read is sought only if it tied, and in a few places of its MEMs.
    """
    tied = on_graph.records.compress(on_graph.is_primary & (on_graph.records["ties"] > 0))
    is_short = np.diff(sequences.starts) <= tuning.LONGEST_SHORT_READ
    reads = np.flatnonzero(is_wanted & (is_short | np.isin(np.arange(len(is_short)), tied["read"])))
    some = ByteStrings.of(sequences[read] for read in reads.tolist())
    matches = source.matches(some, tuning.WORD, skips_ranks=True)
    mems = matches.locate(*matches.frequent_mems(1))
    of_short = is_short[reads[mems.reads]]
    counts = of_short * (mems.ends - mems.starts) // tuning.WORD
    ranks = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    starts = np.repeat(mems.starts, counts) + tuning.WORD * ranks
    words = matches.locate(starts, starts + tuning.WORD)
    is_telling = words.places <= tuning.MAX_WORD_PLACES
    quotas = np.where(of_short, tuning.MAX_PLACES, tuning.FEW_PLACES)
    hits, _ = list_hits(matches, (mems, quotas), (words, is_telling * tuning.MAX_PLACES))
    mapqs = np.zeros(len(sequences), np.int64)
    mapqs[tied["read"]] = tied["mapq"]
    hits["read"] = reads[hits["read"]]
    hits["graph_mapq"] = mapqs[hits["read"]]
    return exact_alignments(source.haplotypes, hits)
