"""What every layer uses: the alphabet, byte strings, threads, progress and small kernels."""
