#!/usr/bin/env bash
# Runs the Snakemake workflow on test-data/, locally and on a one-node SLURM, and compares the two.
#
#   apt-get install slurmctld slurmd slurm-client munge iproute2
#   workflows/try-slurm.sh NEW_DIRECTORY     # as root, with wheelermap and snakemake on PATH
#
# The cluster lives in namespaces of its own: loopback is its only network, and its daemons end
# with this script.
set -euo pipefail

if [[ $$ != 1 ]]; then
    exec unshare --net --uts --mount --pid --mount-proc --fork --kill-child bash "$0" "$@"
fi

workflow="$(realpath "$(dirname "$0")/snakemake")"
mkdir "${1:?give a new directory to work in}"
cd "$1"
mkdir -p cluster/spool
cluster="$PWD/cluster"

hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, getaddrinfo finds no IPv4 for SLURM

# Seen only in here. $SLURM_CONF would not do, as Snakemake clears it for its jobs.
mount --bind "$cluster" /etc/slurm
cat >"$cluster/slurm.conf" <<EOF
ClusterName=trial
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$cluster/munge.socket
StateSaveLocation=$cluster/state
SlurmdSpoolDir=$cluster/spool
SlurmctldPidFile=$cluster/slurmctld.pid
SlurmdPidFile=$cluster/slurmd.pid
SlurmctldLogFile=$cluster/slurmctld.log
SlurmdLogFile=$cluster/slurmd.log
JobCompType=jobcomp/filetxt
JobCompLoc=$cluster/jobs.txt
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
MailProg=/bin/true
# Without accounting, Snakemake learns of a job's end from squeue.
MinJobAge=300
# The node claims what the rules ask for; the example uses little of it.
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=32000
PartitionName=all Nodes=localhost Default=YES MaxTime=INFINITE State=UP
EOF

mungekey --create --keyfile "$cluster/munge.key"
munged --force --key-file "$cluster/munge.key" --socket "$cluster/munge.socket" \
    --pid-file "$cluster/munged.pid" --log-file "$cluster/munged.log" --seed-file "$cluster/seed"
slurmctld
slurmd
timeout 60 bash -c 'until [[ $(sinfo --noheader --format=%T) == idle ]]; do sleep 1; done'
ss --listening --tcp --numeric

run() {
    snakemake -s "$workflow/Snakefile" --configfile "$workflow/config/test.yaml" "$@"
}
run --directory local --cores 2
run --directory slurm --workflow-profile "$workflow/profiles/slurm" \
    --slurm-status-command squeue --slurm-no-account \
    --slurm-init-seconds-before-status-checks 5

for result in local/results/*.gz local/results/{mapped,classes,coverage}/*.gz; do
    cmp "$result" "slurm/${result#local/}"
done
test -s slurm/results/report.html
echo "$(grep -c JobState=COMPLETED "$cluster/jobs.txt") SLURM jobs gave the local run's results"
