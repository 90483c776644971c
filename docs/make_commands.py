"""Writes docs/commands.md from the commands' own help. A test checks that it is current."""

from pathlib import Path

import click

from wheelermap_cli.commands.main import main

PAGE = Path(__file__).with_name("commands.md")
INTRODUCTION = """\
# Commands

`python docs/make_commands.py` generates this page from `wheelermap COMMAND --help`.

An input of `-` is standard input. Messages and progress bars go to standard error.

| Exit status | Meaning |
|---|---|
| 0 | Success |
| 1 | Bad data, or a failure to read or write |
| 2 | Bad usage |
| 130, 141, 143 | Ctrl-C, a closed pipe, SIGTERM; none prints a message |
"""


def reference() -> str:
    root = click.Context(main, info_name="wheelermap", terminal_width=96, **main.context_settings)
    sections = [INTRODUCTION]
    for name in main.list_commands(root):
        command = main.get_command(root, name)
        assert command is not None
        help_text = command.get_help(click.Context(command, root, name))
        sections.append(f"## {name}\n\n```text\n{help_text}\n```\n")
    return "\n".join(sections)


if __name__ == "__main__":
    PAGE.write_text(reference())
