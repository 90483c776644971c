LIMIT_NAMES: tuple[str | None, ...]

__pyx_capi__: dict[str, object]

class Contest: ...
