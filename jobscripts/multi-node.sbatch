#!/usr/bin/env bash
# Several nodes: a rank for each task, with a thread for each of its cores.
#   sbatch --mem-per-cpu=1G jobscripts/multi-node.sbatch RUN.toml [options of gainsmith run]
# Near the time limit it writes a checkpoint and exits with 75; submit it again to go on.
# For the system's MPI in place of MPJ Express, export GAINSMITH_TRANSPORT=mpi, and SLURM_MPI_TYPE
# (pmix for Open MPI, pmi2 for MPICH) unless the site's default fits.
# Give sbatch --mem or --mem-per-cpu, or take the site's default. Either one here would bar the other.
#SBATCH --job-name=gainsmith
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=8
#SBATCH --cpus-per-task=2
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@180
#SBATCH --no-requeue
set -euo pipefail

# SLURM runs a copy of this script, and remembers where the original is.
script=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p')
gainsmith=${GAINSMITH:-${script%%/jobscripts/*}/tools/gainsmith}
[[ -n ${GAINSMITH:-} || -x $gainsmith ]] || gainsmith=gainsmith

# Each rank takes its heap and threads from its share of the allocation. The first to exit with 75
# must not get the others killed; --wait covers a rank that dies before it has joined.
exec srun --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" --kill-on-bad-exit=0 --wait=20 \
  "$gainsmith" run "$@"
