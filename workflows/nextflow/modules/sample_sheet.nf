// Checks the sheet with the reader that the Snakemake workflow has, and lists its sets of reads.
process SAMPLE_SHEET {
    label 'process_low'

    input:
    path reader
    path sheet

    output:
    path("sets.json"), emit: sets

    script:
    """
    python3 ${reader} ${sheet} > sets.json
    """
}
