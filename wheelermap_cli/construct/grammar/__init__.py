"""Compresses the phrases into the grammar, and fills the k-mer filter."""
