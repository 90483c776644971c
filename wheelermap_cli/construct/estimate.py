"""What the rest of a build will need, judged from its parse; docs/performance.md has the method."""

from wheelermap_cli.construct.parse.parsing import Parse

_BASELINE = 100e6  # like all sizes here, in bytes


def describe_needs(parse: Parse, frequencies: int) -> str:
    # Where tagged phrases recur, half of their letters start a run; where they do not, every letter may.
    letters = int(parse.phrase_owned[parse.phrase_of_tagged].sum())
    runs = parse.text_length if 2 * letters > parse.text_length else letters // 2
    entries, dictionary = len(parse.entries), len(parse.dictionary)
    sorting = max(44 * entries + dictionary, 32 * entries + 9 * dictionary)
    scratch = (120 if frequencies else 60) * runs  # the last phase needs as much in memory
    memory = _BASELINE + max(sorting, scratch)
    index = (32 + 14 * frequencies) * runs
    return (
        f"estimate: {memory / 2**30:.2f} GiB of memory, {scratch / 2**30:.2f} GiB of scratch "
        f"and an index of {index / 2**30:.2f} GiB"
    )
