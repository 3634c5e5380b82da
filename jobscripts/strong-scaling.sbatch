#!/usr/bin/env bash
# Strong scaling: the same work on 1, 2, 4, ... ranks, up to all the tasks of the allocation.
#   sbatch --mem-per-cpu=2G jobscripts/strong-scaling.sbatch [RUN.toml] [options of gainsmith bench]
#   tools/scaling.py scaling-JOBID.jsonl --plot scaling.png
# See multi-node.sbatch for the choice of MPI.
# Give sbatch --mem or --mem-per-cpu, or take the site's default. Either one here would bar the other.
#SBATCH --job-name=gainsmith-scaling
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=16
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --no-requeue
set -euo pipefail

# SLURM runs a copy of this script, and remembers where the original is.
script=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p')
gainsmith=${GAINSMITH:-${script%%/jobscripts/*}/tools/gainsmith}
[[ -n ${GAINSMITH:-} || -x $gainsmith ]] || gainsmith=gainsmith

results=scaling-$SLURM_JOB_ID.jsonl
tasks=${SLURM_NTASKS:-$((SLURM_JOB_NUM_NODES * SLURM_NTASKS_PER_NODE))}
per_node=$(((tasks + SLURM_JOB_NUM_NODES - 1) / SLURM_JOB_NUM_NODES))
cores=${SLURM_CPUS_PER_TASK:-1}

for ((wanted = 1; wanted < 2 * tasks; wanted *= 2)); do
  ranks=$((wanted < tasks ? wanted : tasks))
  srun --ntasks="$ranks" --nodes=$(((ranks + per_node - 1) / per_node)) --cpus-per-task="$cores" \
    --kill-on-bad-exit=0 --wait=20 "$gainsmith" bench --threads "$cores" --json "$results" "$@"
done
echo "The figures are in $results; tools/scaling.py makes a table and a plot of them."
