"""The text and its tags as TSV, a row per character."""

from wheelermap_cli.core.progress import progress_bar
from wheelermap_cli.files.packing import Output
from wheelermap_cli.tagging._rows import CharacterRows
from wheelermap_cli.tagging.pangenome import Pangenome

BLOCK_SIZE = 1 << 20


def write_table(file: Output, pangenome: Pangenome) -> None:
    rows = CharacterRows(pangenome)
    file.write(b"path\toffset\tbase\ttag\n")
    with progress_bar("writing rows", unit="B") as progress:
        while block := rows.next_block(BLOCK_SIZE):
            file.write(block)
            progress.update(len(block))
