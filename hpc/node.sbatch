#!/bin/bash
# One run on one node:  sbatch [--cpus-per-task=N --time=T] node.sbatch INSTANCE [--out DIR] [OPTION]...
#SBATCH --job-name=echelon
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=16
#SBATCH --time=00:30:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
# SLURM runs a copy of this file, so it is asked where the original lies.
hpc=${ECHELON_HPC:-$(scontrol show job "$SLURM_JOB_ID" | sed -n 's|^ *Command=\(.*\)/[^/]*\.sbatch.*|\1|p' | sed -n 1p)}
# shellcheck source=hpc/common.sh
source "$hpc/common.sh"
read_arguments "$@"

exec "$echelon" solve "${options[@]}" "${resuming[@]}" --out "$out" --seed "$seed"
