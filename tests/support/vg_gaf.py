"""Reads GAF by the rules of vg's `gaf_to_alignment`, which aborts where this fails."""

import re

from naive_map import reverse_complement


def read_as_vg(line, nodes):
    """The read's name, letters and qualities. `nodes` maps ids to their upper-case letters."""
    name, _, _, _, _, walk, _, offset, _, _, _, _, *rest = line.rstrip("\n").split("\t")
    tags = {tag[:2]: tag[5:] for tag in rest}
    differences = re.findall(r"([:*+-])([0-9A-Za-z]+)", tags.get("cs", ""))
    assert "".join(map("".join, differences)) == tags.get("cs", "")
    if walk == "*":
        assert [kind for kind, _ in differences] in ([], ["+"])
        return name, tags.get("cs", "")[1:], tags.get("bq")
    steps = [(arrow, nodes[int(node)]) for arrow, node in re.findall("([<>])([^<>]+)", walk)]
    text = "".join(own if arrow == ">" else reverse_complement(own) for arrow, own in steps)
    letters, place = "", int(offset)
    assert place <= len(steps[0][1])
    for kind, value in differences:
        if kind == ":":
            old = new = text[place : place + int(value)]
            assert len(old) == int(value)
        else:
            old, new = {"*": (value[0], value[1:]), "+": ("", value), "-": (value, "")}[kind]
        assert text.startswith(old, place)
        letters, place = letters + new, place + len(old)
    return name, letters, tags.get("bq")
