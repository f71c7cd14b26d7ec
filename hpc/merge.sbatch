#!/bin/bash
# Gathers runs; array.sbatch submits it by itself:  sbatch merge.sbatch RUN_DIR... --out DIR
#SBATCH --job-name=echelon-merge
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --time=00:05:00
#SBATCH --requeue
set -euo pipefail
hpc=${ECHELON_HPC:-$(scontrol show job "$SLURM_JOB_ID" | sed -n 's|^ *Command=\(.*\)/[^/]*\.sbatch.*|\1|p' | sed -n 1p)}
# shellcheck source=hpc/common.sh
source "$hpc/common.sh"

exec "$(find_program)" merge "$@"
