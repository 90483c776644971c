"""The lengths of the fragments whose two ends were read."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.mapping import tuning

_QUARTILES_APART = 1.349  # standard deviations


@dataclass(frozen=True)
class FragmentModel:
    """The defaults are wide enough to learn any short-read library from."""

    mean: float = tuning.FRAGMENT_MEAN
    sd: float = tuning.FRAGMENT_SD
    pairs: int = 0  # that it was learnt from

    @classmethod
    def learnt_from(cls, lengths: NDArray[np.int64]) -> Self:
        """By quartiles, which a few chimeras do not move."""
        if len(lengths) < tuning.LEAST_PAIRS:
            return cls()
        low, median, high = np.sort(lengths)[np.arange(1, 4) * len(lengths) // 4].tolist()
        spread = max((high - low) / _QUARTILES_APART, median / tuning.MOST_MEAN_PER_SD)
        return cls(median, round(spread, 1), len(lengths))

    def support(self) -> NDArray[np.float64]:
        """For each length of a proper pair, how much likelier it is than mates that lie apart."""
        longest = min(int(self.mean + tuning.PROPER_PAIR_REACH * self.sd) + 1, tuning.MAX_FRAGMENT)
        deviations = (np.arange(longest + 1) - self.mean) / self.sd
        tail = tuning.FRAGMENT_TAIL
        density = (1 + deviations**2 / tail) ** (-(tail + 1) / 2)
        odds: NDArray[np.float64] = tuning.PAIRED_ODDS * density
        odds[0] = 0
        return odds
