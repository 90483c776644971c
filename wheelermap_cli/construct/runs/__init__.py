"""From the sorted suffixes, in blocks, to the runs of the BWT and of the tags."""
