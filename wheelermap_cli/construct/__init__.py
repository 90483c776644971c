"""From text and tags to the arrays of an index."""
