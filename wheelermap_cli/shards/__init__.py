"""A graph in pieces: cutting it, and querying the pieces as one. See docs/clusters.md."""
