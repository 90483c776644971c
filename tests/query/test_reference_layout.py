"""Where a position of any haplotype lies on a reference."""

import random

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from mapping_cases import Mapped, random_genome, spelled, tangled_graph
from naive_map import Graph

from wheelermap_cli.query.reference.contigs import reference_contigs
from wheelermap_cli.query.reference.layout import ReferenceLayout


def places_of_path(graph, number):
    """(position, is_reverse) on path 0, for each base and again for its complement."""
    source = Mapped(graph).mapper.source
    layout = ReferenceLayout(source, reference_contigs(source.indexes, ["sample0#0"]))
    starts = source.indexes[0].paths.walk_starts
    forward = np.arange(starts[number], starts[number + 1] - 1)
    return [
        [None if contig < 0 else (at, bool(way)) for contig, at, way in zip(*found, strict=True)]
        for found in map(layout.places, (forward, 2 * starts[-1] - 2 - forward))
    ]


def plain_places(graph, number):
    def bases(path):
        sizes = [len(graph.segments[segment]) for segment, _ in path]
        return [
            ((segment, size - 1 - offset if way else offset), way)
            for (segment, way), size in zip(path, sizes, strict=True)
            for offset in range(size)
        ]

    reference = bases(graph.paths[0])
    first_pass = {base: (at, way) for at, (base, way) in reversed(list(enumerate(reference)))}
    own = [
        (first_pass[base][0], first_pass[base][1] != way) if base in first_pass else None
        for base, way in bases(graph.paths[number])
    ]
    shared = [at for at, place in enumerate(own) if place]

    def place(at):
        """Each neighbour on the reference suggests the base beside it. Its right side is better."""
        options = []
        for near, is_after in (
            (max((n for n in shared if n < at), default=None), False),
            (min((n for n in shared if n > at), default=None), True),
        ):
            if near is not None:
                position, way = own[near]
                on_left = way != is_after
                beside = min(max(position + (-1 if on_left else 1), 0), len(reference) - 1)
                options.append((on_left, -position if on_left else position, is_after, beside, way))
        return min(options)[3:] if options else None

    return [own[at] or place(at) for at in range(len(own))]


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_places_are_those_of_the_definition_on_both_strands(seed):
    graph = tangled_graph(random.Random(seed), 12, spacing=8)
    for number in (0, 1, 3):
        forward, backward = places_of_path(graph, number)
        assert len(forward) == len(spelled(graph, graph.paths[number]))
        assert forward == plain_places(graph, number)
        assert backward == [place and (place[0], not place[1]) for place in forward]


def test_a_long_insertion_lies_where_it_starts_and_another_component_nowhere():
    segments = [random_genome(n, size) for n, size in enumerate([50, 50, 20_000, 20_000])]
    paths = [[(segment, False) for segment in path] for path in ([0, 1], [0, 2, 1], [3])]
    assert set(places_of_path(Graph(segments, paths), 1)[0][50:20_050]) == {(50, False)}
    assert set(places_of_path(Graph(segments, paths), 2)[0]) == {None}
