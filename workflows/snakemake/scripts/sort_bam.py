"""Sorts a BAM file by position and indexes it, with the samtools that pysam holds."""

import argparse
import sys
from pathlib import Path

import pysam

from wheelermap_cli.files.publish import flush_to_disk, scratch_directory


def sort_bam(unsorted: Path, index: Path, threads: int) -> None:
    """The index's name, such as x.bam.bai or x.bam.csi, gives its kind and the BAM file's name."""
    bam = index.with_suffix("")
    with scratch_directory() as scratch:
        options = ["-@", str(threads), "-T", str(scratch), "--no-PG", "--write-index"]
        pysam.sort(*options, "-o", f"{bam}##idx##{index}", str(unsorted), catch_stdout=False)
    flush_to_disk(bam)  # before the workflow deletes the unsorted one


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("unsorted", type=Path)
    parser.add_argument("index", type=Path)
    parser.add_argument("--threads", type=int, default=1)
    try:
        sort_bam(**vars(parser.parse_args()))
    except pysam.SamtoolsError as error:
        sys.exit(f"error: {error.value}")
