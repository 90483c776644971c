from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.query.records import Records
from wheelermap_cli.query.reference._passes import Passes

__pyx_capi__: dict[str, object]

def implied_hits(passes: Passes, alignments: Alignments) -> tuple[Records, Integers]: ...
