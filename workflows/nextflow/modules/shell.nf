// One word for the shell, whatever it holds. Nextflow itself escapes only the names of staged files.
def quoted(word) {
    return "'" + word.toString().replace("'", "'\\''") + "'"
}

// An option for each file, which is not staged: jobs read it where it lies.
def fileOptions(flag, paths) {
    return (paths ?: []).collect { path -> "${flag} ${quoted(path)}" }.join(' ')
}
