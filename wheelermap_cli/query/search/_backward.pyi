# Only other kernels call this one, through _backward.pxd.
__pyx_capi__: dict[str, object]
