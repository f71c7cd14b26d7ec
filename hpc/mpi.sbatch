#!/bin/bash
# One run on many nodes:  sbatch [--nodes=N --cpus-per-task=N --time=T] mpi.sbatch INSTANCE [--out DIR] [OPTION]...
# Set SLURM_MPI_TYPE if the site's MPI does not start through PMIx.
#SBATCH --job-name=echelon-mpi
#SBATCH --nodes=4
#SBATCH --cpus-per-task=16
#SBATCH --time=00:30:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
hpc=${ECHELON_HPC:-$(scontrol show job "$SLURM_JOB_ID" | sed -n 's|^ *Command=\(.*\)/[^/]*\.sbatch.*|\1|p' | sed -n 1p)}
# shellcheck source=hpc/common.sh
source "$hpc/common.sh"
read_arguments "$@"

# Some releases of srun do not inherit --cpus-per-task from the job.
exec srun --mpi="${SLURM_MPI_TYPE:-pmix}" --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" --kill-on-bad-exit \
  "$echelon" solve "${options[@]}" "${resuming[@]}" --out "$out" --seed "$seed"
