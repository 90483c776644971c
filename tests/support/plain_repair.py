"""RePair, one pair at a time: the oracle of the grammar's tests. Symbol 0 is a gap."""

from itertools import pairwise


class PlainRepair:
    def __init__(self, sequence, max_width):
        self.sequence = list(sequence)
        self._max_width = max_width
        self._widths = dict.fromkeys(self.sequence, 1)

    def counts(self):
        """Of each pair that may be replaced, how many replacements that would make."""
        return {
            pair: len(self.sequence) - len(self._with(pair, None))
            for pair in set(pairwise(self.sequence))
            if 0 not in pair and self._width(pair) <= self._max_width
        }

    def replace(self, pair, symbol):
        self.sequence = self._with(pair, symbol)
        self._widths[symbol] = self._width(pair)

    def _width(self, pair):
        return sum(self._widths[symbol] for symbol in pair)

    def _with(self, pair, symbol):
        result = []
        for each in self.sequence:
            result.append(each)
            if tuple(result[-2:]) == pair:
                result[-2:] = [symbol]
        return result
