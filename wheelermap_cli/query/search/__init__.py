"""Finds where the substrings of reads occur: regions, the trail, MEMs and backward search."""
