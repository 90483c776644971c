"""The files that a graph is read from, and the names that they give to samples and segments."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from wheelermap_cli.core.progress import log
from wheelermap_cli.core.wording import counted, shown
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.files.source import check_source, open_source

Files = StrPath | Sequence[StrPath]

_SUFFIXES = re.compile(r"(?<=.)(\.[a-z][a-z0-9]*)??(\.(b?gz|bgzf|bz2|xz|zstd?))?$", re.IGNORECASE)
_FASTA_NAME = re.compile(r"\.(fa|fasta|fna)(\.(gz|bz2|xz|zst))?$", re.IGNORECASE)
_UNFIT_FOR_NAMES = re.compile(r"[\s#<>,;]")
_OWNER = re.compile(rb"[^\s#]+(#\d+)?")
_TITLES = re.compile(rb"(files?|paths?|file_?names?|fasta)([\s,]+(sample|name)s?)?", re.IGNORECASE)
_MAX_LINE_LENGTH = 1 << 14


@dataclass(frozen=True)
class NamedFile(os.PathLike[str]):
    """A file whose sample, or `sample#haplotype`, is given."""

    path: str
    owner: bytes

    def __fspath__(self) -> str:
        return self.path


def listed(files: Files) -> list[StrPath]:
    found = [files] if isinstance(files, str | os.PathLike) else list(files)
    if not found:
        raise OptionError("name a graph or FASTA file, or a list of them with --inputs")
    return found


def input_name(files: Files) -> str:
    """What messages call the input."""
    first, *others = (os.fspath(file) for file in listed(files))
    name = "standard input" if first == "-" else first
    return f"{name} with {counted(len(others), 'other file')}" if others else name


def stems(files: Sequence[StrPath]) -> list[bytes]:
    """`chr1` for `graphs/chr1.gfa.gz`, or a file's given name. Only given names may repeat."""
    found: list[bytes] = []
    first_with: dict[bytes, StrPath] = {}
    for file in files:
        if isinstance(file, NamedFile):
            found.append(file.owner)
            continue
        name = "stdin" if os.fspath(file) == "-" else _SUFFIXES.sub("", Path(file).name, count=1)
        found.append(stem := os.fsencode(_UNFIT_FOR_NAMES.sub("_", name)))
        if stem in first_with:
            raise DataError(
                f"{file}: would be called {shown(stem)}, like {first_with[stem]}; name the files "
                "in a second column of --inputs"
            )
        first_with[stem] = file
    return found


def genomes_in(path: str) -> list[str]:
    """The FASTA files of a folder, in order of name. Any other path stands for itself."""
    folder = Path(path)
    if not folder.is_dir() or sniff.describe_bundle(folder):
        return [path]
    entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    # One that cannot be read may be FASTA, and its reader will say what is wrong.
    genomes = [
        str(entry)
        for entry in entries
        if _FASTA_NAME.search(entry.name) or sniff.describe_file(entry) == sniff.FASTA
    ]
    if not genomes:
        raise DataError(f"{path}: holds no FASTA file")
    log.info(f"{path}: {len(genomes):,} of its {counted(len(entries), 'file')} are FASTA")
    return genomes


def read_list(path: StrPath) -> list[StrPath]:
    """A file a line, relative to the list, and perhaps its sample after a tab."""
    is_piped = not Path(path).is_file()
    folder = Path() if is_piped else Path(path).parent
    files: list[StrPath] = []
    with open_source(path) as source:
        kind = sniff.describe(source.head)
        if kind not in (None, sniff.FILE_LIST):
            raise DataError(f"{source.name}: seems to be {kind}; --inputs needs a list of files")
        for number, line in source.lines(_MAX_LINE_LENGTH):
            if line.startswith(b"#") or (not files and _is_title_row(line, folder)):
                continue
            try:
                files.append(_listed_file(line, folder))
            except DataError as fault:
                raise DataError(f"{source.name}: line {number}: {fault}") from None
        if not files:
            raise DataError(f"{source.name}: lists no file")
    return files


def _is_title_row(line: bytes, folder: Path) -> bool:
    return bool(_TITLES.fullmatch(line.replace(b'"', b""))) and not _exists(line, folder)


def _exists(name: bytes, folder: Path) -> bool:
    return os.path.exists(folder / os.fsdecode(name))  # noqa: PTH110, as a long name would raise


def _listed_file(line: bytes, folder: Path) -> StrPath:
    """Without a tab, a blank or comma parts the columns unless the whole line names a file."""
    cells = line.split(b"\t")
    if len(cells) == 1 and not _exists(line.strip(b'"'), folder):
        parted = re.fullmatch(rb"(.+?)[ ,;]+([^ ,;]*)", line)
        if parted and _exists(parted[1].strip(b'"'), folder):
            cells = list(parted.groups())
    name, *rest = (cell.strip().strip(b'"') for cell in cells)
    file = str(folder / os.fsdecode(name))
    if len(rest) > 1:
        raise DataError(f"expected a file and perhaps a sample, found {len(cells)} columns")
    if rest and not _exists(name, folder) and rest[0] and _exists(rest[0], folder):
        raise DataError("the file must come first, and its sample second")
    check_source(file)
    if not any(rest):
        return file
    if not _OWNER.fullmatch(rest[0]):
        raise DataError(f"expected a sample such as HG002 or HG002#1, found {shown(rest[0])}")
    return NamedFile(file, rest[0])
