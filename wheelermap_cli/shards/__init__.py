"""Partial results of shards, and their merging: see docs/clusters.md."""
