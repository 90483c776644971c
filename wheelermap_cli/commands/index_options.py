"""The options of the commands that write an index, or only say what that would take."""

import click

index_output_option = click.option(
    "-o", "--output", metavar="BUNDLE", help="The directory to write.  [required, but to estimate]"
)
force_option = click.option(
    "--force", is_flag=True, help="Replace an existing bundle, once the new one is whole."
)
estimate_option = click.option(
    "--estimate",
    is_flag=True,
    help="Write nothing: print the memory, scratch space and index size to expect, as JSON.",
)
tmp_dir_option = click.option(
    "--tmp-dir", metavar="DIR", help="Where scratch files go.  [default: $TMPDIR]"
)


def required(output: str | None) -> str:
    if output is None:
        raise click.UsageError("Missing option '-o' / '--output'.")
    return output
