"""Two mates: their distance, and the search for one near the other."""
