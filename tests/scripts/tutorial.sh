#!/usr/bin/env bash
# The files that docs/tutorial.md shows are those of models/examples/airport, which
# tests/packaging/user_projects.sh builds and runs.
set -euo pipefail
root=$(cd -- "$(dirname -- "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# A block's first line names its file. A block that is "continued" follows an empty line.
awk -v dir="$work" '
  /^```/ { first = !inside; inside = !inside; file = ""; next }
  first && /^(\/\/|#) [A-Za-z_]+\.[a-z]+(, continued)?$/ {
    file = dir "/" $2
    if (sub(/,$/, "", file)) print "" > file
    first = 0
    next
  }
  { first = 0 }
  file { print > file }' "$root/docs/tutorial.md"
diff -ru --exclude build "$root/models/examples/airport" "$work"
