#!/usr/bin/env bash
# The presets give an editor a command for each source file, with the flags that they promise.
set -euo pipefail
root=$(cd -- "$(dirname -- "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The presets share one folder here, so that the compiler and the libraries are found only once.
while read -r preset flag; do
  cmake -S "$root" -B "$work" --preset "$preset" </dev/null >"$work/log" 2>&1 || {
    cat "$work/log"
    exit 1
  }
  for source in kernel/base/arena.cpp tests/base/output_file_test.cpp; do
    grep -q -e " $flag .*/$source" "$work/compile_commands.json" || {
      echo "FAILED: the preset $preset does not compile $source with $flag"
      exit 1
    }
  done
done <<'END'
release -O3
debug -g
asan -fsanitize=address,undefined
tsan -fsanitize=thread
END
