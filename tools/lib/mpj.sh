# shellcheck shell=bash disable=SC2154  # tools/gainsmith sets home
# Finds or obtains MPJ Express, which is not on Maven Central. Debian's package of it holds only
# Java, so it serves on any system, and unpacking it needs no root.

mpj_package=libmpj-java_0.44+dfsg-4_all.deb
mpj_sha256=62fa4f9ef33798c36319eca73562f75f695e6ee7e50626316ea27d6fdbce7840
mpj_cache=${XDG_CACHE_HOME:-${HOME:-$home/target}/.cache}/gainsmith/mpj-0.44

# Exports MPJ_HOME if MPJ Express is on this machine. The user's own setting stands.
find_mpj() {
  local folder
  [[ -n ${MPJ_HOME:-} ]] && return
  for folder in "$home/lib/mpj" "$mpj_cache" /usr/share/mpj; do
    if [[ -f $folder/lib/mpj.jar ]]; then
      export MPJ_HOME=$folder
      return
    fi
  done
  return 1
}

# A package keeps MPJ Express inside itself, so that it can be copied to a machine with no network.
obtain_mpj() {
  local target=$mpj_cache
  if [[ -f $home/lib/gainsmith.jar && -w $home/lib && -z ${MPJ_HOME:-} ]]; then
    target=$home/lib/mpj
    [[ ! -d $target ]] || return 0
  elif find_mpj; then
    return
  fi
  mkdir -p "${target%/*}" 2>/dev/null ||
    fail "cannot create ${target%/*} for MPJ Express; set XDG_CACHE_HOME or MPJ_HOME"
  (
    flock 9 2>/dev/null || true
    [[ -d $target ]] || install_mpj "$target" 9>&-
  ) 9>"$target.lock"
}

install_mpj() {
  local target=$1 way
  explain_pause "Fetching MPJ Express (needed once) into $target..."
  work=$(mktemp -d "$target-XXXXXX")
  trap 'rm -rf "$work"' EXIT
  if [[ -z ${GAINSMITH_MPJ_DEB:-} ]] && find_mpj; then
    mkdir -p "$work/mpj/lib" "$work/mpj/conf"
    cp -L "$MPJ_HOME/lib/mpj.jar" "$work/mpj/lib/"
    cp -L "$MPJ_HOME/conf/mpjexpress.conf" "$work/mpj/conf/"
    [[ ! -f $MPJ_HOME/copyright ]] || cp "$MPJ_HOME/copyright" "$work/mpj/"
    [[ -d $target ]] || mv "$work/mpj" "$target"
    return
  fi
  cd "$work" || exit
  for way in from_file from_apt from_fresh_apt from_archive; do
    rm -f ./*.deb
    if "$way" >>log 2>&1 </dev/null && unpack_mpj >>log 2>&1; then
      [[ -d $target ]] || mv mpj "$target"
      return
    fi
    [[ -n ${GAINSMITH_MPJ_DEB:-} ]] && break
  done
  tail -n 3 log >&2
  fail "cannot obtain MPJ Express, which several ranks need. Run 'gainsmith setup' where there is \
a network, or set GAINSMITH_MPJ_DEB to a copy of Debian's $mpj_package, or set MPJ_HOME"
}

from_file() {
  [[ -n ${GAINSMITH_MPJ_DEB:-} ]] && (cd "$OLDPWD" && cp "$GAINSMITH_MPJ_DEB" "$work/mpj.deb")
}

from_apt() {
  apt-get -o Acquire::http::Timeout=20 "$@" download libmpj-java
}

# A new machine has no package lists, and only root may write the system's.
from_fresh_apt() {
  local private=(-o Dir::State::Lists="$work/lists" -o Dir::Cache="$work/cache")
  mkdir -p lists/partial cache
  apt-get -o Acquire::http::Timeout=20 -o Acquire::Languages=none "${private[@]}" update || true
  from_apt "${private[@]}"
}

from_archive() {
  local url=${GAINSMITH_DEBIAN_MIRROR:-https://ftp.debian.org/debian}/pool/main/m/mpj/$mpj_package
  if command -v curl >/dev/null; then
    curl -fsSL --connect-timeout 20 -o mpj.deb "$url"
  else
    wget -nv -T 20 -t 1 -O mpj.deb "$url"
  fi
}

# Nothing is unpacked from a file whose checksum is not the known one.
unpack_mpj() {
  local sum debs=(./*.deb)
  sum=$(sha256sum "${debs[0]}" || shasum -a 256 "${debs[0]}")
  if [[ ${sum%% *} != "$mpj_sha256" ]]; then
    echo "the file obtained does not have the checksum of $mpj_package"
    return 1
  fi
  mkdir -p files mpj/lib mpj/conf
  dpkg-deb -x "${debs[0]}" files || { ar x "${debs[0]}" && tar -C files -xf data.tar.xz; } || return
  cp files/usr/share/mpj/lib/mpj-0.44.jar mpj/lib/mpj.jar &&
    cp files/etc/mpj/mpjexpress.conf mpj/conf/ &&
    cp files/usr/share/doc/libmpj-java/copyright mpj/
}
