# shellcheck shell=bash
# The `kills` mode of tools/soak: kills adapting runs at random moments, and resumes each.

# Each is a config in config/, a period for checkpoints, and settings. The first two print lines.
kill_cases=(
  "epidemic 2 model.people=100000 model.log=true end_time=100"
  "circuit 2000 model.cycles=400"
  "phold 15 end_time=300"
  "pcs 200 end_time=4000"
)

# The answer in a result object, which has one key on each line.
answer_in() {
  awk '/^  "/ { keep = /^  "(stop_reason|final_time|digest|results)"/ }
       keep || /^    "events_committed"/' "$1"
}

statistic_in() { sed -n "s/^    \"$2\" *: \([0-9]*\).*/\1/p" "$1"; }

# start_case FOLDER ARGUMENT...: starts the run of `words` in the background.
start_case() {
  local folder=$1 setting settings=()
  shift
  for setting in "${words[@]:2}" "output.text=$folder/lines"; do settings+=(--set "$setting"); done
  "$program" run "$configs/${words[0]}.json" --json "${settings[@]}" "$@" \
    >"$folder/result" 2>"$folder/log" &
  child=$!
}

# Waits for that run. A hang counts as a failure, and a run that was killed returns 137.
await_case() {
  local status=0
  timeout --foreground 600 tail --pid="$child" -s 0.01 -f /dev/null || kill -TERM "$child"
  wait "$child" || status=$?
  child=
  return "$status"
}

fail_case() {
  cat -- "$folder/log" >&2
  echo "FAILED at seed $seed (${words[*]}): $1; its files are in $folder"
  trap - EXIT
  exit 1
}

# soak_kills PROGRAM CONFIGS SCRATCH COUNT FIRST_SEED
#
# A run is killed one to three times, so a resumed run is killed too. The seed fixes the model and
# the delays, but not what the run is doing when they are over.
soak_kills() {
  local program=$1 configs=$2 scratch=$3 count=$4 first=$5
  local seed words folder child started longest delay left killed saving status
  local kills=0 resumed=0 changed=0 lines=0
  for ((seed = first; seed < first + count; ++seed)); do
    RANDOM=$seed
    read -ra words <<<"${kill_cases[seed % ${#kill_cases[@]}]} seed=$seed"
    rm -rf -- "$scratch/sequential" "$scratch/adapting"
    folder=$scratch/sequential
    mkdir -- "$folder"
    started=${EPOCHREALTIME//[.,]/}
    start_case "$folder" --set engine=sequential
    await_case || fail_case "the sequential run failed"
    longest=$(((${EPOCHREALTIME//[.,]/} - started) / 1000 + 1))

    folder=$scratch/adapting
    mkdir -- "$folder"
    left=$((1 + RANDOM % 3))
    for ((killed = 0; ; )); do
      saving=(--set "checkpoint.file=$folder/checkpoint" --set "checkpoint.every=${words[1]}")
      if [[ -f $folder/checkpoint ]]; then saving+=(--resume "$folder/checkpoint"); fi
      start_case "$folder" "${saving[@]}"
      status=0
      {
        if ((killed < left)); then
          delay=$((longest * RANDOM / 32768))
          sleep "$(printf '%d.%03d' $((delay / 1000)) $((delay % 1000)))"
          kill -KILL "$child" || true
        fi
        await_case || status=$?
      } 2>/dev/null # the shell's own notice of the kill
      if ((status == 137 && killed < left)); then
        killed=$((killed + 1))
      elif ((status != 0)); then
        fail_case "after $killed kills, the exit code was $status"
      elif ((killed != 0)); then
        break
      else # it ended before its first kill, so it starts again with an earlier one
        rm -f -- "$folder/checkpoint" "$folder/lines"
        longest=$((longest / 2))
      fi
    done

    [[ $(answer_in "$folder/result") == *'"digest"'* ]] || fail_case "the result has no digest"
    diff <(answer_in "$scratch/sequential/result") <(answer_in "$folder/result") >&2 ||
      fail_case "the result is not the sequential one"
    cmp -- "$scratch/sequential/lines" "$folder/lines" >&2 || fail_case "the lines differ"
    kills=$((kills + killed))
    lines=$((lines + $(wc -l <"$folder/lines")))
    if [[ -n $(statistic_in "$folder/result" events_resumed) ]]; then resumed=$((resumed + 1)); fi
    if [[ $(statistic_in "$folder/result" thread_changes) == [1-9]* ]]; then changed=$((changed + 1)); fi
  done
  echo "$count runs from seed $first gave the sequential answer and its $lines lines after $kills" \
    "kills: $resumed ended from a checkpoint, and $changed changed their threads after the last kill"
}
