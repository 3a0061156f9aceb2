#!/usr/bin/env bash
# mistakes.sh COMPILER FLAG...: each mistake in mistakes.txt gives one short error that says what
# to do.
set -euo pipefail
cases=$(dirname -- "$0")/mistakes.txt
max_lines=50
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export LC_ALL=C

printf '#include <%s>\n' memory unordered_map weft/weft.hpp >"$work/includes.hpp"
"$@" -x c++-header "$work/includes.hpp" -o "$work/includes.hpp.gch"
awk -v work="$work" '/^== / { file = work "/" ++count ".cpp"; sub(/^==/, "//") } file { print > file }' "$cases"

status=0
for source in "$work"/*.cpp; do
  read -r title <"$source"
  if ! output=$("$@" -fsyntax-only -include "$work/includes.hpp" "$source" 2>&1) &&
    [[ $(grep ' error: ' <<<"$output" | tr -d '\134') == *"weft: "*"${title#*: }"* &&
      $(grep -c ' error: ' <<<"$output") == 1 && $(wc -l <<<"$output") -le $max_lines ]]; then
    echo "ok $title ($(wc -l <<<"$output") lines)"
  else
    printf 'FAILED %s\n%s\n' "$title" "$output"
    status=1
  fi
done
exit "$status"
