"""Steps that are reached from a bookmark are those of the naive haplotypes."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from small_maps import cases

from wheelermap_cli.index.graph._haplotypes import Haplotypes
from wheelermap_cli.mapping._exact import exact_alignments
from wheelermap_cli.mapping.records import HIT


@given(cases(kinds=["position"], frequencies=[()]), st.randoms(use_true_random=False))
def test_steps_do_not_depend_on_those_asked_for_before(case, rng):
    index, naive = case.both()
    haplotypes = Haplotypes([index])
    bases = [at for at, letter in enumerate(naive.text) if letter != "$"]
    hits = np.zeros(300 if bases else 0, HIT)  # more than there are bookmarks
    for hit in hits:
        hit["position"], hit["start"] = rng.choice(bases), rng.randrange(5)
        room = naive.text[hit["position"] :].index("$")
        hit["end"] = hit["start"] + rng.randint(1, room)
    found = exact_alignments(haplotypes, hits)
    for hit, record in zip(hits, found.records, strict=True):
        tags = [
            f"{haplotypes.spell_step(handle)[1:].decode()}{'+-'[handle & 1]}:{letter - start}"
            for handle, start, end in found.steps[
                record["first_step"] : record["end_step"]
            ].tolist()
            for letter in range(max(start, hit["start"]), min(end, hit["end"]))
        ]
        places = range(hit["position"], hit["position"] + hit["end"] - hit["start"])
        assert tags == [naive.tags[at] for at in places]
