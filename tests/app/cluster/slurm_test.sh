#!/bin/bash
# Every script of hpc/ through a real sbatch, on a private one-node cluster on loopback:  slurm_test.sh PROGRAM
set -euo pipefail
echelon=$1
# shellcheck source=tests/support.sh
source "$(dirname "$0")/../../support.sh"
PATH=$PATH:/usr/sbin
require_tools munged slurmctld slurmd sbatch h5dump
((EUID == 0)) || skip "slurmd needs root to start jobs"
(($(nproc) >= 2)) || skip "the test cluster needs two CPUs"
[[ $("$echelon" --version) == *"with MPI" ]] || skip "this build has no MPI"

daemons=()
clean_up() {
  (($1 == 0)) || tail --lines 25 "$scratch"/*.log "$scratch"/*/slurm-*.out >&2
  timeout 10 scancel --user root || true
  kill "${daemons[@]}" || true
  wait
}

start_cluster() {
  local port=$((20000 + RANDOM % 5000 * 2))
  unset "${!SLURM_@}" "${!SBATCH_@}"
  chmod 755 "$scratch"
  head --bytes 128 /dev/urandom >"$scratch/munge.key"
  chmod 600 "$scratch/munge.key"
  munged --foreground --force --socket "$scratch/munge" --key-file "$scratch/munge.key" --pid-file "$scratch/munge.pid" \
    --seed-file "$scratch/munge.seed" 2>"$scratch/munge.log" &
  daemons+=($!)
  mkdir "$scratch/state" "$scratch/spool"
  export SLURM_CONF=$scratch/slurm.conf
  cat >"$SLURM_CONF" <<EOF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$scratch/munge
SlurmUser=root
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
MailProg=/bin/true
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=localhost Default=YES State=UP
EOF
  wait_until test -S "$scratch/munge"
  slurmctld -D >"$scratch/slurmctld.log" 2>&1 &
  daemons+=($!)
  slurmd -D -N localhost >"$scratch/slurmd.log" 2>&1 &
  daemons+=($!)
  wait_until node_is_idle
}
node_is_idle() { [[ $(sinfo --noheader --format %T 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
job_is_pending() { [[ $(squeue --noheader --jobs "$1" --format %T) == PENDING ]]; }
submit() { sbatch --parsable --time 1 "$@"; }

keep_mpi_local
start_cluster
mkdir "$scratch/my study"
cd "$scratch/my study"
cp --recursive "$root/hpc" "my scripts"
export ECHELON=$echelon
generate_hard_network "my network"

echo "One node: with no limit of its own, the run fits the job; requeued, it resumes."
job=$(submit --cpus-per-task 2 "my scripts/node.sbatch" "my network" --out "one node" --checkpoint 0.5)
wait_until test -f "one node/summary.json"
scontrol requeue "$job"
wait_until job_is_pending "$job"
[[ $(summary_value "one node" stop_reason) == '"interrupted"' ]] || fail "pre-emption should write the best plan"
before=$(summary_value "one node" cost)
grep --quiet --extended-regexp '"time_limit": [1-4]?[0-9]\.0' "one node/summary.json" || fail "the time limit does not fit the job"
sleep 2 # A restart in the very second of the requeue gets a credential that counts as revoked.
scontrol update JobId="$job" StartTime=now
wait_until grep --quiet --no-messages '"resumes": 1' "one node/summary.json"
scancel --batch --signal TERM "$job"
wait_until queue_is_empty
awk "BEGIN { exit !($(summary_value "one node" cost) <= $before * (1 + 1e-9)) }" || fail "the resumed run is worse"
[[ $(summary_value "one node" threads) == 2 ]] || fail "the run should take the job's two CPUs"
h5dump --header --group /earlier/000/searches "one node/run.h5" >/dev/null

echo "Two ranks under srun, an array with its merge, and tuning."
submit --nodes 1 --ntasks 2 --cpus-per-task 1 "my scripts/mpi.sbatch" "my network" --out="two ranks" --iterations 40
submit --array 0-1 --cpus-per-task 1 "my scripts/array.sbatch" "my network" --out "an array" --iterations 20 --seed 10
submit --cpus-per-task 2 "my scripts/tune.sbatch" "$root/instances/example" --out "tuned sizes.ini" --time-limit 3 --method paper
wait_until queue_is_empty
[[ $(summary_value "two ranks" ranks) == 2 && $(summary_value "two ranks" threads) == 1 ]] || fail "srun should make one run of two ranks"
h5dump --header --group /ranks/001/searches "two ranks/run.h5" >/dev/null
expect_text "an array/task-0,10," "an array/best/runs.csv"
expect_text "an array/task-1,11," "an array/best/runs.csv"
"$echelon" evaluate "my network" "an array/best" >/dev/null
expect_text "method = paper" "tuned sizes.ini"
