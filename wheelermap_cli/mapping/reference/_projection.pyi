from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.query.records import Records
from wheelermap_cli.query.reference._passes import Passes

__pyx_capi__: dict[str, object]

def implied_hits(passes: Passes, sequences: ByteStrings, alignments: Alignments) -> Records: ...
