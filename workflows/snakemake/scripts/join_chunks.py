"""Joins the results of a sample's chunks into one BGZF file, with hardly any decompression.

`cat` would leave each chunk's end block inside the file, where htslib's readers may stop.
"""

import gzip
import shutil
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


def join_chunks(chunks: list[Path], joined: Path) -> None:
    if joined.suffix == ".bam":
        import pysam

        pysam.cat("--no-PG", "-o", str(joined), *map(str, chunks), catch_stdout=False)
    else:
        join_text(chunks, joined)
    flush_to_disk(joined)  # before Snakemake takes it for whole, and deletes the chunks


if job := globals().get("snakemake"):  # put there by Snakemake
    join_chunks([Path(path) for path in job.input], Path(job.output[0]))
    Path(job.log[0]).write_text(f"joined {len(job.input)} chunks\n")
