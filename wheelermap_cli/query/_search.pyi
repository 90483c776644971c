# Only other kernels call this one, through _search.pxd.
__pyx_capi__: dict[str, object]
