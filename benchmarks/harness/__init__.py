"""What the sections share: timing whole processes, keeping indexes, judging, and tables."""
