"""The lengths of the fragments whose two ends were read. A file may hold several libraries."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.mapping import tuning

_QUARTILES_APART = 1.349  # standard deviations


class Library(NamedTuple):
    mean: float
    sd: float

    @classmethod
    def of(cls, lengths: Integers) -> Self:
        """By quartiles, which a few chimeras do not move."""
        low, median, high = np.sort(lengths)[np.arange(1, 4) * len(lengths) // 4].tolist()
        spread = max((high - low) / _QUARTILES_APART, median / tuning.MOST_MEAN_PER_SD)
        return cls(median, round(spread, 1))

    def strays(self, lengths: Integers) -> Integers:
        """Those that it does not explain."""
        return lengths[abs(lengths - self.mean) > tuning.PROPER_PAIR_REACH * self.sd]


@dataclass(frozen=True)
class FragmentModel:
    """The main library, and any others. The defaults take in the usual ones."""

    mean: float = tuning.FRAGMENT_MEAN
    sd: float = tuning.FRAGMENT_SD
    pairs: int = 0  # that it was learnt from
    others: tuple[Library, ...] = ()
    is_open: bool = False  # to libraries that turn up later

    @property
    def libraries(self) -> tuple[Library, ...]:
        return Library(self.mean, self.sd), *self.others

    @classmethod
    def learnt_from(cls, lengths: Integers) -> Self:
        if len(lengths) < tuning.LEAST_PAIRS:
            return cls(is_open=True)
        main = cls(*Library.of(lengths), len(lengths), is_open=True)
        return main.widened(lengths, len(lengths))

    def strays(self, lengths: Integers) -> Integers:
        for library in self.libraries:
            lengths = library.strays(lengths)
        return lengths

    def widened(self, lengths: Integers, pairs: int) -> Self:
        """With further libraries, if the lengths that were measured of so many pairs show any."""
        strays = self.strays(lengths)
        if not are_a_library(len(strays), pairs):
            return self
        return replace(self, others=(*self.others, Library.of(strays))).widened(strays, pairs)

    def support(self) -> NDArray[np.float64]:
        """For each length of a proper pair, how much likelier it is than mates that lie apart."""
        means, sds = np.array(self.libraries, float).T[:, :, None]
        reach = int((means + tuning.PROPER_PAIR_REACH * sds).max()) + 1
        deviations = (np.arange(min(reach, tuning.MAX_FRAGMENT) + 1) - means) / sds
        tail = tuning.FRAGMENT_TAIL
        density = (1 + deviations**2 / tail) ** (-(tail + 1) / 2)
        odds: NDArray[np.float64] = tuning.PAIRED_ODDS * density.max(axis=0)
        odds[0] = 0
        return odds


def are_a_library(strays: int, pairs: int) -> bool:
    """Whether there are too many for chimeras and structural variants."""
    return strays >= max(tuning.LEAST_PAIRS, tuning.LIBRARY_SHARE * pairs)


def any_length() -> NDArray[np.float64]:
    """A support with which to measure pairs of an unknown library. It favours the shorter way."""
    return np.append(
        0, np.linspace(tuning.PAIRED_ODDS, tuning.PAIRED_ODDS / 2, tuning.MAX_FRAGMENT)
    )
