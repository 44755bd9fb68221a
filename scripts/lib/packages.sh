# shellcheck shell=bash
# need_packages NAME...: makes sure that these Debian packages are installed.

# FLINT 3 contains these, and there the separate packages are gone or would conflict.
is_in_flint_3() { [[ $1 == libflint-arb-dev || $1 == libcalcium-dev || $1 == libantic-dev ]]; }

has_flint_3() {
  apt-cache show --no-all-versions libflint-dev 2>/dev/null | grep -q '^Version: [3-9]'
}

need_packages() {
  # On another system nothing is installed, and CMake or the shell names what is missing.
  command -v dpkg-query >/dev/null && command -v apt-get >/dev/null || return 0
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
