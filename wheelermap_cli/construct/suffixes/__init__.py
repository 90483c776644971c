"""Sorts the text's suffixes, and finds their runs."""
