# shellcheck shell=bash
# Shared by the sbatch scripts beside it, which set $hpc to this folder.

find_program() {
  local candidate
  for candidate in "${ECHELON:-}" "${hpc:?}/../build/echelon" "$hpc/../../../bin/echelon" "$(command -v echelon)"; do
    if [[ -f $candidate && -x $candidate ]]; then
      echo "$candidate"
      return
    fi
  done
  echo "error: the echelon program was not found; set ECHELON to its path" >&2
  return 1
}

# The job's remaining wall time, less a margin for starting up and writing. Empty if it has no limit.
seconds_left() {
  local job=$SLURM_JOB_ID left days=0 seconds=0 part parts
  [[ -z ${SLURM_ARRAY_JOB_ID:-} ]] || job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
  left=$(squeue --noheader --jobs "$job" --format %L)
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
