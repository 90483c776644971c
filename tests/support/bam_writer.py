"""Writes the records of a BAM file by the specification, with nothing checked."""

import struct

from text_forms import bgzip

HEADER = b"BAM\1" + struct.pack("<iii4si", 0, 1, 4, b"chr", 1000)


def bam_record(name, bases, qualities=None, flag=4, cigar=(), tags=b""):
    """`qualities` are letters, as in FASTQ. `cigar` has pairs of a length and a code."""
    codes = [b"=ACMGRSVTWYHKDBN".index(base) for base in bases] + [0]
    body = b"".join(
        [
            struct.pack("<iiBBHHHi", -1, -1, len(name) + 1, 0, 0, len(cigar), flag, len(bases)),
            struct.pack("<iii", -1, -1, 0),
            name + b"\0",
            *(struct.pack("<I", length << 4 | code) for length, code in cigar),
            bytes(codes[place] << 4 | codes[place + 1] for place in range(0, len(bases), 2)),
            bytes(q - 33 for q in qualities) if qualities else b"\xff" * len(bases),
            tags,
        ]
    )
    return struct.pack("<i", len(body)) + body


def bam(records, block=20_000):
    return bgzip(HEADER + b"".join(records), block)
