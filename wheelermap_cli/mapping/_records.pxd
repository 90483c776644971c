# What the stages of mapping hand to each other; `records.py` has the NumPy types.
#
# Both strands are indexed, so a read is never reversed: it aligns to one strand of the text.

from libc.stdint cimport int64_t

from wheelermap_cli.index.graph._haplotypes cimport Step  # no-cython-lint


cdef enum:
    MAX_MAPQ = 60


cdef struct Hit:
    # Letters start:end of a read are those of a haplotype from `position` on.
    int64_t read
    int64_t start
    int64_t end
    int64_t position
    int64_t graph_mapq  # on a reference: that of the alignment it comes from; otherwise MAX_MAPQ
    double rarity  # Phred-scaled: how many fewer haplotypes have the seed here than at its best
    double copies  # the seed's places for each one that was listed


cdef struct SeedEvidence:
    # What a read's seeds say of the places that the search may have missed.
    int64_t letters  # of its MEMs and its mate's
    int64_t rare_letters  # of those with few enough places to list them all
    int64_t crowded_places  # of the half with the most, if they are too many to list; otherwise 0


cdef struct Alignment:
    int64_t read
    int64_t start  # in the read
    int64_t end
    int64_t position  # in the text, of the first letter
    int64_t end_position  # after the last letter; it may be on another haplotype
    int64_t text_letters
    int64_t first_step
    int64_t end_step
    int64_t first_edit
    int64_t end_edit
    int64_t matches
    int64_t edits  # mismatches and gap letters
    int64_t score
    int64_t mapq
    int64_t fragment  # its length, for the first alignments of a proper pair; otherwise 0
    int64_t has_poor_end  # beyond the outermost hit, it loses more than one mismatch would
    int64_t ties  # other places that weigh about as much, or more
    int64_t is_secondary  # another place for the letters of the read's first alignment


cdef struct Window:
    # A stretch of an alignment that another haplotype may fit better.
    int64_t record
    int64_t start  # in the read; at 0 or at the read's length, it takes in that end
    int64_t end
    int64_t text_start  # along the record's steps
    int64_t text_end
    int64_t score  # with the bonus for an end that is reached
    int64_t doubt  # the points that are lost where haplotypes can differ
    int64_t anchor_start  # letters beside it that match: before it, or after it if it starts at 0
    int64_t anchor_end


# An edit is one integer. Matches and insertions come in runs. Mismatches and deletions come a
# letter at a time, and quote the text's letter.
cdef enum:
    MATCH = 0
    MISMATCH = 1
    INSERTION = 2
    DELETION = 3


cdef inline int64_t edit_of(int64_t kind, int64_t length, int64_t letter) noexcept nogil:
    return length << 5 | letter << 2 | kind


cdef inline int64_t kind_of(int64_t edit) noexcept nogil:
    return edit & 3


cdef inline int64_t quoted_letter(int64_t edit) noexcept nogil:
    return edit >> 2 & 7


cdef inline int64_t length_of(int64_t edit) noexcept nogil:
    return edit >> 5


cdef inline int64_t next_run(const int64_t** edit, const int64_t* end) noexcept nogil:
    """Move past the edits of one kind, and return how many letters they span."""
    cdef int64_t kind = kind_of(edit[0][0]), length = 0
    while edit[0] < end and kind_of(edit[0][0]) == kind:
        length += length_of(edit[0][0])
        edit[0] += 1
    return length
