"""Fail if a module imports or cimports from a folder that comes before its own in LAYERS.

import-linter would do this for Python alone, but it does not read Cython.
"""

import ast
import re
import sys
from collections.abc import Iterator
from pathlib import Path

LAYERS = [
    "__main__",
    "commands",
    "__init__",
    "api",
    "jobs",
    "answers",
    "shards",
    "output",
    "mapping",
    "query",
    "construct",
    "index",
    "tagging",
    "graphs",
    "reads",
    "bundle",
    "files",
    "core",
    "errors",
    "__version__",
]
PYTHON, CYTHON = (".py", ".pyi"), (".pyx", ".pxd")

_STRING_OR_COMMENT = re.compile(r"""("{3}|'{3}|"|')(?:\\.|[^\\])*?\1|#[^\n]*""", re.DOTALL)
_STATEMENT = re.compile(
    r"(?:^|[:;])[ \t]*((?:from[ .][\w. \\\n]*?)?\bc?import\b *(?:\([^)]*\)|(?:\\\n|[^\n;])+))",
    re.MULTILINE,
)


def statements(path: Path) -> Iterator[tuple[int, ast.AST]]:
    """Every statement that may be an import, at any depth, with its line."""
    source = path.read_text()
    if path.suffix in PYTHON:
        yield from ((getattr(node, "lineno", 0), node) for node in ast.walk(ast.parse(source)))
        return
    code = _STRING_OR_COMMENT.sub(lambda text: "\n" * text[0].count("\n"), source)
    for found in _STATEMENT.finditer(code):
        as_python = re.sub(r"\bcimport\b", "import", found[1])
        yield 1 + code.count("\n", 0, found.start(1)), ast.parse(as_python).body[0]


def imported_names(statement: ast.AST, folder: tuple[str, ...]) -> list[list[str]]:
    """The parts of each absolute name, for a statement in a module of that folder."""
    if isinstance(statement, ast.Import):
        return [alias.name.split(".") for alias in statement.names]
    if isinstance(statement, ast.ImportFrom):
        base = list(folder[: len(folder) + 1 - statement.level]) if statement.level else []
        base += statement.module.split(".") if statement.module else []
        return [[*base, alias.name] for alias in statement.names]
    return []


def faults(package: Path) -> Iterator[str]:
    for path in sorted(each for each in package.rglob("*") if each.suffix in PYTHON + CYTHON):
        parts = path.relative_to(package.parent).with_suffix("").parts
        if parts[1] not in LAYERS:
            yield f"{path}: give {parts[1]} a place in LAYERS, in {Path(__file__).name}"
            continue
        for line, statement in statements(path):
            for root, *inner in imported_names(statement, parts[:-1]):
                # What is no layer is a name that the package itself offers.
                layer = inner[0] if inner and inner[0] in LAYERS else "__init__"
                if root == package.name and LAYERS.index(layer) < LAYERS.index(parts[1]):
                    yield f"{path}:{line}: {parts[1]} may not import from {layer}, above it"


if __name__ == "__main__":
    sys.exit("\n".join(dict.fromkeys(faults(Path(sys.argv[1])))) or None)
