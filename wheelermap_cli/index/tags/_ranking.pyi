from typing import final

from wheelermap_cli.index.arrays.checked import Arrays
from wheelermap_cli.index.tags._listing import Listing

@final
class Ranking:
    def __init__(self, arrays: Arrays, listing: Listing) -> None: ...
