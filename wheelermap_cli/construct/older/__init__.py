"""Converts the indexes that earlier releases wrote."""
