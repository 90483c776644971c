"""From the graph to the paths of a reference sample."""
