"""Bytes in and out: sources, compression, what a file seems to be, and safe publishing."""
