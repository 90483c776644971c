"""From reads to seeds, and from seeds to tags."""
