"""Every number of the mapper that can be tuned, in the order of the stages.

Kernels copy their numbers when they are imported, so a change here needs no compiling.
Letters are bases. Points are those of an alignment's score, in which a match is 1.
Phred is 10 log10 of a ratio of chances.
"""

from typing import NamedTuple

# Reads and scores

LONGEST_SHORT_READ = 600  # letters: two merged Illumina mates. A longer read errs mostly by gaps


class Scores(NamedTuple):
    """In points, but for the two lengths."""

    mismatch: int
    gap_open: int  # a gap of n letters costs gap_open + n
    long_gap: int  # letters: a longer gap is one event, not many errors, and so gets cheaper
    long_gap_letters: int  # that cost one point from there on
    end_bonus: int  # for reaching an end of the read, so that a late error is not clipped
    drop: int  # an extension stops once it has lost this much
    split: int  # a read is split where the letters between two hits lose this much
    least: int  # of an alignment that is reported, unless the whole read is shorter
    margin: int  # an alignment that is further behind the best one is not kept as its rival


# As in bwa mem, whose alignments variant callers are used to. The margin takes in two mismatches.
SHORT_SCORES = Scores(
    mismatch=4,
    gap_open=6,
    long_gap=LONGEST_SHORT_READ,
    long_gap_letters=8,
    end_bonus=10,
    drop=50,
    split=60,
    least=30,
    margin=13,
)
# Errors are cheap, so that a read with one in ten letters still gains as it goes.
LONG_SCORES = Scores(
    mismatch=2,
    gap_open=2,
    long_gap=32,
    long_gap_letters=8,
    end_bonus=10,
    drop=60,
    split=100,
    least=50,
    margin=30,
)

# Seeding

MAX_PLACES = 48  # listed for one seed. With more it is a repeat, and a sample tells as much
FEW_PLACES = 3  # listed even for a short seed: enough for a duplication, and cheap
# A seed with a share s of the length of its read's longest may have MAX_PLACES * s ** this places.
# Half the length is then allowed 6: a short seed with more is a repeat that an error has cut out.
PLACES_EXPONENT = 3
# The letters that all hits of a read may span: some, and more for each letter of the read.
# This lets a short read list two seeds in full, and keeps a satellite's cost linear in the read.
HIT_BUDGET = 20_000
HIT_BUDGET_PER_LETTER = 16
HIT_OVERHEAD = 50  # letters that a hit costs on top of its own, as its haplotype is followed on

LONGEST_ECHO = 6  # letters from a MEM to the next of its length: the unit of a microsatellite
FAINT_SEED = 19  # letters: a genome has any shorter seed by chance. It gets FEW_PLACES at most
# The faint seeds that a read keeps: some, and one more for so many letters. A read with one error
# in seven letters has about half as many true ones of 14 letters.
FAINT_SEEDS = 2
LETTERS_PER_FAINT_SEED = 32

WORD = 19  # letters, to seek a read elsewhere than where it fits best: bwa mem's shortest seed
MAX_WORD_PLACES = 16  # a word with more is a repeat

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

MAX_CANDIDATES = 128  # alignments of a mate, and rivals of any read; pairing costs their square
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

# Pairing

FRAGMENT_MEAN = 500  # letters, until it is learnt. With FRAGMENT_SD, it takes in usual libraries
FRAGMENT_SD = 300
MAX_FRAGMENT = 20_000  # letters: a haplotype is followed this far at most for each candidate
PROPER_PAIR_REACH = 6  # standard deviations above the mean: a true pair is hardly ever longer
FRAGMENT_TAIL = 8  # degrees of freedom of Student's t: libraries have longer tails than a normal
MOST_MEAN_PER_SD = 20  # a ratio, so that amplicons of one length leave room for an indel
PAIRED_ODDS = 1e6  # of mates at the commonest distance against mates apart: 2 mismatches' worth
USUAL_SUPPORT = PAIRED_ODDS / 8  # within about two deviations; a better partner would add little
ENOUGH_PAIRS = 500  # to learn from: the mean is then known to a twentieth of the deviation
LEAST_PAIRS = 20  # with fewer, quartiles mean little and the defaults stay
LIBRARY_SHARE = 0.05  # of a batch's pairs: fewer strays may be chimeras, or span a deletion
SURE_PAIR_MAPQ = 30  # of both mates, for a pair to be learnt from
PAIRS_AT_A_TIME = 600  # while learning: usually one round gives ENOUGH_PAIRS
MAX_HELD_BATCHES = 16  # that wait in memory while learning, if few of their reads map

