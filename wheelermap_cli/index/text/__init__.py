"""What finds and compares letters: the BWT, the grammar and the k-mer filter."""
