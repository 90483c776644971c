"""Merges the indexes of a graph's shards into one."""
