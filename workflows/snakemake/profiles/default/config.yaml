# Snakemake takes this profile unless --workflow-profile names another.
cores: all
rerun-incomplete: true
show-failed-logs: true
