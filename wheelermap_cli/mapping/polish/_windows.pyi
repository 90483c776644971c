from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.query.records import Records

def doubtful_windows(
    sequences: ByteStrings, alignments: Alignments, min_length: int, for_reference: bool
) -> Records: ...
