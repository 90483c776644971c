# Only other kernels call this one, through _search.pxd.
