"""Answers from seeds: whose read this is, how deep, where on a reference, in which feature."""
