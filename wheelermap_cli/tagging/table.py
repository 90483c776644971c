"""The text and its tags as TSV, a row per character."""

from typing import BinaryIO

from wheelermap_cli.pangenome import Pangenome
from wheelermap_cli.progress import progress_bar
from wheelermap_cli.tagging._rows import CharacterRows

BLOCK_SIZE = 1 << 20


def write_table(file: BinaryIO, pangenome: Pangenome) -> None:
    rows = CharacterRows(pangenome)
    file.write(b"path\toffset\tbase\ttag\n")
    with progress_bar("writing rows", unit="B") as progress:
        while block := rows.next_block(BLOCK_SIZE):
            file.write(block)
            progress.update(len(block))
