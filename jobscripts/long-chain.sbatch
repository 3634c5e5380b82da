#!/usr/bin/env bash
# A chain longer than the time limit: the job checkpoints and requeues itself until it is complete.
#   sbatch --mem-per-cpu=1G jobscripts/long-chain.sbatch RUN.toml [options of gainsmith run]
# scancel ends it for good. See multi-node.sbatch for the choice of MPI.
# Give sbatch --mem or --mem-per-cpu, or take the site's default. Either one here would bar the other.
#SBATCH --job-name=gainsmith
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=8
#SBATCH --cpus-per-task=2
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# Left before the time limit, for one sample and the checkpoint.
margin_seconds=${GAINSMITH_MARGIN_SECONDS:-300}
# A run that fails after this long, as on a lost node, is resumed. A lasting fault recurs sooner.
retry_after_seconds=${GAINSMITH_RETRY_AFTER_SECONDS:-900}
max_requeues=${GAINSMITH_MAX_REQUEUES:-100}

# SLURM runs a copy of this script, and remembers where the original is.
script=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p')
gainsmith=${GAINSMITH:-${script%%/jobscripts/*}/tools/gainsmith}
[[ -n ${GAINSMITH:-} || -x $gainsmith ]] || gainsmith=gainsmith

give_up() {
  echo "long-chain: $1" >&2
  exit "$2"
}

for word in "$@"; do
  [[ $word != --overwrite* ]] ||
    give_up "--overwrite would discard the chain at every requeue; use a new output folder" 2
done

# squeue gives [[days-]hours:]minutes:seconds, or a word if there is no limit.
limit=()
if [[ $(squeue -h -j "$SLURM_JOB_ID" -o %L) =~ ^((([0-9]+)-)?([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
  hours=$((10#${BASH_REMATCH[3]:-0} * 24 + 10#${BASH_REMATCH[4]:-0}))
  left=$(((hours * 60 + 10#${BASH_REMATCH[5]}) * 60 + 10#${BASH_REMATCH[6]}))
  ((left > margin_seconds)) ||
    give_up "the job has $left s, less than GAINSMITH_MARGIN_SECONDS ($margin_seconds)" 2
  limit=(--max-time $((left - margin_seconds)))
fi

status=0
SECONDS=0
srun --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" --kill-on-bad-exit=0 --wait=20 \
  "$gainsmith" run "$@" ${limit[@]+"${limit[@]}"} || status=$?

if ((status == 0 || status == 2 || (status != 75 && SECONDS < retry_after_seconds))); then
  exit "$status"
fi
((${SLURM_RESTART_COUNT:-0} < max_requeues)) ||
  give_up "not complete after $max_requeues requeues; submit it again to go on" "$status"
echo "long-chain: status $status; requeueing job $SLURM_JOB_ID"
scontrol requeue "$SLURM_JOB_ID" ||
  give_up "the job may not requeue itself; submit it again to go on" "$status"
