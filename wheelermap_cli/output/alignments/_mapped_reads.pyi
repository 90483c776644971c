from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.reads.batch import ReadBatch

class MappedReads:
    def __init__(self, batch: ReadBatch, alignments: Alignments, paired: bool) -> None: ...
