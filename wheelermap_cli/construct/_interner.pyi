from wheelermap_cli._vector import Vector

class Interner:
    data: Vector
    starts: Vector
    def __init__(self) -> None: ...
