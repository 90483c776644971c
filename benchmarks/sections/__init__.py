"""The sections of a run: each times some commands and prints its tables."""
