#!/usr/bin/env bash
# One node: a single process with a thread for each core. It needs no MPI.
#   sbatch --mem-per-cpu=1G jobscripts/single-node.sbatch RUN.toml [options of gainsmith run]
# Near the time limit it writes a checkpoint and exits with 75; submit it again to go on.
# Give sbatch --mem or --mem-per-cpu, or take the site's default. Either one here would bar the other.
#SBATCH --job-name=gainsmith
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=16
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@180
#SBATCH --no-requeue
set -euo pipefail

# SLURM runs a copy of this script, and remembers where the original is.
script=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p')
gainsmith=${GAINSMITH:-${script%%/jobscripts/*}/tools/gainsmith}
[[ -n ${GAINSMITH:-} || -x $gainsmith ]] || gainsmith=gainsmith

# The launcher takes the heap and the threads from the allocation. With exec, the signal reaches it.
exec "$gainsmith" run "$@"
