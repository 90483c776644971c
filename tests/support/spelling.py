"""The slow definition of what a graph means, and a pangenome spelled out in the same terms.

Both give, per path, its name and its walks; a walk is a list of (base, tag), one per character.
"""

import re

from hypothesis import strategies as st

COMPLEMENT = dict(zip("ACGTN", "TGCAN", strict=True))
TAG_KINDS = ["position", "node", "sample", "haplotype", "path"]


def gfa(*lines):
    """A GFA from lines written with spaces for tabs."""
    return "".join(line.replace(" ", "\t") + "\n" for line in lines)


def flipped(steps):
    return [(name, not reverse) for name, reverse in reversed(steps)]


def arrows(steps):
    return "".join("><"[reverse] + name for name, reverse in steps)


def signs(steps):
    return ",".join(name + "+-"[reverse] for name, reverse in steps)


def spell_gfa(text, tag="position"):
    records = [line.rstrip().split("\t") for line in text.split("\n")]
    letters = {r[1]: r[2].upper().replace("U", "T") for r in records if r[0] == "S"}
    segments = {name: re.sub("[^ACGT]", "N", own) for name, own in letters.items()}
    rules = {r[1]: r[2] for r in records if r[0] == "Q"}

    def expand(walk):
        steps = []
        for arrow, name in re.findall("([<>])([^<>]+)", walk):
            inner = expand(rules[name]) if name in rules else [(name, False)]
            steps += flipped(inner) if arrow == "<" else inner
        return steps

    paths = []
    for record in records:
        if record[0] == "P":
            name, sample = record[1], record[1].split("#")[0]
            walks = [
                [(n, sign == "-") for n, sign in re.findall("(.+?)([+-])(?:,|$)", part)]
                for part in re.split("(?<=[+-]);", record[2])
            ]
        elif record[0] in ("W", "Z"):
            start = "" if record[4] in ("0", "*") else f"[{record[4]}]"
            name, sample, walks = "#".join(record[1:4]) + start, record[1], [expand(record[6])]
        else:
            continue
        if any(walks):
            haplotype = "#".join(name.split("#")[:2]) if name.count("#") > 1 else sample
            label = {"sample": sample, "haplotype": haplotype, "path": name}.get(tag)
            paths.append((name, [_characters(walk, segments, tag, label) for walk in walks]))
    return paths


def spell(pangenome):
    kind = pangenome.tag_kind
    letters = "".join("ACGTN"[code] for code in pangenome.bases.tolist())
    bounds = pangenome.segment_starts.tolist()
    assert bounds[0] == 0 and bounds[-1] == len(letters)
    paths = [(_text(name), []) for name in pangenome.path_names]
    for walk, path in enumerate(pangenome.walk_paths.tolist()):
        characters = []
        for step in pangenome.steps[slice(*pangenome.walk_starts[walk : walk + 2])].tolist():
            segment, reverse = divmod(step, 2)
            name = label = None
            if kind in ("position", "node"):
                name = _text(pangenome.segment_names[segment])
            else:
                owner = segment if kind == "label" else path
                label = _text(pangenome.labels[pangenome.label_of[owner]])
            sequence = letters[bounds[segment] : bounds[segment + 1]]
            assert sequence
            characters += _characters([(name, reverse)], {name: sequence}, kind, label)
        assert characters
        paths[path][1].append(characters)
    return paths


def texts(pangenome):
    """Each path's name and bases, with `;` at its jumps."""
    return [
        (name, ";".join("".join(base for base, _ in walk) for walk in walks))
        for name, walks in spell(pangenome)
    ]


def _text(name):
    return name.decode(errors="surrogateescape")


def _characters(steps, segments, kind, label):
    characters = []
    for name, reverse in steps:
        bases = [COMPLEMENT[base] for base in segments[name][::-1]] if reverse else segments[name]
        node = f"{name}{'+-'[reverse]}"
        for offset, base in enumerate(bases):
            characters.append(
                (base, {"position": f"{node}:{offset}", "node": node}.get(kind, label))
            )
    return characters


@st.composite
def gfa_texts(draw):
    """Valid graphs with jumps, rules, odd names and unused segments, their lines shuffled."""
    name = st.one_of(st.integers(0, 300).map(str), st.text("ab0#:_", min_size=1, max_size=9))
    names = draw(st.lists(name, min_size=1, max_size=12, unique=True))
    lines = [f"S {n} {draw(st.text('ACGTacgtNnRYUu', min_size=1, max_size=6))}" for n in names]

    def steps(choices):
        step = st.tuples(st.sampled_from(choices), st.booleans())
        return draw(st.lists(step, min_size=1, max_size=4))

    symbols = list(names)
    for number in range(draw(st.integers(0, 4))):
        lines.append(f"Q @{number} {arrows(steps(symbols))}")
        symbols = [*symbols, f"@{number}"]
    for number, kind in enumerate(draw(st.lists(st.sampled_from("PWZ"), min_size=1, max_size=5))):
        sample = draw(st.sampled_from(["x", "y", "z"]))
        if kind == "P":
            walks = ";".join(signs(steps(names)) for _ in range(draw(st.integers(1, 3))))
            lines.append(f"P {sample}#{number} {walks} *")
        else:
            start = draw(st.sampled_from(["*", "0", "7"]))
            lines.append(f"{kind} {sample} {number} c {start} * {arrows(steps(symbols))}")
    lines += [f"L {names[0]} + {names[-1]} - 0M", "S always A", "P last always+ *"]
    return gfa(*draw(st.permutations(lines)))


@st.composite
def mutations(draw, data, pieces):
    """`data` with a few stretches replaced by one of `pieces` or by a copy of another stretch."""
    for _ in range(draw(st.integers(1, 3))):
        start, source = draw(st.integers(0, len(data))), draw(st.integers(0, len(data)))
        new = draw(st.one_of(st.sampled_from(pieces), st.just(data[source : source + 9])))
        removed = draw(st.sampled_from([0, 1, len(new), len(new), len(new), len(data)]))
        data = data[:start] + new + data[start + removed :]
    return data
