#!/bin/sh
# Runs the Python that has wheelermap. After pipx, that is neither `python3` nor Snakemake's.
launcher=$(command -v wheelermap) || { echo "error: wheelermap is not on the PATH" >&2; exit 127; }
first_line=$(head -n 1 "$launcher")
case $first_line in '#!'*python*) exec ${first_line#??} "$@" ;; esac

# The launcher is a shell script where Python's path is long or has a blank.
beside=$(dirname "$(realpath "$launcher")")/python
if [ -x "$beside" ]; then exec "$beside" "$@"; fi
exec python3 "$@"
