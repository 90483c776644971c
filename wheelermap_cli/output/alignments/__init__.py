"""Alignments as GAF, SAM, BAM or Python objects, and the summary of a run of `map`."""
