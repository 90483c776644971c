"""The contigs that serve as a linear reference: which they are, their names and coordinates."""
