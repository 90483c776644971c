"""GFA 1 files."""
