from wheelermap_cli._vector import Vector

class Interner:
    data: Vector
    starts: Vector
