"""Graph files, as segments and paths."""
