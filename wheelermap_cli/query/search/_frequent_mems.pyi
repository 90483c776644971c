from wheelermap_cli.index.structures import Index
from wheelermap_cli.index.text._pattern import Pattern
from wheelermap_cli.query.records import Records

def find_frequent_matches(
    index: Index, pattern: Pattern, mems: Records, min_length: int, min_occ: int
) -> Records: ...
