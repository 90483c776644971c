"""One index, or all the shards of a graph, as one source of seeds and haplotypes."""
