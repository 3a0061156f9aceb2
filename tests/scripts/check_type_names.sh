#!/usr/bin/env bash
# The check of type names finds a clash, and allows one name in other or anonymous namespaces.
set -euo pipefail
check=$(cd -- "$(dirname -- "$0")/../.." && pwd)/.ci/check-type-names
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

write() { printf 'namespace %s{\nstruct Plan {};\n}  // namespace\n' "$2" >"$1"; }
write first.hpp 'weft '
write second.hpp 'weft '
write other.hpp 'other '
write first.cpp ''
write second.cpp ''

"$check" first.hpp other.hpp first.cpp second.cpp
if output=$("$check" first.hpp second.hpp); then exit 1; fi
[[ $output == "second.hpp:2: weft::Plan is also defined in first.hpp" ]]
