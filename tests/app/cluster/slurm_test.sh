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
SchedulerParameters=sched_interval=1,batch_sched_delay=0,nohold_on_prolog_fail
SlurmdParameters=config_overrides
MailProg=/bin/true
ReturnToService=2
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
Prolog=$scratch/prolog
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=localhost Default=YES State=UP PriorityTier=1 GraceTime=100
PartitionName=urgent Nodes=localhost State=UP PriorityTier=2 PreemptMode=OFF
EOF
  # It fails once after the test has made this file.
  printf '#!/bin/sh\n! /bin/rm %s 2>/dev/null\n' "$scratch/fail_prolog" >"$scratch/prolog"
  chmod +x "$scratch/prolog"
  wait_until test -S "$scratch/munge"
  slurmctld -D >"$scratch/slurmctld.log" 2>&1 &
  daemons+=($!)
  slurmd -D -N localhost >"$scratch/slurmd.log" 2>&1 &
  daemons+=($!)
  wait_until node_is idle
}
node_is() { [[ $(sinfo --noheader --partition test --format %T 2>/dev/null) == "$1"* ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
job_is() { [[ $(squeue --noheader --states all --jobs "$1" --format %T) == "$2" ]]; }
submit() { sbatch --parsable --time 3 "$@"; }
expect_saved() { [[ $(summary_value "$1" stop_reason) == '"interrupted"' ]] || fail "$2 should write the best plan"; }
restart() {
  wait_until job_is "$1" PENDING
  sleep 2 # A restart in the very second of the requeue gets a credential that counts as revoked.
  scontrol update JobId="$1" StartTime=now
}

keep_mpi_local
start_cluster
mkdir "$scratch/my study"
cd "$scratch/my study"
export ECHELON=$echelon
generate_hard_network "my network"

echo "One node, from a renamed copy: with no limit of its own, the run fits the job; requeued, it resumes."
cp "$root/hpc/node.sbatch" "my job.sh"
job=$(submit --cpus-per-task 2 "my job.sh" "my network" --out "one node" --checkpoint 0.5)
wait_until test -f "one node/summary.json"
scontrol requeue "$job"
wait_until job_is "$job" PENDING
expect_saved "one node" "a requeued job"
before=$(summary_value "one node" cost)
grep --quiet --extended-regexp '"time_limit": 1[0-5][0-9]\.0' "one node/summary.json" || fail "the time limit does not fit the job"
restart "$job"
wait_until grep --quiet --no-messages '"resumes": 1' "one node/summary.json"
scancel --batch --signal TERM "$job"
wait_until job_is "$job" COMPLETED
expect_saved "one node" "SIGTERM to the script"
awk "BEGIN { exit !($(summary_value "one node" cost) <= $before * (1 + 1e-9)) }" || fail "the resumed run is worse"
[[ $(summary_value "one node" threads) == 2 ]] || fail "the run should take the job's two CPUs"
h5dump --header --group /earlier/000/searches "one node/run.h5" >/dev/null

echo "Two ranks, from standard input: pre-empted with a GraceTime they save and are requeued, once."
job=$(submit --nodes 1 --ntasks-per-node 2 --cpus-per-task 1 /dev/stdin "my network" --out="two ranks" --checkpoint 0.5 <"$root/hpc/mpi.sbatch")
wait_until test -f "two ranks/summary.json"
urgent=$(submit --partition urgent --cpus-per-task 2 --wrap true)
wait_until job_is "$urgent" COMPLETED
expect_saved "two ranks" "pre-emption"
restart "$job"
wait_until grep --quiet --no-messages '"resumes": 1' "two ranks/summary.json"
scancel --batch --signal TERM "$job"
wait_until job_is "$job" COMPLETED
expect_saved "two ranks" "SIGTERM to the script"
[[ $(summary_value "two ranks" ranks) == 2 && $(summary_value "two ranks" threads) == 1 ]] || fail "srun should make one run of two ranks"
h5dump --header --group /ranks/001/searches "two ranks/run.h5" >/dev/null

echo "Cancelled, the ranks save; and their bad input fails the job."
job=$(submit --nodes 1 --ntasks-per-node 2 --cpus-per-task 1 "$root/hpc/mpi.sbatch" "my network" --out cancelled --checkpoint 0.5)
wait_until test -f cancelled/summary.json
scancel "$job"
wait_until queue_is_empty
expect_saved cancelled scancel
job=$(submit --nodes 1 --ntasks-per-node 2 --cpus-per-task 1 "$root/hpc/mpi.sbatch" nowhere)
wait_until job_is "$job" FAILED

echo "One task of a PMIx step runs Echelon: it gives up with a message, or on SIGTERM, or is told to run alone."
first_task_only() {
  # shellcheck disable=SC2016
  timeout 100 srun --mpi=pmix --ntasks 2 --time 2 bash -c '((SLURM_PROCID > 0)) || exec "$@"' task "$@" 2>stderr >/dev/null
}
alone=("$echelon" solve "$root/instances/example" --out alone)
! first_task_only "${alone[@]}" --mpi-timeout 1 || fail "start-up should time out"
expect_text "MPI has not started within 1 s" stderr
! first_task_only timeout --preserve-status 2 "${alone[@]}" || fail "SIGTERM should end start-up"
expect_text "stopped while MPI was starting" stderr
first_task_only "${alone[@]}" --no-mpi
[[ $(summary_value alone ranks) == 1 ]] || fail "--no-mpi should run alone"

echo "An array with gaps, whose first task is requeued before it starts, is merged once and whole."
touch "$scratch/fail_prolog"
job=$(submit --array 0-1,10-30:10 --cpus-per-task 2 "$root/hpc/array.sbatch" "my network" --out "an array's" --iterations 5 --seed 10)
wait_until node_is drained
scontrol update NodeName=localhost State=RESUME
restart "${job}_0"
wait_until queue_is_empty
for task in 0 1 10 20 30; do expect_text "an array's/task-$task,$((10 + task))," "an array's/best/runs.csv"; done
[[ $(squeue --noheader --states all --name echelon-merge | wc --lines) == 1 ]] || fail "there should be one merge"
"$echelon" evaluate "my network" "an array's/best" >/dev/null

echo "Tuning and a merge, after --chdir, with the program found from the script's own tree."
mkdir -p "$scratch/tree/build"
cp --recursive "$root/hpc" "$scratch/tree"
ln --symbolic "$echelon" "$scratch/tree/build/echelon"
unset ECHELON
cd "$scratch"
submit --chdir "$scratch/my study" --cpus-per-task 1 tree/hpc/tune.sbatch "$root/instances/example" --out "tuned sizes.ini" \
  --time-limit 2 --method paper
submit --chdir "$scratch/my study" tree/hpc/merge.sbatch "one node" "two ranks" --out merged
wait_until queue_is_empty
expect_text "method = paper" "my study/tuned sizes.ini"
expect_text "two ranks" "my study/merged/runs.csv"
