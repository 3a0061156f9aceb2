#!/usr/bin/env bash
# Checks the models in tests/spin exhaustively, and that each planted fault is found.
# With arguments, such as `mattern -DN=3 -DSENDS=2 -DRETREATS=1`, it checks that case alone.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp "$(dirname -- "${BASH_SOURCE[0]}")"/../spin/*.pml "$scratch"
cd "$scratch"

# search OPTIMIZATION MODEL DEFINITION...
search() {
  spin "${@:3}" -a "$2.pml"
  cc "$1" -w -DSAFETY -DNOREDUCE -DMEMLIM=4000 -o pan pan.c
  ./pan -n -w22 >log || true
}

fail() {
  cat log
  echo "FAILED: $*"
  exit 1
}

holds() {
  search -O1 "$@"
  grep -q 'errors: 0$' log || fail "$*"
  if grep -qiE 'not completed|too small|MEMLIM|out of memory' log; then fail "$* is not exhaustive"; fi
  echo "$*: holds in $(awk '/states, stored/ { print $1 }' log) states"
}

# breaks ASSERTION MODEL DEFINITION...
breaks() {
  search -O0 "${@:2}"
  grep 'assertion violated' log | grep -qF -- "$1" || fail "${*:2} does not violate $1"
  echo "${*:2}: found"
}

if (($#)); then
  holds "$@"
  exit
fi

for model in mattern pgvt; do
  holds $model -DN=3 -DSENDS=2 -DRETREATS=0 -DRELAY
  holds $model -DN=2 -DSENDS=2 -DRETREATS=1
  breaks '>=gvt[0]' $model -DN=3 -DFAULT=1 -DRETREATS=0 -DRELAY
  breaks '>=gvt[0]' $model -DN=3 -DFAULT=2 -DRETREATS=0 -DRELAY
  breaks '>=gvt[' $model -DN=2 -DFAULT=3 -DSENDS=0
  breaks '!=4' $model -DN=2 -DFAULT=4 -DRETREATS=0
done
holds mattern -DN=3 -DSENDS=1 -DRETREATS=0 -DFAN_OUT=1
