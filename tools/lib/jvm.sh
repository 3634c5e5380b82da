# shellcheck shell=bash
# Finds Java and fits it to this rank's share of the node.

# Sets java.
find_java() {
  java=${JAVA_HOME:+$JAVA_HOME/bin/}java
  command -v "$java" >/dev/null ||
    fail "cannot find $java; install Java 17 or later, or set JAVA_HOME to it"
}

# Prints the value of --ranks, or 1. Java explains a value that is not a count.
requested_ranks() {
  local ranks=1 previous='' word
  for word in "$@"; do
    [[ $previous == --ranks ]] && ranks=$word
    [[ $word == --ranks=* ]] && ranks=${word#*=}
    previous=$word
  done
  [[ $ranks =~ ^0*([1-9][0-9]{0,2})$ ]] && echo "${BASH_REMATCH[1]}" || echo 1
}

# True in a task of srun. Batch scripts and salloc's shell have no step, or a reserved number.
in_slurm_step() {
  [[ ${SLURM_STEP_ID:-} =~ ^[0-9]{1,9}$ && -z ${SLURM_PTY_PORT:-} ]]
}

# Prints how many ranks mpirun or srun put on this node, or else the number given.
ranks_on_node() {
  local count=${OMPI_COMM_WORLD_LOCAL_SIZE:-${MPI_LOCALNRANKS:-}} group node=0
  if [[ -z $count ]] && in_slurm_step; then
    # "4(x2),3" means four tasks on each of two nodes and three on the next.
    local groups=${SLURM_STEP_TASKS_PER_NODE:-1}
    for group in ${groups//,/ }; do
      [[ $group =~ ^([0-9]+)(\(x([0-9]+)\))?$ ]] || break
      count=${BASH_REMATCH[1]}
      node=$((node + ${BASH_REMATCH[3]:-1}))
      ((node > ${SLURM_NODEID:-0})) && break
    done
  fi
  echo $((${count:-1} > $1 ? ${count:-1} : $1))
}

# Sets jvm_options, given the value of --ranks.
choose_jvm_options() {
  local sharing allocated_mb extra
  sharing=$(ranks_on_node "$1")
  jvm_options=(-XX:-UsePerfData -Djava.awt.headless=true -Dfile.encoding=UTF-8
    -Dgainsmith.ranksOnNode="$sharing")

  # Three quarters of the share is heap; Java's own code and the message buffers need the rest.
  allocated_mb=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * ${SLURM_CPUS_ON_NODE:-1}))}
  if ((allocated_mb > 0)); then
    jvm_options+=("-Xmx$((allocated_mb * 3 / 4 / sharing))m")
  else
    jvm_options+=("$(printf -- '-XX:MaxRAMPercentage=%d.%03d' \
      $((75 / sharing)) $((75000 / sharing % 1000)))")
  fi
  jvm_options+=(-XX:InitialRAMPercentage=0.5)

  # The serial collector starts fastest, keeps the heap small and leaves other ranks' cores alone.
  [[ "${GAINSMITH_JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}" =~ \
    \+Use[A-Za-z0-9]+GC ]] || jvm_options+=(-XX:+UseSerialGC)
  read -ra extra <<<"${GAINSMITH_JAVA_OPTS:-}"
  jvm_options+=(${extra[@]+"${extra[@]}"})
}
