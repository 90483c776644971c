"""Reads in any format, as batches."""
