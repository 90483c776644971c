"""From a bundle of any format to one of the present format."""

from pathlib import Path

from wheelermap_cli.bundle import FORMAT_VERSION, Bundle, BundleWriter, create_bundle, open_bundle
from wheelermap_cli.construct.bwt.leaps import write_leaps
from wheelermap_cli.construct.filter.kmers import write_filter
from wheelermap_cli.construct.older.format_1 import convert_index
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.progress import log
from wheelermap_cli.errors import OptionError
from wheelermap_cli.files.publish import scratch_directory
from wheelermap_cli.index.structures import has_leaps
from wheelermap_cli.index.text._kmer_filter import has_older_filter
from wheelermap_cli.tagging.store import load_tags, write_tags


def upgrade(path: str, output: str, *, force: bool, threads: int, tmp_dir: str | None) -> None:
    old = open_bundle(path)
    if Path(output).resolve().is_relative_to(old.path.resolve()):
        raise OptionError(f"-o {output} would write over {path}; choose another name")
    with create_bundle(output, old.kind, force) as writer:
        if old.kind == "tags":
            write_tags(writer, load_tags(path))
        elif old.needs_conversion:
            convert_index(old, writer, threads=threads, tmp_dir=tmp_dir)
        else:
            _copy_index(old, writer, tmp_dir)
    log.info(f"{output}: format {FORMAT_VERSION}, from format {old.version}")


def _copy_index(old: Bundle, writer: BundleWriter, tmp_dir: str | None) -> None:
    """With the leaps if it lacks them, and with the present form of the filter."""
    old.verify()
    writer.attributes |= old.attributes
    tuning, needs_filter = Tuning(), has_older_filter(old.attributes)
    for name in old.sizes:
        if not (needs_filter and name == "filter/bits"):
            writer.write(name, old.array(name))
    with scratch_directory(tmp_dir) as directory:
        scratch = Scratch(directory, tuning.scratch_chunk)
        out = IndexWriter(writer, tuning.wide, scratch)
        if not has_leaps(old.attributes):
            write_leaps(out, scratch, tuning)
        if needs_filter:
            write_filter(out, scratch, tuning)
        out.sort_parameters()
