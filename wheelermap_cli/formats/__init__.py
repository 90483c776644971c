"""The files of the outside world: graphs, reads and results."""
