from wheelermap_cli.index.arrays.checked import Arrays

STEPS_PER_SAMPLE: int

class Walks:
    def __init__(self, arrays: Arrays) -> None: ...
