# shellcheck shell=bash
# need_packages NAME...: makes sure that these Debian packages are installed.

# What to look for where there is no dpkg: a command, a <header>, or nothing.
package_evidence() {
  case "$1" in
    g++) echo c++ ;;
    ninja-build) echo ninja ;;
    openmpi-bin) echo mpirun ;;
    phcpack) echo phc ;;
    binutils) echo nm ;;
    macaulay2) echo M2 ;;
    libgmp-dev) echo '<gmp.h>' ;;
    libmpfr-dev) echo '<mpfr.h>' ;;
    libmpc-dev) echo '<mpc.h>' ;;
    libflint-dev) echo '<flint/flint.h>' ;;
    libboost-dev) echo '<boost/version.hpp>' ;;
    libcgal-dev) echo '<CGAL/version.h>' ;;
    libeigen3-dev) echo '<eigen3/Eigen/Core>' ;;
    libfmt-dev) echo '<fmt/format.h>' ;;
    libcli11-dev) echo '<CLI/CLI.hpp>' ;;
    nlohmann-json3-dev) echo '<nlohmann/json.hpp>' ;;
    doctest-dev) echo '<doctest/doctest.h>' ;;
    lib* | python3-* | dpkg-dev) ;;
    *) echo "$1" ;;
  esac
}

name_missing_packages() {
  local package evidence missing=()
  for package in "$@"; do
    evidence=$(package_evidence "$package")
    case "$evidence" in
      '') ;;
      '<'*)
        printf '#if !__has_include(%s)\n#error\n#endif\n' "$evidence" |
          c++ -E -x c++ -I/usr/local/include -I/opt/homebrew/include - >/dev/null 2>&1 ||
          missing+=("$evidence (Debian's $package)")
        ;;
      *) command -v "$evidence" >/dev/null || missing+=("$evidence (Debian's $package)") ;;
    esac
  done
  [ ${#missing[@]} -eq 0 ] && return
  echo "smale17: install these with your system's package manager:" >&2
  printf '  %s\n' "${missing[@]}" >&2
  return 2
}

# FLINT 3 contains these, and there the separate packages are gone or would conflict.
is_in_flint_3() { [[ $1 == libflint-arb-dev || $1 == libcalcium-dev || $1 == libantic-dev ]]; }

has_flint_3() {
  apt-cache show --no-all-versions libflint-dev 2>/dev/null | grep -q '^Version: [3-9]'
}

need_packages() {
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    name_missing_packages "$@"
    return
  fi
  local package missing=() wanted=() as_root=() states
  states=$(dpkg-query -W -f ' ${Package}=${db:Status-Status} ' "$@" 2>/dev/null) || true
  for package in "$@"; do
    is_in_flint_3 "$package" && [ -e /usr/include/flint/arb.h ] && continue
    [[ $states == *" $package=installed "* ]] || missing+=("$package")
  done
  [ ${#missing[@]} -eq 0 ] && return
  if [ "$(id -u)" -ne 0 ]; then
    if ! command -v sudo >/dev/null; then
      echo "smale17: as root, run: apt-get install ${missing[*]}" >&2
      return 2
    fi
    as_root=(sudo)
  fi
  echo "smale17: installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq </dev/null >&2
  for package in "${missing[@]}"; do
    is_in_flint_3 "$package" && has_flint_3 && continue
    wanted+=("$package")
  done
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${wanted[@]}" </dev/null >&2
}
