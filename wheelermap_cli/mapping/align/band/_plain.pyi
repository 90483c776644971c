from typing_extensions import disjoint_base

@disjoint_base
class Form:
    def __init__(self) -> None: ...
    @property
    def name(self) -> str: ...
