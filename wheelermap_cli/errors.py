"""The errors that reach a user as one line."""


class DataError(ValueError):
    """A file is missing, malformed, damaged or of the wrong kind.

    The message is one line: the file, the line or record, the cause and any remedy.
    """


class OptionError(ValueError):
    """The options have no meaning together, or none for this input."""
