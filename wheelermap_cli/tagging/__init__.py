"""From a graph's paths to text and tags."""
