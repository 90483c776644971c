"""From seeds and alignments to text, in order."""
