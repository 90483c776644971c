"""Lets `python -m wheelermap_cli` stand for `wheelermap`."""

from wheelermap_cli.commands.main import main

if __name__ == "__main__":
    main(prog_name="wheelermap")
