#!/usr/bin/env bash
# The simulation of BeyondPlanck VII at full size in map mode; docs/evidence/accuracy.md has its cost.
#   sbatch --mem-per-cpu=3G jobscripts/paper-map-mode.sbatch FOLDER [options of gainsmith run]
# It needs a checkout. A mission.toml or run.toml that FOLDER already holds is kept.
# Near the time limit it writes a checkpoint and exits with 75; submit it again to go on.
# See multi-node.sbatch for the choice of MPI.
# Give sbatch --mem or --mem-per-cpu, or take the site's default. Either one here would bar the other.
#SBATCH --job-name=gainsmith-paper
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=8
#SBATCH --cpus-per-task=4
#SBATCH --time=01:00:00
#SBATCH --signal=USR1@180
#SBATCH --no-requeue
set -euo pipefail

if (($# == 0)); then
  echo "usage: sbatch jobscripts/paper-map-mode.sbatch FOLDER [options of gainsmith run]" >&2
  exit 2
fi
folder=$1

# SLURM runs a copy of this script, and remembers where the original is.
script=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p')
home=${script%%/jobscripts/*}

mkdir -p "$folder"
for file in mission.toml run.toml; do
  [[ -e $folder/$file ]] || cp "$home/validation/paper/full-size/$file" "$folder"
done

srun --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" --kill-on-bad-exit=0 --wait=20 \
  "${GAINSMITH:-$home/tools/gainsmith}" run "$folder/run.toml" "${@:2}"

printf 'To judge the chain and draw its figures: %q --judge %q\n' \
  "$home/validation/paper/run" "$folder"
