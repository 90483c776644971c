"""Exact read seeding on pangenomes with a Wheeler map."""

__version__ = "0.1.0"
