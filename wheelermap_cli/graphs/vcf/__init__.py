"""Makes a graph of a reference and the genotypes in VCF or BCF files."""
