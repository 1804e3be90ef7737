# shellcheck shell=bash
# Sourced by ./run, ./run-tests and .ci/run. It prints only on standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# shellcheck disable=SC2034 # the scripts that source this one use them
{
  read -r -d '' -a build_packages <"$root/cmake/packages.txt" || true
  core_packages=(g++ cmake ninja-build ca-certificates)
  capture_packages=(libceres-dev)
  training_packages=(libtorch-dev libgloo-dev libopenblas0-openmp libdnnl-dev)
}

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

# install_test_clients fetches other people's validators, packers and players, which only the tests use.
install_test_clients() {
  local wanted=$root/tests/clients/npm-packages.txt installed=$root/build/node_modules/.npm-packages.txt
  cmp -s "$wanted" "$installed" && return
  install_npm
  xargs npm install --silent --no-save --no-audit --no-fund --ignore-scripts --legacy-peer-deps --prefix "$root/build" <"$wanted" >&2
  cp "$wanted" "$installed"
}

# install_npm leaves a Node.js from elsewhere alone.
install_npm() {
  command -v npm >/dev/null || install_packages npm
}

# configure OPTION... makes build/, or changes its options.
configure() {
  cmake -S "$root" -B "$root/build" -G Ninja --log-level=WARNING "$@" >&2
}

# enable_part NAME PACKAGE... turns on TERPSI_NAME, with the packages that it needs, unless it is on.
enable_part() {
  if grep -qs "^TERPSI_$1:.*=ON" "$root/build/CMakeCache.txt"; then return 0; fi
  install_packages "${@:2}"
  configure "-DTERPSI_$1=ON"
}

# install_python_tools FOLDER REQUIREMENTS keeps a virtual environment up to date.
install_python_tools() {
  if cmp -s "$2" "$1/requirements.txt"; then return 0; fi
  python3 -m venv "$1"
  "$1/bin/pip" install --quiet --disable-pip-version-check -r "$2"
  cp "$2" "$1/requirements.txt"
}

# compiler_count is how many can run at once. One takes up to 2 GB.
compiler_count() {
  local cores room
  cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
  room=$(awk '/MemTotal/ {print int($2 / 1900000)}' /proc/meminfo 2>/dev/null || echo "$cores")
  echo $((room < 1 ? 1 : room < cores ? room : cores))
}

# build TARGET... is silent when there is nothing to do.
build() {
  (
    flock 9
    [[ -f $root/build/build.ninja ]] || configure -DCMAKE_BUILD_TYPE=Release
    NINJA_STATUS='[%f/%t] ' ninja -C "$root/build" -j "$(compiler_count)" "$@" |
      sed -u -e '/^ninja: \(Entering\|no work\)/d' -e '/Re-checking globbed/d' >&2
  ) 9<"$root/CMakeLists.txt"
}
