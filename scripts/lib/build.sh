# shellcheck shell=bash
# build_targets TARGET...: installs what is missing, and builds into $root/build. It writes only to
# standard error, and nothing when all is up to date.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
build=$root/build
source "$root/scripts/lib/packages.sh"
libraries=(libgmp-dev libmpfr-dev libmpc-dev libflint-dev libflint-arb-dev libboost-dev
  libeigen3-dev libfmt-dev libcli11-dev nlohmann-json3-dev libcalcium-dev libantic-dev)

# One compiler takes up to 1.5 GB.
build_jobs() {
  local jobs memory
  jobs=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
  memory=$(awk '/^MemAvailable/ { print int($2 / 1500000) }' /proc/meminfo 2>/dev/null) || true
  if [ -n "$memory" ] && [ "$memory" -lt "$jobs" ]; then jobs=$memory; fi
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((jobs > 0 ? jobs : 1))}"
}

is_cached() { grep -qxF "$1" "$build/CMakeCache.txt" 2>/dev/null; }

# Makes build_targets set up the Python package too, for the interpreter $python.
python=
with_bindings() {
  need_packages python3 python3-dev python3-pybind11 python3-mpmath || return
  # Debian's packages are for Debian's Python, which may not be the first on the PATH.
  python=$(command -v "${SMALE17_PYTHON:-/usr/bin/python3}" ||
    command -v "${SMALE17_PYTHON:-python3}") && return
  echo "smale17: there is no ${SMALE17_PYTHON:-python3}" >&2
  return 2
}

has_bindings() {
  is_cached SMALE17_BINDINGS:BOOL=ON && is_cached "Python_EXECUTABLE:FILEPATH=$python"
}

configure() {
  local flags=(-DSMALE17_SOLVER=ON -DSMALE17_TESTS=ON)
  [ -z "$python" ] || flags+=(-DSMALE17_BINDINGS=ON "-DPython_EXECUTABLE:FILEPATH=$python")
  if ! is_cached "CMAKE_HOME_DIRECTORY:INTERNAL=$root"; then # new, or the checkout has moved
    rm -rf "$build/CMakeCache.txt" "$build/CMakeFiles"
    flags+=(-G Ninja)
  elif is_cached SMALE17_SOLVER:BOOL=ON && is_cached SMALE17_TESTS:BOOL=ON &&
    [ -e "$build/compile_commands.json" ] && { [ -z "$python" ] || has_bindings; }; then
    return
  fi
  cmake -S "$root" -B "$build" "${flags[@]}" >"$build/configure.log" 2>&1 && return
  cat "$build/configure.log"
  return 1
}

build_targets() {
  need_packages g++ cmake ninja-build "${libraries[@]}" doctest-dev || return
  mkdir -p "$build"
  (
    set -o pipefail
    if command -v flock >/dev/null; then flock 9; fi # ranks of one job may all get here at once
    configure || exit
    cmake --build "$build" -j "$(build_jobs)" --target "$@" 2>&1 |
      { grep --line-buffered -avE 'no work to do|Re-checking globbed|Built target' || true; }
  ) 9>"$build/.lock" </dev/null >&2 && return
  echo "smale17: the build failed" >&2
  return 2
}
