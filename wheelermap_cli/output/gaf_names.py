"""GAF joins a walk's segment names with `<` and `>`, so it cannot spell a name that holds one."""

from bisect import bisect_right

import numpy as np

from wheelermap_cli.errors import DataError
from wheelermap_cli.graphs.graph import shown
from wheelermap_cli.index.arrays.checked import Arrays

_BLOCK = 1 << 18  # stays in the cache between the passes


def check_gaf_names(arrays: Arrays, index_name: str) -> None:
    """For an index with position or node tags. Reads all names, at gigabytes a second."""
    names = arrays.plain("graph/names/data", np.uint8)
    for first in range(0, len(names), _BLOCK):
        block = names[first : first + _BLOCK]
        is_arrow = (block == ord("<")) | (block == ord(">"))
        if is_arrow.any():
            starts = arrays.packed("graph/names/starts")
            following = bisect_right(starts, first + int(is_arrow.argmax()))
            arrays.require(0 < following < len(starts), "graph/names/starts")
            name = names[starts[following - 1] : starts[following]].tobytes()
            raise DataError(
                f"{index_name}: GAF cannot spell the segment {shown(name)}, whose name holds "
                "< or >; choose another format, or rename the segment and build again"
            )
