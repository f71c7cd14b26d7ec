#!/bin/bash
# Independent runs, and a merge once all have ended:
#   sbatch [--array=0-N --cpus-per-task=N --time=T] array.sbatch INSTANCE [--out DIR] [OPTION]...
# Task T adds T to the seed and writes to DIR/task-T. The merge writes to DIR/best.
#SBATCH --job-name=echelon-array
#SBATCH --array=0-7
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --time=00:30:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
hpc=${ECHELON_HPC:-$(scontrol show job "$SLURM_JOB_ID" | sed -n 's|^ *Command=\(.*\)/[^/]*\.sbatch.*|\1|p' | sed -n 1p)}
# shellcheck source=hpc/common.sh
source "$hpc/common.sh"
read_arguments "$@"

if ((SLURM_ARRAY_TASK_ID == SLURM_ARRAY_TASK_MIN && ${SLURM_RESTART_COUNT:-0} == 0)); then
  runs=()
  for task in $(seq "$SLURM_ARRAY_TASK_MIN" "${SLURM_ARRAY_TASK_STEP:-1}" "$SLURM_ARRAY_TASK_MAX"); do
    runs+=("$out/task-$task")
  done
  sbatch --dependency="afterany:$SLURM_ARRAY_JOB_ID" --partition="$SLURM_JOB_PARTITION" \
    ${SLURM_JOB_ACCOUNT:+--account="$SLURM_JOB_ACCOUNT"} "$hpc/merge.sbatch" "${runs[@]}" --out "$out/best" ||
    echo "warning: the merge could not be submitted; run echelon merge when the tasks have ended" >&2
fi

exec "$echelon" solve "${options[@]}" "${resuming[@]}" --out "$out/task-$SLURM_ARRAY_TASK_ID" \
  --seed $((10#$seed + SLURM_ARRAY_TASK_ID))
