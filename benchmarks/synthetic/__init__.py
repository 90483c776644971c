"""Synthetic genomes, graphs and reads, made and read without the library under test."""
