#!/usr/bin/env bash
# The linker keeps one copy of each inline function. If a wide kernel emitted a shared one, the
# whole program might get that copy, and die on a processor without those instructions.
set -euo pipefail

checked=0
for object in "$@"; do
  case "$object" in
    *avx2*) width=4 ;;
    *avx512*) width=8 ;;
    *) continue ;;
  esac
  checked=$((checked + 1))
  shared=$(nm -C --defined-only "$object" | awk '$2 == "W" || $2 == "T"' |
    { grep -Ev "Lanes<${width}ul>|new_lane_kernel<${width}ul>|__vector\($width\)" || true; })
  if [ -n "$shared" ]; then
    printf '%s has functions that are not its own:\n%s\n' "$object" "$shared"
    exit 1
  fi
done
[ "$checked" -eq 2 ]
