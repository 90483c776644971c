"""The runs of the tag array, and what lists, counts and ranks them."""
