"""Makes one file, the first argument, of the results of a sample's chunks, which follow it.

BGZF is joined with hardly any decompression. `cat` would leave each chunk's end block inside the
file, where htslib's readers may stop. A plain .tsv file gets the sums of `classify --totals`.
"""

import gzip
import shutil
import sys
from io import SEEK_CUR, SEEK_END
from pathlib import Path
from typing import BinaryIO

from wheelermap_cli.files.packing import BGZF_END, pack_bgzf
from wheelermap_cli.files.publish import flush_to_disk

BLOCK_HEADER = 18  # bytes; the last two give the block's size less one


def join_text(chunks: list[Path], joined: Path) -> None:
    with joined.open("wb") as out:
        for number, chunk in enumerate(chunks):
            with chunk.open("rb") as source:
                if number and joined.name.endswith(".tsv.gz"):
                    _, _, rows = gzip.decompress(first_block(source)).partition(b"\n")
                    out.write(pack_bgzf(rows))
                shutil.copyfileobj(source, out)
                source.seek(-len(BGZF_END), SEEK_END)
                if source.read() != BGZF_END:
                    raise ValueError(f"{chunk}: is cut short; remove it and run again")
            out.seek(-len(BGZF_END), SEEK_CUR)  # the next chunk overwrites the end block
        out.write(BGZF_END)


def first_block(source: BinaryIO) -> bytes:
    header = source.read(BLOCK_HEADER)
    return header + source.read(int.from_bytes(header[-2:], "little") + 1 - BLOCK_HEADER)


def join_bam(chunks: list[Path], joined: Path) -> None:
    """The header is the first chunk's, to which samtools adds the others' read groups."""
    import pysam

    pysam.cat("--no-PG", "-o", str(joined), *map(str, chunks), catch_stdout=False)


def add_totals(chunks: list[Path], joined: Path) -> None:
    """Every chunk has the same header, and the same tags in the same order."""
    tables = [[line.split(b"\t") for line in chunk.read_bytes().splitlines()] for chunk in chunks]
    rows = [tables[0][0]]
    for same_tag in zip(*(table[1:] for table in tables), strict=True):
        tags, *columns = zip(*same_tag, strict=True)
        rows.append([tags[0], *(b"%d" % sum(map(int, column)) for column in columns)])
    joined.write_bytes(b"".join(b"\t".join(row) + b"\n" for row in rows))


def join_chunks(chunks: list[Path], joined: Path) -> None:
    {".bam": join_bam, ".tsv": add_totals, ".gz": join_text}[joined.suffix](chunks, joined)
    flush_to_disk(joined)  # before the workflow takes it for whole, and deletes the chunks


if __name__ == "__main__":
    try:
        join_chunks([Path(path) for path in sys.argv[2:]], Path(sys.argv[1]))
    except (ValueError, OSError) as error:
        sys.exit(f"error: {error}")
