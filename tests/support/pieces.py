"""Stand-ins that let a test choose where a file is cut, without the cost of files and threads."""

from wheelermap_cli.files.stream import ready


class InPieces:
    """A source whose pieces all have one size."""

    name = "reads"

    def __init__(self, text, size):
        self._texts = [text[start : start + size] for start in range(0, len(text), size)]

    def share_reading(self, _):
        pass

    def pieces(self, _):
        return map(ready, self._texts)


class AsIfThreads:
    """Workers that do everything ahead of time, on this thread."""

    def __init__(self, threads):
        self.threads = threads

    def map(self, work, items):
        return iter([work(item) for item in items])
