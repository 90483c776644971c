"""Cuts the text into phrases."""
