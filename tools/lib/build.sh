# shellcheck shell=bash disable=SC2154  # tools/gainsmith sets home
# Builds a checkout. Each state of the sources gets a folder of its own, which appears by one
# rename and never changes, so editing the sources or running Maven cannot disturb a running job.

# Sets lib to the folder that holds the jars for the present sources.
build_if_needed() {
  local builds=$home/target/launcher state
  state=$(cd "$home" && { find pom.xml src/main src/assembly inputs -type f -exec cksum {} + \
    2>/dev/null || true; } | LC_ALL=C sort | cksum)
  lib=$builds/lib-${state// /-}
  [[ -d $lib ]] && return

  command -v mvn >/dev/null || fail "building needs Maven (mvn), which is not on the PATH"
  { mkdir -p "$builds" && [[ -w $builds ]]; } 2>/dev/null ||
    fail "cannot build: $builds is not writable"
  (
    # The lock only saves work: where a file system has none, each process builds for itself.
    flock 9 2>/dev/null || true
    [[ -d $lib ]] || build_into "$builds" 9>&-
  ) 9>"$builds/lock"
}

build_into() {
  local builds=$1 old
  explain_pause "Building Gainsmith (needed once)..."
  work=$(mktemp -d "$builds/work-XXXXXX")
  trap 'rm -rf "$work"' EXIT
  if ! (cd "$home" && mvn -B -q -Dlauncher.folder="${work##*/}" compile jar:jar assembly:single) \
    >"$work/log" 2>&1 </dev/null; then
    head -n 20 "$work/log" >&2
    fail "the build failed; it needs a JDK 17 or later and, the first time, the network"
  fi
  [[ -d $lib ]] || mv "$work/gainsmith/lib" "$lib"

  # Jobs may still be running from the last few builds.
  # shellcheck disable=SC2012  # the names are our own
  (cd "$builds" && ls -dt lib-* | tail -n +5 | while read -r old; do rm -rf "$old"; done)
}
