from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.query.records import Records

def new_seeds(
    read_starts: Integers, starts: Integers, ends: Integers, searched: Records
) -> Records: ...
