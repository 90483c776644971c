"""GBZ files: a GBWT of the haplotypes, and the sequences of its nodes."""
