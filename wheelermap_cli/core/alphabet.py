"""The codes of the letters: A, C, G and T are 0 to 3, so a complement is 3 minus the code."""

import numpy as np
from numpy.typing import NDArray

LETTERS = b"ACGTN"
OTHER = 4  # every letter that matches nothing


def _code_table() -> NDArray[np.uint8]:
    table = np.full(256, OTHER, np.uint8)
    for code, spellings in enumerate([b"Aa", b"Cc", b"Gg", b"TtUu"]):
        table[list(spellings)] = code
    return table


LETTER_CODES = _code_table()  # for reads and graphs alike
