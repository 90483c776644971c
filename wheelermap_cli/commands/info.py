"""`wheelermap info`"""

import json
from collections import Counter
from typing import Any

import click

from wheelermap_cli.bundle import Bundle, open_bundle
from wheelermap_cli.commands.options import output_option, quiet_option, unused_threads_option
from wheelermap_cli.files.publish import open_output

_MEANINGS = {
    "n": "symbols of text",
    "r": "runs of the BWT",
    "t": "runs of tags",
    "g": "rules of the grammar",
}


@click.command("info")
@click.argument("bundle")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
@output_option
@unused_threads_option
@quiet_option
def command(bundle: str, as_json: bool, output: str) -> None:
    """Describe a tags bundle or an index: its counts, and the bytes of each part.

    \b
    Example:
      wheelermap info graph.wm.zarr --json
    """
    facts = _facts(open_bundle(bundle))
    text = json.dumps(facts, indent=2) if as_json else _table(facts)
    with open_output(output) as file:
        file.write(f"{text}\n".encode())


def _facts(bundle: Bundle) -> dict[str, Any]:
    parts = Counter[str]()
    for name, size in bundle.sizes.items():
        parts[name.partition("/")[0]] += size
    return {
        "kind": bundle.kind,
        "format_version": bundle.version,
        "tag_kind": bundle.attributes.get("tag_kind"),
        **bundle.attributes.get("counts", {}),
        "bytes": parts.total(),
        "parts": dict(parts.most_common()),
    }


def _table(facts: dict[str, Any]) -> str:
    rows = [(key, value, _MEANINGS.get(key, "")) for key, value in facts.items() if key != "parts"]
    total = facts["bytes"] or 1
    rows += [(f"  {part}", size, f"{size / total:6.1%}") for part, size in facts["parts"].items()]
    width = max(len(key) for key, _, _ in rows)
    return "\n".join(
        f"{key:<{width}} {f'{value:,}' if type(value) is int else value!s:>15}  {note}".rstrip()
        for key, value, note in rows
    )
