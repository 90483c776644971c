"""The numbers of the way onto a reference, in the units of `mapping/tuning.py`."""

from wheelermap_cli.mapping import tuning

LONGEST_SHORT_READ = tuning.LONGEST_SHORT_READ

# Passes of the reference through one segment that give hits. This bounds the work in a collapsed
# repeat, and takes in the longest that genes have: LPA has up to 50 copies.
MAX_PASSES = 64
SHORTEST_LONG_READ_HIT = 12  # letters: shorter ones are most of a noisy read's, and guide no chain
# Of a short read's matches. With fewer on the reference's segments, its place there is not plain.
SHARED_SHARE = 0.5
LONGEST_PLAIN_GAP = 30  # letters: at a longer one, a short read may be better split than aligned
NEAR_END = 60  # letters before a haplotype's end, in which errors may have stopped an alignment
REALIGNMENT_BAND = 64  # diagonals on either side of a short read: a gap costs more than it can gain

GAP_MARGIN = 16  # letters on either side of a gap that are aligned anew, so that it can move
GAP_MARGIN_PER_LETTER = 2  # letters more, for each of the gap's: two units of a tandem repeat
WIDEST_GAP_MARGIN = 100  # letters: bounds the cost of a long gap
LONGEST_GAP_WINDOW = 2000  # letters of gaps and margins that run together: bounds the same
NOISY_RATE = 0.02  # edits per letter, a gap counting once: above it, most gaps are errors
