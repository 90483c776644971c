from wheelermap_cli.index.graph._haplotypes cimport Haplotypes  # no-cython-lint
