# shellcheck shell=bash disable=SC2034  # the other parts of tools/gainsmith use what is set here
# Works out this process's place in a job, from its arguments and from what its launcher set.

# Sets rank, ranks and transport for a launcher's job, and ranks_on_node for any.
detect_job() {
  rank=0 ranks=1 transport=local ranks_on_node=1
  [[ ${GAINSMITH_TRANSPORT:-mpj} =~ ^(mpj|mpi)$ ]] ||
    fail "GAINSMITH_TRANSPORT must be mpj or mpi, not '$GAINSMITH_TRANSPORT'" 2

  # mpirun comes first: in an allocation it starts its own helpers through srun.
  if [[ -n ${OMPI_COMM_WORLD_SIZE:-} ]]; then
    rank=$OMPI_COMM_WORLD_RANK ranks=$OMPI_COMM_WORLD_SIZE transport=openmpi
    ranks_on_node=${OMPI_COMM_WORLD_LOCAL_SIZE:-1}
  elif [[ -n ${MPI_LOCALNRANKS:-} && -n ${PMI_SIZE:-} ]]; then
    rank=${PMI_RANK:-0} ranks=$PMI_SIZE transport=mpich ranks_on_node=$MPI_LOCALNRANKS
  elif in_slurm_step; then
    rank=${SLURM_PROCID:-0} ranks=${SLURM_STEP_NUM_TASKS:-1} transport=mpj
    count_tasks_on_node
    if [[ ${GAINSMITH_TRANSPORT:-} == mpi ]]; then
      [[ -n ${PMIX_RANK:-} ]] && transport=openmpi || transport=mpich
    fi
  elif [[ -n ${PALS_RANKID:-} ]]; then
    # Cray's PALS comes last, since srun sets its variables too. At -1, Java asks the MPI library.
    rank=$PALS_RANKID ranks=-1 transport=mpich
    ranks_on_node=${PALS_LOCAL_SIZE:-${PMI_LOCAL_SIZE:-1}}
    [[ ${PMI_SIZE:-} != 1 ]] || ranks=1
  fi
  if ((ranks == 1)); then
    transport=local
    count_requested_ranks "$@"
  fi
}

# Batch scripts and salloc's shell have no step, or one with a reserved number. The shell of
# "srun --pty" has a step, but whoever types a command there has not launched any ranks.
in_slurm_step() {
  [[ ${SLURM_STEP_ID:-} =~ ^[0-9]{1,9}$ ]] && ! [[ -n ${SLURM_PTY_PORT:-} && -t 0 ]]
}

# "4(x2),3" means four tasks on each of two nodes and three on the next.
count_tasks_on_node() {
  local groups=${SLURM_STEP_TASKS_PER_NODE:-$ranks} group nodes=0
  for group in ${groups//,/ }; do
    [[ $group =~ ^([0-9]+)(\(x([0-9]+)\))?$ ]] || break
    ranks_on_node=${BASH_REMATCH[1]}
    nodes=$((nodes + ${BASH_REMATCH[3]:-1}))
    ((nodes <= ${SLURM_NODEID:-0})) || break
  done
}

# Java explains a value of --ranks that is not a count.
count_requested_ranks() {
  local previous='' word
  for word in "$@"; do
    if [[ "$previous $word" =~ (^--ranks\ |\ --ranks=)0*([1-9][0-9]{0,2})$ ]]; then
      ranks_on_node=${BASH_REMATCH[2]}
    fi
    previous=$word
  done
}

needs_mpj() {
  [[ $transport == mpj ]] || { [[ $transport == local ]] && ((ranks_on_node > 1)); }
}

# Java uses SIGSEGV and its kin in normal running; network libraries must not take them over.
protect_signals_from_mpi() {
  export UCX_ERROR_SIGNALS='' UCX_DEBUG_SIGNO=0 OMPI_MCA_opal_signal=''
  export IPATH_NO_BACKTRACE=1 HFI_NO_BACKTRACE=1
}
