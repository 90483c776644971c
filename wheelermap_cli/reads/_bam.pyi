from wheelermap_cli.reads._parser import Parser

def guess_bam_start(text: bytes | memoryview) -> int: ...

class BamParser(Parser):
    @property
    def incomplete(self) -> int: ...
