"""From the runs of the tag array to what lists, counts and ranks tags."""
