# shellcheck shell=bash disable=SC2154  # tools/gainsmith and detect_job set these
# Finds Java and fits it to this rank's share of the node.

# Sets java.
find_java() {
  java=${JAVA_HOME:+$JAVA_HOME/bin/}java
  command -v "$java" >/dev/null ||
    fail "cannot find $java; install Java 17 or later, or set JAVA_HOME to it"
}

# Sets jvm_options.
choose_jvm_options() {
  local sharing=$ranks_on_node allocated_mb cores extra
  cores=${SLURM_CPUS_ON_NODE:-$(getconf _NPROCESSORS_ONLN)}
  jvm_options=(-XX:-UsePerfData -Djava.awt.headless=true -Dfile.encoding=UTF-8
    -Dgainsmith.home="$home" -Dgainsmith.cores=$((cores / sharing)))
  # JDK 24 and later warn of the libraries' native code and raw memory unless both are allowed.
  jvm_options+=(--enable-native-access=ALL-UNNAMED -Dsun.misc.unsafe.memory.access=allow)
  if ((ranks != 1)); then
    jvm_options+=(-Dgainsmith.transport="$transport" -Dgainsmith.rank="$rank"
      -Dgainsmith.ranks="$ranks" -Dgainsmith.ranksOnNode="$sharing"
      -Dgainsmith.step="${SLURM_JOB_ID:-0}.${SLURM_STEP_ID:-0}.${SLURM_RESTART_COUNT:-0}")
  fi

  # Three quarters of the share is heap; Java's own code and the message buffers need the rest.
  allocated_mb=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * ${SLURM_CPUS_ON_NODE:-1}))}
  if ((allocated_mb > 0)); then
    jvm_options+=("-Xmx$((allocated_mb * 3 / 4 / sharing))m")
  else
    jvm_options+=("$(printf -- '-XX:MaxRAMPercentage=%d.%03d' \
      $((75 / sharing)) $((75000 / sharing % 1000)))")
  fi
  jvm_options+=(-XX:InitialRAMPercentage=0.5)

  # Large pages speed up the sweeps' long vectors. In this mode Linux gives them only on request.
  if grep -qsF '[madvise]' /sys/kernel/mm/transparent_hugepage/enabled; then
    jvm_options+=(-XX:+UseTransparentHugePages)
  fi

  # Parking a loop's integers in vector registers makes each turn wait for the one before.
  jvm_options+=(-XX:-UseFPUForSpilling)

  # The serial collector starts fastest, keeps the heap small and leaves other ranks' cores alone.
  [[ "${GAINSMITH_JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}" =~ \
    \+Use[A-Za-z0-9]+GC ]] || jvm_options+=(-XX:+UseSerialGC)
  read -ra extra <<<"${GAINSMITH_JAVA_OPTS:-}"
  jvm_options+=(${extra[@]+"${extra[@]}"})
}
