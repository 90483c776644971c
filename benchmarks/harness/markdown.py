"""Figures and tables as Markdown."""

from collections.abc import Iterable, Sequence


def print_table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[str]], note: str = ""
) -> None:
    """Print a table whose first column is a label and whose other columns are figures."""
    rule = ["---", *["--:"] * (len(header) - 1)]
    lines = [f"| {' | '.join(cells)} |" for cells in (header, rule, *rows)]
    print(f"## {title}\n", *lines, sep="\n", end="\n\n")
    if note:
        print(note, end="\n\n")
    print(end="", flush=True)


def seconds(value: float) -> str:
    return f"{value:.3f}" if value < 1 else f"{value:,.2f}"


def mebibytes(size: float) -> str:
    return f"{size / 2**20:,.1f}"


def megabytes(size: float) -> str:
    return f"{size / 1e6:,.1f}"


def verdict(holds: bool) -> str:
    return "yes" if holds else "NO"


def ratio(numerator: float, denominator: float) -> str:
    """Format a quotient. Either part may be a difference of times that noise has swamped."""
    return f"{numerator / denominator:,.2f}" if min(numerator, denominator) > 0 else "too brief"
