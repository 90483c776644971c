"""The read-only structures of an index, one per module."""
