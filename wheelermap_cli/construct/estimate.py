"""What the rest of a build will need, judged from its parse; docs/performance.md has the method."""

from wheelermap_cli.construct.parsing import Parse

_BASELINE = 100e6


def describe_needs(parse: Parse, frequencies: int) -> str:
    # Each letter of a distinct variant starts at most about one run, and variants overlap.
    letters = int(parse.phrase_owned[parse.variant_phrases].sum())
    runs = letters if 2 * letters > parse.text_length else 0.6 * letters
    sorting = 13 * len(parse.dictionary) + 32 * len(parse.entries) + 200 * len(parse.key_starts)
    memory = _BASELINE + max(sorting, (60 + 60 * bool(frequencies)) * runs)
    scratch = (60 + 60 * bool(frequencies)) * runs
    index = (32 + 14 * frequencies) * runs
    return (
        f"estimate: {memory / 2**30:.2f} GiB of memory, {scratch / 2**30:.2f} GiB of scratch "
        f"and an index of {index / 2**30:.2f} GiB"
    )
