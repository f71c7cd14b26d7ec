#!/bin/bash
# Tuning on one node:  sbatch [--cpus-per-task=N --time=T] tune.sbatch INSTANCE... [--out CONFIG] [OPTION]...
# When pre-empted it writes its verdict so far, and the requeued job races afresh.
#SBATCH --job-name=echelon-tune
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=16
#SBATCH --time=01:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
hpc=${ECHELON_HPC:-$(scontrol show job "$SLURM_JOB_ID" | sed -n 's|^ *Command=\(.*\)/[^/]*\.sbatch.*|\1|p' | sed -n 1p)}
# shellcheck source=hpc/common.sh
source "$hpc/common.sh"
read_arguments --out "echelon-$SLURM_JOB_ID.ini" "$@"

exec "$echelon" tune "${options[@]}" --out "$out" --seed "$seed"
