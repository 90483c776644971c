// The Snakemake workflow's report, from the commands' statistics.
process REPORT {
    label 'process_low'

    input:
    path stats, stageAs: '?/*'
    path scripts
    path settings

    output:
    path("report.html"), emit: html

    script:
    """
    sh ${scripts}/python.sh ${scripts}/compare_samples.py tables ${stats}
    multiqc tables --config ${settings} --filename report.html
    """

    stub:
    """
    touch report.html
    """
}
