"""From a bundle of any format to one of the present format."""

from pathlib import Path

from wheelermap_cli.bundle import FORMAT_VERSION, create_bundle, open_bundle
from wheelermap_cli.construct.older.format_1 import convert_index
from wheelermap_cli.core.progress import log
from wheelermap_cli.errors import OptionError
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
            old.verify()
            writer.attributes |= old.attributes
            for name in old.sizes:
                writer.write(name, old.array(name))
    log.info(f"{output}: format {FORMAT_VERSION}, from format {old.version}")
