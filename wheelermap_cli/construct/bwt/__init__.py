"""From the runs of the BWT to the move table and its samples."""
