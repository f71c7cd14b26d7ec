#!/bin/bash
# One run on many nodes:  sbatch [--nodes=N --cpus-per-task=N --time=T] mpi.sbatch INSTANCE [--out DIR] [OPTION]...
# Each node gets one rank, with --cpus-per-task threads.
# Set SLURM_MPI_TYPE if the site's MPI does not start through PMIx.
#SBATCH --job-name=echelon-mpi
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=00:30:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

main() {
  local status
  read_arguments "$@"
  # srun answers SIGTERM by killing its tasks before they can save. So it runs in a session of its own, where the job's
  # signals miss it, and they go to the tasks instead. It still ends with its step.
  trap 'scancel --signal=TERM "$(this_job)" || true' TERM INT
  trap 'scancel --signal=USR1 "$(this_job)" || true' USR1
  exec 9>&1
  # Some releases of srun do not inherit --cpus-per-task from the job.
  # shellcheck disable=SC2016  # the inner shell expands these
  read -r status < <(setsid --fork bash -c '"$@" >&9; echo $?' launch \
    srun --mpi="${SLURM_MPI_TYPE:-pmix}" --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" --kill-on-bad-exit \
    "$echelon" solve "${options[@]}" "${resuming[@]}" --out "$out" --seed "$seed")
  requeue_if_preempted # The warning goes to the tasks alone.
  return "$status"
}

# --- From common.sh
# $ECHELON; else the build or installation that the script lies in, or that it was submitted from; else the PATH.
find_program() {
  local script folder candidate
  if [[ -n ${ECHELON:-} ]]; then
    command -v "$ECHELON" || { echo "error: ECHELON is '$ECHELON', which is no program" >&2 && return 1; }
    return
  fi
  script=$(job_field Command)
  script=${script%%.sbatch *}
  folder=${script%/*}
  # After --chdir, SLURM joins a relative path to the wrong folder.
  for folder in "${ECHELON_HPC:-$folder}" "$SLURM_SUBMIT_DIR/${folder#"$(job_field WorkDir)"/}" "$SLURM_SUBMIT_DIR/hpc"; do
    for candidate in "${folder%/*}/build/echelon" "$folder/../build/echelon" "$folder/../../../bin/echelon"; do
      [[ ! -f $candidate || ! -x $candidate ]] || { echo "$candidate" && return; }
    done
  done
  command -v echelon || { echo "error: the echelon program was not found; set ECHELON to its path" >&2 && return 1; }
}

# The number of an array's last task also stands for the whole array.
this_job() { echo "${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_JOB_ID:+_$SLURM_ARRAY_TASK_ID}"; }
job_field() { scontrol show job "$(this_job)" | sed -n "s/^ *$1=//p"; }

# The job's remaining wall time, less a margin for starting up and writing. Empty if it has no limit.
seconds_left() {
  local left days=0 seconds=0 part parts
  left=$(squeue --noheader --jobs "$(this_job)" --format %L)
  [[ $left =~ ^[0-9:-]+$ ]] || return 0
  [[ $left != *-* ]] || days=${left%%-*}
  IFS=: read -ra parts <<<"${left#*-}"
  for part in "${parts[@]}"; do seconds=$((seconds * 60 + 10#$part)); done
  seconds=$((seconds + days * 86400))
  echo $((seconds > 600 ? seconds - 60 : seconds > 30 ? seconds * 9 / 10 - 10 : (seconds + 2) / 2))
}

# Sets $echelon, $out and $seed from the script's arguments, and two arrays: $options, the others with a --time-limit
# that fits the job; and $resuming, which holds --resume if the job was requeued.
# shellcheck disable=SC2034  # the scripts use these
read_arguments() {
  local limit="" left resume=${SLURM_RESTART_COUNT:-0}
  echelon=$(find_program)
  out=echelon-${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}
  seed=1
  options=()
  while (($#)); do
    case $1 in
      --out=* | --seed=* | --time-limit=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" && continue ;;
      --out) out=${2:?--out needs a value} && shift ;;
      --seed) seed=${2:?--seed needs a value} && shift ;;
      --time-limit) limit=${2:?--time-limit needs a value} && shift ;;
      --resume) resume=1 ;;
      *) options+=("$1") ;;
    esac
    shift
  done
  [[ $seed =~ ^[0-9]+$ ]] || { echo "error: --seed must be a whole number" >&2 && exit 2; }
  left=$(seconds_left)
  if [[ -n $left ]] && awk -v limit="$limit" -v left="$left" 'BEGIN { exit !(limit == "" || limit + 0 > left + 0) }'; then
    limit=$left
  fi
  [[ -z $limit ]] || options+=(--time-limit "$limit")
  resuming=()
  ((resume == 0)) || resuming=(--resume)
}

# With a GraceTime, SLURM only warns at first. A job that then ends by itself counts as complete, and is not requeued.
requeue_if_preempted() {
  local times='StartTime=([0-9]+).* PreemptTime=([0-9]+)'
  [[ $(SLURM_TIME_FORMAT=%s scontrol show job "$(this_job)") =~ $times ]] || return 0
  ((BASH_REMATCH[2] >= BASH_REMATCH[1])) || return 0 # That was before this start.
  trap - TERM
  scontrol requeue "$(this_job)" || true
  while true; do sleep 1; done # SLURM ends the job, one way or the other.
}

# Runs the program, and passes on the signals that make it save.
run_program() {
  local child status=0 stopped=0
  "$echelon" "$@" &
  child=$!
  trap 'stopped=1; kill -TERM "$child" || true' TERM INT
  trap 'kill -USR1 "$child" || true' USR1
  # A trapped signal ends `wait`, but not the program.
  while kill -0 "$child" 2>/dev/null; do wait "$child" || true; done
  wait "$child" || status=$?
  ((stopped == 0)) || requeue_if_preempted
  return "$status"
}
# --- End of common.sh

main "$@"
