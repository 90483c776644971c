from typing import final

from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.query.records import Records
from wheelermap_cli.query.reference._passes import Passes

@final
class Projector:
    def __init__(self, passes: Passes) -> None: ...
    def hits(self, alignments: Alignments) -> Records: ...
