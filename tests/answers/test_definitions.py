"""Each answer equals its slow definition, on graphs with inversions, cycles and repeats."""

from collections import Counter
from contextlib import contextmanager
from itertools import groupby

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from naive_map import reverse_complement
from plain_answers import PlainAnswers
from sharding import Comparison, cut_small
from small_maps import graphs

from wheelermap_cli import WheelerMap
from wheelermap_cli.answers import batches, coverage, features, segments
from wheelermap_cli.jobs import classify as classify_job
from wheelermap_cli.jobs import coverage as coverage_job

SEEDINGS = [
    {"min_length": 2},
    {"min_length": 5},
    {"min_length": 3, "min_occ": 3},
    {"min_length": 2, "max_occ": 4},
    {"kmer": 3},
    {"kmer": 4, "min_occ": 2},
]
REFERENCE = "sample0#0"


class Trial:
    def __init__(self, run, folder, components, random):
        self.plain, self.folder, self.random = PlainAnswers(components), folder, random
        self.reads = [self._read() for _ in range(3)] + [""]
        self.reads += map(reverse_complement, self.reads[:])
        self.seeding, self.kind = (
            random.choice(SEEDINGS),
            random.choice(["position"] * 3 + ["node"]),
        )
        self.graph = self.file("graph.gfa", self.plain.gfa())
        self.indexes = Comparison(run, folder, self.graph, 2, tag=self.kind)
        self.index = random.choice([self.indexes.whole, "folder"])
        self.reference = [path for path in self.plain.paths if path.startswith(REFERENCE)]
        self.fasta = self.file(
            "reads.fa", "".join(f">{n}\n{r}\n" for n, r in enumerate(self.reads))
        )

    def _read(self):
        read = ""
        for _, letters, _ in self.random.choices(self.plain.strands, k=2):
            start = self.random.randrange(len(letters))
            read += letters[start : start + 9] + self.random.choice(["", "C", "NN"])
        return read

    def file(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def rows(self, command, *options, reads=None):
        seeding = [f"--{name.replace('_', '-')}={value}" for name, value in self.seeding.items()]
        threads = f"-t{self.random.randint(1, 2)}"
        arguments = [self.index, *(reads or [self.fasta]), *seeding, threads, *options]
        return [line.split("\t") for line in self.indexes.succeed(command, *arguments).splitlines()]

    @contextmanager
    def patched(self):
        with pytest.MonkeyPatch.context() as patch:
            cut_small(patch, size := self.random.choice([2, 100, 100]))
            for module in (classify_job, coverage_job, batches):
                patch.setattr(module, "DENSE_BATCH_BASES", 13 * size)
            for module in (classify_job, coverage_job):
                patch.setattr(module, "open_indexes", self.indexes.open)
            for module in (segments, coverage):
                patch.setattr(module, "LETTERS_AT_ONCE", 7 * size)
            patch.setattr(features, "FLANK", 1000)  # more than any contig here
            yield


def check_classes(trial):
    tag = trial.random.choice(["sample", "haplotype", "path"])
    parts = {"sample": 1, "haplotype": 2, "path": 3}[tag]
    tags = {path: "#".join(path.split("#")[:parts]) for path in trial.plain.paths}
    options, groups = ["--tag", tag, "--totals", trial.folder / "totals"], {}
    if trial.random.random() < 0.5:
        groups = {
            name: trial.random.choice(["a b", "c"]) for name in sorted(set(tags.values()))[::2]
        }
        lines = "".join(f"{name}\t{group}\n" for name, group in groups.items())
        options += ["--groups", trial.file("groups", lines)]
    classes, copies = (
        {path: groups.get(own, own) for path, own in tags.items()},
        trial.random.randint(1, 2),
    )
    reads = [trial.fasta, trial.fasta, "--paired"] if copies == 2 else [trial.fasta]
    _, *rows = trial.rows("classify", *options, reads=reads)
    assert rows == [
        list(
            map(
                str,
                (number, *trial.plain.classified([read] * copies, classes.get, **trial.seeding)),
            )
        )
        for number, read in enumerate(trial.reads)
    ]
    assert [row[1:] for row in rows[:4]] == [row[1:] for row in rows[4:]]
    counts = Counter((name, "," in row[3]) for row in rows for name in row[3].split(","))
    assert (trial.folder / "totals").read_text().splitlines()[1:] == [
        f"{name}\t{counts[name, False]}\t{counts[name, True]}"
        for name in sorted({*classes.values()})
    ]


def check_depths(trial):
    plain = trial.plain
    least, most = plain.depths(trial.reads, **trial.seeding)
    _, *rows = trial.rows("coverage")
    assert sorted(name for name, *_ in rows) == sorted(plain.segments)
    covered = sum(plain.classified([read], str, **trial.seeding)[1] for read in trial.reads)
    assert sum(int(n) * float(depth) for _, n, depth in rows) == pytest.approx(covered, abs=1e-3)
    if trial.kind == "node":
        return
    for name, length, depth in rows:
        bases = [(name, offset) for offset in range(len(plain.segments[name]))]
        low, high = (sum(map(own.__getitem__, bases)) / len(bases) for own in (least, most))
        assert int(length) == len(bases) and low - 1e-5 <= float(depth) <= high + 1e-5
    rows = trial.rows("coverage", "--onto", REFERENCE)
    assert len(list(groupby((contig, depth) for contig, _, _, depth in rows))) == len(rows)
    found = [(name, at, float(depth)) for name, i, j, depth in rows for at in range(int(i), int(j))]
    bases = [
        (path, at, b[:2]) for path in trial.reference for at, b in enumerate(plain.bases[path])
    ]
    passes = Counter(base for *_, base in bases)
    assert [row[:2] for row in found] == [row[:2] for row in bases]
    for (*_, depth), (*_, base) in zip(found, bases, strict=True):
        assert least[base] - 1e-4 <= depth * passes[base] <= most[base] + 1e-4


def check_columns(trial):
    plain, random, annotation, lines = trial.plain, trial.random, [], ""
    for path in random.choices([*plain.paths, *trial.reference], k=5):
        start = random.randrange(len(plain.bases[path]))
        annotation.append(row := (path, start, start + random.randint(1, 6), random.choice("wxyz")))
        lines += "\t".join(map(str, row)).removeprefix(f"{REFERENCE}#") + "\n"
    options = {"onto": REFERENCE, "annotate": trial.file("features.bed", lines)}
    report = random.choice([[], ["--counts"], ["--top-k=1"]])
    header, *rows = trial.rows("query", *report, *(f"--{k}={v}" for k, v in options.items()))
    assert header[-4:] == ["contig", "position", "strand", "features"]
    assert sorted(row[:-4] for row in rows) == sorted(trial.rows("query", *report)[1:])
    for read, i, j, _, tag, *_, contig, position, strand, names in rows:
        walks = plain.walks(trial.reads[int(read)][int(i) : int(j)], trial.kind == "position")
        overlapped, certain = plain.features(walks, tag, annotation)
        listed = [] if names == "." else names.split(",")
        assert listed == sorted(set(listed)) and certain <= set(listed) <= overlapped
        places = {plain.first_pass(walk[0], trial.reference) for walk in walks[tag]}
        if None not in places:
            assert (contig, int(position), strand) in places
        assert (contig, position, strand) == (".",) * 3 or contig[-1] == tag[1]

    opened = WheelerMap(trial.indexes.open(trial.index).indexes)
    options |= trial.seeding | {
        "counts": bool(report),
        "top_k": 1 if "--top-k=1" in report else None,
    }
    found = list(opened.query(trial.reads, **options))
    assert all(list(batch) == header for batch in found)
    columns = [np.concatenate([batch[title] for batch in found]) for title in header if found]
    spelled = [
        ["." if cell == -1 else str(cell) for cell in row] for row in zip(*columns, strict=True)
    ]
    assert sorted(row[:-4] for row in spelled) == sorted(row[:-4] for row in rows)

    bed = trial.file("whole-names.bed", "".join("\t".join(map(str, r)) + "\n" for r in annotation))
    report = random.choice(["--summary", "--tag=haplotype"])
    for read, i, j, *_, names in trial.rows("query", report, "--annotate", bed)[1:]:
        places = plain.walks(trial.reads[int(read)][int(i) : int(j)], trial.kind == "position")
        both = [plain.features(places, tag, annotation) for tag in places]
        overlapped, certain = (set().union(*sets) for sets in zip(*both, strict=True))
        assert certain <= set(names.split(",")) - {"."} <= overlapped


def check_gaps(trial):
    least = trial.random.randint(1, 3)
    assert trial.rows("query", "--gaps", least) == [
        list(map(str, (number, start, end, len(read))))
        for number, read in enumerate(trial.reads)
        for start, end in trial.plain.gaps(read, least, **trial.seeding)
    ]


@settings(max_examples=settings().max_examples // 3, phases=[Phase.generate])
@given(st.lists(graphs(), min_size=1, max_size=2), st.randoms(use_true_random=True))
def test_every_answer(run, tmp_path_factory, components, random):
    """In one test, as building the indexes is most of its time."""
    trial = Trial(run, tmp_path_factory.mktemp("trial"), components, random)
    with trial.patched():
        for check in (check_classes, check_depths, check_columns, check_gaps):
            check(trial)
