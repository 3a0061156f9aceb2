#!/usr/bin/env bash
# .ci/check-includes accepts an include that points down the layers, and refuses the others.
set -euo pipefail
check=$(cd -- "$(dirname -- "$0")/../.." && pwd)/.ci/check-includes
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work"/{kernel/{include,base,core,transport,time_warp,conservative,config,runtime,job},tools/cli,models/phold}

while read -r expected folder include; do
  echo "#include $include" >"$work/$folder/file.hpp"
  verdict=refused
  if "$check" "$work" >/dev/null 2>&1; then verdict=accepted; fi
  rm "$work/$folder/file.hpp"
  if [[ $verdict != "$expected" ]]; then
    echo "FAILED: $include in $folder was $verdict"
    exit 1
  fi
done <<'END'
accepted kernel/time_warp "transport/a.hpp"
accepted kernel/runtime "conservative/a.hpp"
accepted kernel/job "report/page/a.hpp"
accepted tools/cli "runtime/a.hpp"
accepted models/phold "phold/a.hpp"
refused kernel/include "core/a.hpp"
refused kernel/base "modelling/a.hpp"
refused kernel/config "partitioning/a.hpp"
refused kernel/runtime "checkpoint/a.hpp"
refused kernel/core "transport/a.hpp"
refused kernel/core "../runtime/a.hpp"
refused kernel/time_warp "conservative/a.hpp"
refused kernel/conservative "runtime/a.hpp"
refused kernel/runtime "cli/a.hpp"
refused kernel/runtime "phold/a.hpp"
refused models/phold <core/a.hpp>
refused models/phold <weft/detail/bytes.hpp>
END

mkdir "$work/kernel/unlisted"
if "$check" "$work" >/dev/null 2>&1; then
  echo "FAILED: a folder with no place in the order was accepted"
  exit 1
fi
