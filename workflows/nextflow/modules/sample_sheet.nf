// Checks the sheet with the reader that the Snakemake workflow has, and lists its sets and rows.
process SAMPLE_SHEET {
    label 'process_low'

    input:
    path scripts
    path sheet, stageAs: 'sheet/*'

    output:
    path("sets.json"), emit: sets
    path("rows.json"), emit: rows

    script:
    """
    sh ${scripts}/python.sh ${scripts}/sample_sheet.py ${sheet} > sets.json
    sh ${scripts}/python.sh ${scripts}/sample_sheet.py ${sheet} rows > rows.json
    """
}
