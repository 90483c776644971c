"""The lengths of the fragments whose two ends were read."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

MAX_FRAGMENT = 20_000
LEAST_PAIRS = 20  # to learn from

_PAIRED_ODDS = 1e6  # of mates at the commonest distance, against mates that lie anywhere
_TAIL = 8  # degrees of freedom: real libraries have longer tails than a normal distribution
_REACH = 6  # standard deviations
_QUARTILES_APART = 1.349  # standard deviations


@dataclass(frozen=True)
class FragmentModel:
    """The defaults are wide enough to learn any short-read library from."""

    mean: float = 500
    sd: float = 300
    pairs: int = 0  # that it was learnt from

    @classmethod
    def learnt_from(cls, lengths: NDArray[np.int64]) -> Self:
        """By quartiles, which a few chimeras do not move."""
        if len(lengths) < LEAST_PAIRS:
            return cls()
        low, median, high = np.sort(lengths)[np.arange(1, 4) * len(lengths) // 4].tolist()
        spread = max((high - low) / _QUARTILES_APART, median / 20)
        return cls(median, round(spread, 1), len(lengths))

    def support(self) -> NDArray[np.float64]:
        """For each length of a proper pair, how much likelier it is than mates that lie apart."""
        longest = min(int(self.mean + _REACH * self.sd) + 1, MAX_FRAGMENT)
        deviations = (np.arange(longest + 1) - self.mean) / self.sd
        odds: NDArray[np.float64] = _PAIRED_ODDS * (1 + deviations**2 / _TAIL) ** (-(_TAIL + 1) / 2)
        odds[0] = 0
        return odds
