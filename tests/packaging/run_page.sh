#!/usr/bin/env bash
# run_page.sh PAGE FOLDER: runs the commands of the page's console blocks in that folder. Each must
# print just what is shown, where "..." is any text.
set -euo pipefail
page=$1 folder=$2

fail() {
  printf 'FAILED: %s\n' "$page" "$@" >&2
  exit 1
}

commands=() patterns=()
while IFS= read -r line; do
  if [[ $line == '$ '* ]]; then
    commands+=("${line#$ }")
    patterns+=("")
  else
    patterns[-1]+=$line$'\n'
  fi
done < <(awk '/^```/ { shown = /console/; next } shown' "$page")
((${#commands[@]} > 0)) || fail "it has no console block with a command"

for i in "${!commands[@]}"; do
  output=$(cd "$folder" && bash -c "${commands[i]}") || fail "${commands[i]}" "$output"
  pattern=$(printf '%s' "${patterns[i]}" | sed -e 's/[][\\*?(]/\\&/g' -e 's/\.\.\./*/g')
  # shellcheck disable=SC2053  # the right side is a pattern
  [[ $output == $pattern ]] || fail "${commands[i]} printed:" "$output"
done
