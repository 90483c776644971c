"""From seeds to alignments: see docs/mapping.md."""
