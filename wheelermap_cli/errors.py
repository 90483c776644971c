"""The errors that reach a user as one line."""


class DataError(ValueError):
    """A file is missing, malformed, damaged or of the wrong kind.

    The message is one line: the file, the line or record, the cause and any remedy.
    """


class OptionError(ValueError):
    """The options have no meaning together, or none for this input."""


def printable(text: str) -> str:
    """With escapes for what would break the line: a message may quote a damaged file."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
