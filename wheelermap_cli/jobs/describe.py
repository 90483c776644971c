"""What a bundle or a folder of shards holds, and whether it is intact."""

import json
from collections import Counter
from typing import Any

from wheelermap_cli.bundle import Bundle
from wheelermap_cli.core.progress import log
from wheelermap_cli.core.tag_kinds import is_place
from wheelermap_cli.files.publish import open_output
from wheelermap_cli.index.arrays._layers import MAX_CHILDREN, MAX_LAYERS
from wheelermap_cli.index.arrays.checked import Arrays
from wheelermap_cli.shards.folder import open_bundles, total_counts

_MEANINGS = {
    "n": "symbols of text",
    "r": "runs of the BWT",
    "t": "runs of tags",
    "g": "leaves and rules of the grammar, with the top rule as one",
    "slp_symbols": "symbols in all its rules, the top rule included",
}


def describe(path: str, output: str, *, as_json: bool) -> None:
    facts = _facts(open_bundles(path))
    text = json.dumps(facts, indent=2) if as_json else _table(facts)
    with open_output(output) as file:
        file.write(f"{text}\n".encode(errors="surrogateescape"))


def verify(path: str) -> None:
    bundles = open_bundles(path)
    for bundle in bundles:
        bundle.verify()
    sizes = [size for bundle in bundles for size in bundle.sizes.values()]
    shards = f"{len(bundles)} shards, " if len(bundles) > 1 else ""
    log.info(f"{path}: intact ({shards}{len(sizes)} arrays, {sum(sizes):,} bytes)")


def _facts(bundles: list[Bundle]) -> dict[str, Any]:
    attributes, parts = bundles[0].attributes, Counter[str]()
    for bundle in bundles:
        for name, size in bundle.sizes.items():
            parts[name.partition("/")[0]] += size
    facts: dict[str, Any] = {
        "kind": bundles[0].kind,
        "format_version": min(bundle.version for bundle in bundles),
        "tag_kind": attributes.get("tag_kind"),
    }
    if "node_ids" in attributes and is_place(facts["tag_kind"]):
        facts["node_ids"] = attributes["node_ids"]
    if attributes.get("reference_samples"):
        facts["reference_samples"] = attributes["reference_samples"]
    if len(bundles) > 1:
        facts["shards"] = len(bundles)
    facts |= total_counts(bundle.attributes.get("counts", {}) for bundle in bundles)
    if all("slp/layer_0" in bundle.sizes for bundle in bundles):
        facts["slp_symbols"] = sum(map(_slp_symbols, bundles))
    return facts | {"bytes": parts.total(), "parts": dict(parts.most_common())}


def _slp_symbols(index: Bundle) -> int:
    """A layer has a row for each child of its rules, one row before those and some after."""
    arrays = Arrays(index, str(index.path))
    layers = range(arrays.parameter("slp_layers", 1, MAX_LAYERS))
    rows = (len(arrays.table(f"slp/layer_{layer}", 2)[0]) for layer in layers)
    return sum(count - 1 - MAX_CHILDREN for count in rows) + len(arrays.packed("slp/top"))


def _table(facts: dict[str, Any]) -> str:
    names = "GBZ node ids" if facts.get("node_ids") else "GFA segments"
    notes = _MEANINGS | {"node_ids": f"tags are in {names}"}
    rows = [(key, value, notes.get(key, "")) for key, value in facts.items() if key != "parts"]
    total = facts["bytes"] or 1
    rows += [(f"  {part}", size, f"{size / total:6.1%}") for part, size in facts["parts"].items()]
    width = max(len(key) for key, _, _ in rows)
    return "\n".join(
        f"{key:<{width}} {_cell(value):>15}  {note}".rstrip() for key, value, note in rows
    )


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return " ".join(value)
    return f"{value:,}" if isinstance(value, int) else str(value)
