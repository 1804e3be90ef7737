# shellcheck shell=bash
# Sourced by ./run, ./run-tests and .ci/run. It prints only on standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# shellcheck disable=SC2034 # the scripts that source this one use it
mapfile -t build_packages <"$root/cmake/packages.txt"

# install_packages NAME... installs those that are missing, with sudo only if that is needed.
install_packages() {
  # Without apt, the user provides the libraries and CMake names any that are missing.
  command -v dpkg-query >/dev/null || return 0
  local installed package missing=() as_root=()
  installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
  for package; do
    grep -qxF "installed $package" <<<"$installed" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "terpsi: as root, please run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "terpsi: installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# install_npm leaves a Node.js from elsewhere alone.
install_npm() {
  command -v npm >/dev/null || install_packages npm
}

# configure OPTION... makes build/, or changes its options.
configure() {
  cmake -S "$root" -B "$root/build" -G Ninja --log-level=WARNING "$@" >&2
}

# build TARGET... is silent when there is nothing to do.
build() {
  # A compiler that has LibTorch's headers open takes up to 2 GB.
  local jobs=$(($(awk '/MemTotal/ {print $2}' /proc/meminfo) / 2000000))
  jobs=$((jobs < 1 ? 1 : jobs < $(nproc) ? jobs : $(nproc)))
  (
    flock 9
    [[ -f $root/build/build.ninja ]] || configure -DCMAKE_BUILD_TYPE=Release
    NINJA_STATUS='[%f/%t] ' ninja -C "$root/build" -j "$jobs" "$@" |
      sed -u -e '/^ninja: \(Entering\|no work\)/d' -e '/Re-checking globbed/d' >&2
  ) 9<"$root/CMakeLists.txt"
}
