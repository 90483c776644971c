// One word for the shell, whatever it holds. Nextflow itself escapes only the names of staged files.
def quoted(word) {
    return "'" + word.toString().replace("'", "'\\''") + "'"
}
