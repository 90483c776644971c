"""The command line: each module parses options and calls the library."""
