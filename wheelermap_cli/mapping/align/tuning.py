"""The numbers of chaining and aligning. `mapping/tuning.py` has the scores, and the units."""

# Chaining

CHAIN_SLACK = 32  # letters that a haplotype is followed past the next hit, to allow for an indel
NEAR = 300  # letters that it is followed at most, at first: nearly all neighbours are closer
FAR = 10_000  # letters, from the ends of a long read's best chains; also its longest gap
MAX_FAR_CHAINS = 32  # per read, and one more per FAR letters: each costs 2 * FAR letters
MAX_VISITS = 48  # hits that are looked at for one segment: this bounds the work in a cycle
RARITY_COST = 0.02  # points per Phred of a hit's rarity: enough to break a tie, and no more
UNSEEDED_COST = 0.03  # points per letter between two hits, so that the nearer of two is linked
LONG_UNSEEDED_COST = 0.001  # in a long read, whose noise may leave thousands without a seed
# Many letters without a seed are noise, whose gaps come in bursts. So beyond the first of them, a
# long read may drift by one diagonal for so many letters. Among few, a shift is a stray hit's.
QUIET_LETTERS = 100
LETTERS_PER_DRIFT = 2
DRIFT_COST = 0.005  # points per such diagonal, so that the straighter of two ways is taken
STRONG_CHAIN = 30  # points: chance gives no such chain, even in a human genome
SHORTEST_STRAY = 24  # letters: a shorter hit off a long read's chain may be chance

# Aligning

LETTERS_PER_CANDIDATE = 2000  # of a long read, for each rival more than MAX_CANDIDATES
OWN_LETTERS = 1000  # that make an alignment a piece of its own, however much it shares with another
# A read is split where it loses so many points, if a strong chain puts those letters elsewhere.
# Unrelated letters lose about half a point each, so this shows an inversion of 50.
CONTESTED_LOSS = 20
# Otherwise each letter may lose this much before the scores' `split` counts. Unrelated letters
# lose 0.5, so a stretch that loses far less is a very noisy one of the same place.
NOISE_PER_LETTER = 0.3
DEEPEST_DEBT = 2000  # points below 0, at which a chain is split: bounds what is aligned in vain
# The letters that all alignments of a read may span: some, and more for each letter of the read.
# That is about 100 places for a short read, and 7 for a long one.
ALIGNMENT_BUDGET = 14_000
ALIGNMENT_BUDGET_PER_LETTER = 6
LEAST_ALIGNMENT_COST = 100  # letters: even a short chain has its text fetched
# A chain is not aligned if it scores less than this share of its best rival's chain, less these
# points. In a long read a true rival shares far more seeds; the points exempt short reads.
WEAK_CHAIN_SHARE = 0.25
WEAK_CHAIN_SLACK = 200
# Diagonals by which errors may lead an alignment between two hits astray: some, one more for so
# many letters, and at most so many. Insertions and deletions mostly cancel in a long stretch.
LEAST_BAND = 4
LETTERS_PER_DIAGONAL = 8
WIDEST_BAND = 100
FIRST_BAND = 4  # diagonals: most need no more, and the score shows whether a wider band could win
MAX_CELLS = 1 << 24  # between two hits, at two bytes each; the read is split at a larger problem
EXTENSION_STRIDE = 600  # letters of an end at a time, so that the band follows a noisy read's drift
EXTENSION_SLACK = 4  # letters of text beyond twice the end's: room for a deletion in a tiny end
ZIGZAG_GAP = 12  # letters: a shorter gap between hits is likelier an error than a stray hit
LONGEST_ZIGZAG = 5000  # letters of the read within which it must be undone: bounds the second try
ZIGZAG_BAND = 48  # diagonals, for the straight way: the drift of noisy reads over that length
ZIGZAG_SLACK = 4 * ZIGZAG_BAND  # letters by which the straight way may differ from the read's