RESCUE_WORD = 9  # letters, 16 at most: near a mate, as telling as 19 are in a genome
LEAST_RESCUED = 20  # points, for a read with no other place: chance gives that once in a million
MAX_RESCUES = 12  # searches near the candidates of one mate: bounds the work in a repeat
MAX_RESCUE_HITS = 32  # of one search: more come only from a tandem repeat
RESCUE_RANGE = 35  # Phred: a candidate further behind a paired one would not win with a partner
LONE_RESCUE_RANGE = 3 * RESCUE_RANGE  # Phred behind the best, if no candidate has a partner
RESCUE_MARGIN_FACTOR = 2  # on the scores' margin, as the mate's support makes up for mismatches

# Weighing: `_weighing.pyx` has the model

LEAST_ERROR_RATE = 0.005  # per letter; it also stands for the variants that the graph lacks
MOST_ERROR_RATE = 0.25  # per letter: beyond it, a mismatch would soon count for nothing
GAP_LETTER_PHRED = 2  # on top of a mismatch's cost: indels get rarer by about a third per letter
COMMON_SHARE = 0.25  # of the haplotypes: nearly half of all diploid samples have such a place
ALIKE = 6  # Phred behind the heaviest, for a place to get its share: a smaller one would be noise
CHANCE_SHORTFALL = 4  # points below the least score, for the best place that was not reported
NEAR_COPY_MAPQ = 27.8  # what one copy with one more mismatch leaves, at LEAST_ERROR_RATE
RARE_SHARE = 0.25  # of a read's seed letters: with fewer in seeds that are no repeats, MAPQ falls
CHAINED_SHARE = 0.25  # of a long alignment's seeded letters: with fewer in its chain, MAPQ falls

# Polishing

SHORTEST_ANCHOR = 16  # letters that match beside a window; fewer would occur by chance
ANCHOR = 32  # letters, if the run has them: more would rule out haplotypes with a variant there
INSET = 16  # letters that a window reaches into the matches, so that a gap has room to move
WIDE_GAP = 3  # letters: such a gap may be a unit of a tandem repeat, and gets a wide window
INSET_PER_GAP_LETTER = 2  # letters more, in a wide window: two units of the repeat
WIDEST_INSET = 64  # letters: bounds the cost of a wide window
ONE_LETTER_GAP_REACH = 3  # letters from a segment's end: a homopolymer moves a gap about so far
CHANCE_MATCHES = 8  # letters by which an end of a read may run on along the wrong allele
LONGEST_INNER_STRETCH = 1000  # letters without an anchor: a longer one is noise, and costly
MAX_ANCHOR_PLACES = 4  # an anchor with more is a repeat, most of whose occurrences lie elsewhere
MAX_ANCHOR_OCCURRENCES = 2048  # MAX_ANCHOR_PLACES in each of 512 haplotypes
# The occurrences that one alignment may list: some, and one more for so many letters.
# The most doubtful windows go first, and a noisy read cannot spend much on its errors.
POLISH_BUDGET = 256
LETTERS_PER_OCCURRENCE = 16
MAX_ROUTES = 24  # distinct ways through one window that are aligned: few sites have more alleles
ROUTE_REACH = 200  # letters of a read's end, or of a gap, for which haplotypes are followed
ROUTE_SLACK = 8  # letters by which a route may be longer than the window and its gaps

# Going onto a reference

# Passes of the reference through one segment that give hits. This bounds the work in a collapsed
# repeat, and takes in the longest that genes have: LPA has up to 50 copies.
MAX_PASSES = 64
SHORTEST_LONG_READ_HIT = 12  # letters: shorter ones are most of a noisy read's, and guide no chain
# Of a short read's matches. With fewer on the reference's segments, its place there is not plain.
SHARED_SHARE = 0.5
LONGEST_PLAIN_GAP = 30  # letters: at a longer one, a short read may be better split than aligned
KEPT_EDITS = 4  # of a short read along the reference: with more, a gap or a clip may fit better
NEAR_END = 60  # letters before a haplotype's end, in which errors may have stopped an alignment
REALIGNMENT_BAND = 64  # diagonals on either side of a short read: a gap costs more than it can gain

GAP_MARGIN = 16  # letters on either side of a gap that are aligned anew, so that it can move
GAP_MARGIN_PER_LETTER = 2  # letters more, for each of the gap's: two units of a tandem repeat
WIDEST_GAP_MARGIN = 100  # letters: bounds the cost of a long gap
LONGEST_GAP_WINDOW = 2000  # letters of gaps and margins that run together: bounds the same
NOISY_RATE = 0.02  # edits per letter, a gap counting once: above it, most gaps are errors
