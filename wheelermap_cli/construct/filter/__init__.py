"""Fills the filter of k-mers from the grammar."""
