"""The files in which shards that are queried apart leave their results, and their merging."""
