"""Checks the workflow's configuration, so that no command refuses it after hours of building.

It runs in Snakemake's own Python, which need not have wheelermap.
"""

import bz2
import gzip
import json
import lzma
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, FormatChecker
from jsonschema.exceptions import best_match

Json = dict[str, Any]
Locate = Callable[[str], str]  # from a path as the configuration spells it to the file

SCHEMA = yaml.safe_load((Path(__file__).parents[1] / "schemas/config.schema.yaml").read_text())
DEFAULTS = {key: own["default"] for key, own in SCHEMA["properties"].items() if "default" in own}
OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}
ZSTD_FASTA_NAME = re.compile(r"\.(fa|fasta|fna)\.zstd?$")  # the standard library reads no zstd


class ConfigurationError(ValueError):
    """The message names the keys at fault."""


def check(config: Json, locate: Locate) -> None:
    indexes = indexes_in(locate(config["index"])) if isinstance(config.get("index"), str) else []
    if len(indexes) == 1:  # which has no parts to merge
        config = config | {"whole_index": True}
    _check_schema(config)
    for command in ("query", "classify", "coverage"):
        options = config.get(command, {})
        if options.get("min_occ", 1) > options.get("max_occ", float("inf")):
            raise ConfigurationError(f"{command}: max_occ is below min_occ, which leaves no seed")
    if indexes:
        built = _attributes(indexes[0])
        tag, origin = built["tag_kind"], f"{config['index']} has {built['tag_kind']} tags"
        implied: Json = {"labels": ""} if tag == "label" else {"split": {"tag": tag}}
        if built.get("forward_only"):
            implied["build"], origin = {"forward_only": True}, f"{origin}, on one strand"
        rest = {key: value for key, value in config.items() if key != "index"}
        _check_schema(rest | {"graph": "", "shards": 1} | implied, f" {origin}.")
    elif _gets_path_tags(config, locate):
        implied = {"split": config.get("split", {}) | {"tag": "path"}}
        _check_schema(config | implied, " FASTA gets path tags, unless split has another tag.")


def indexes_in(path: str) -> list[str]:
    """The index itself, or those of a folder of shards."""
    candidates = [Path(path)] if _attributes(path) else sorted(Path(path).glob("[!.]*"))
    indexes = [str(own) for own in candidates if _attributes(own).get("kind") == "index"]
    if not indexes:
        raise ConfigurationError(f"index: {path} is no index, nor a folder of shards' indexes")
    return indexes


def as_list(values: Any) -> list[Any]:
    return values if isinstance(values, list) else [values]


def _check_schema(config: Json, remark: str = "") -> None:
    errors = list(Draft202012Validator(SCHEMA, format_checker=FormatChecker()).iter_errors(config))
    if error := best_match(own for own in errors if own.schema_path[0] != "allOf"):
        raise ConfigurationError(": ".join([*map(str, error.absolute_path), error.message]))
    if errors:
        raise ConfigurationError(SCHEMA["allOf"][errors[0].schema_path[1]]["description"] + remark)


def _attributes(bundle: str | Path) -> Json:
    with suppress(OSError, ValueError, KeyError):
        attributes: Json = json.loads(Path(bundle, "zarr.json").read_bytes())["attributes"]
        return {**attributes, **attributes.get("content", {})}
    return {}


def _gets_path_tags(config: Json, locate: Locate) -> bool:
    """Whether it is plain FASTA without a choice of tags. `split` reports an unreadable file."""
    split = config.get("split", {})
    if "labels" in config or any(map(split.get, ("tag", "vcf", "msa"))):
        return False
    if split.get("sample_per_file"):
        return True
    with suppress(OSError, EOFError, ValueError, lzma.LZMAError):
        if "graph" in config:
            return _is_fasta(Path(locate(as_list(config["graph"])[0])))
        listing = Path(locate(split["inputs"]))
        files = (listing.parent / line.split("\t")[0] for line in listing.read_text().splitlines())
        return _is_fasta(next(filter(Path.is_file, files), listing))
    return False


def _is_fasta(path: Path) -> bool:
    if not path.is_file():  # a pipe can be read only once
        return False
    with path.open("rb") as raw, OPENERS.get(raw.read(2), open)(path, "rb") as file:
        start = file.read(1024).lstrip(b"\xef\xbb\xbf \t\r\n")
    return start.startswith(b">") or bool(ZSTD_FASTA_NAME.search(path.name))
