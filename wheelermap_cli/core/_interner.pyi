from wheelermap_cli.core._vector import Vector

class Interner:
    data: Vector
    starts: Vector
