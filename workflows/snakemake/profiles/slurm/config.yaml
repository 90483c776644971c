executor: slurm
jobs: 200
retries: 2  # each with twice the memory and time
latency-wait: 60
rerun-incomplete: true
show-failed-logs: true

# A cluster may need:
# default-resources:
#   slurm_account: NAME
#   slurm_partition: NAME
