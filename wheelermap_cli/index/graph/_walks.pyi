from wheelermap_cli.index.arrays.checked import Arrays

class Walks:
    def __init__(self, arrays: Arrays) -> None: ...
