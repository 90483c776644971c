"""The other places of a read whose best place is not wanted."""

import numpy as np
from mapping_cases import Mapped, batch_of, changed, loci, random_genome

from wheelermap_cli.mapping.words import word_matches

READ, OTHER = random_genome(41, 150), random_genome(42, 150)


def places(mapped, reads, is_wanted):
    """Each match's read, segment and MAPQ."""
    sequences = batch_of(reads).sequences
    on_graph = mapped.mapper.map(sequences)
    found = word_matches(mapped.mapper.source, sequences, on_graph, np.array(is_wanted))
    segments = found.steps["handle"][found.records["first_step"]] >> 1
    return set(map(tuple, np.c_[found.records["read"], segments, found.records["mapq"]].tolist()))


def test_words_show_a_far_copy_and_a_tie_keeps_its_mapq():
    mapped = Mapped(loci(READ, changed(READ, *range(5, 110, 12)), OTHER, OTHER))
    assert places(mapped, [OTHER, READ], [False, True]) == {(1, 0, 0), (1, 1, 0)}
    assert places(mapped, [OTHER, READ], [True, False]) == {(0, 2, 3), (0, 3, 3)}
    assert places(mapped, [OTHER, READ], [False, False]) == set()
