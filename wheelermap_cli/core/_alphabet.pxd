# For kernels, what alphabet.py is for Python: A, C, G and T are 0 to 3.

cdef enum:
    OTHER = 4  # every letter that matches nothing
