#!/usr/bin/env bash
# user_projects.sh WAY BUILD_DIR COMPILER: outside the checkout, gets Weft in that way, then builds
# and runs the examples, and the relay project if it is beside the checkout. The airport example
# must print what the tutorial shows.
set -euo pipefail
way=$1 build_dir=$2 compiler=$3
root=$(cd -- "$(dirname -- "$0")/../.." && pwd)
relay=$root/../shared/relay
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
  printf 'FAILED: %s\n' "$@" >&2
  exit 1
}

quietly() { "$@" >"$work/log" 2>&1 || fail "$*" "$(cat "$work/log")"; }

# Runs the tutorial's console blocks. Each must print just what is shown, where "..." is any text.
run_tutorial() {
  local line commands=() patterns=() output i
  while IFS= read -r line; do
    if [[ $line == '$ '* ]]; then
      commands+=("${line#$ }")
      patterns+=("")
    else
      patterns[-1]+=${patterns[-1]:+$'\n'}$line
    fi
  done < <(awk '/^```/ { shown = /console/; next } shown' "$root/docs/tutorial.md")
  ((${#commands[@]} >= 3)) || fail "the tutorial has lost its commands"

  for i in "${!commands[@]}"; do
    output=$(cd tutorial && bash -c "${commands[i]}") || fail "${commands[i]}" "$output"
    # shellcheck disable=SC2053  # the right side is a pattern
    [[ $output == ${patterns[i]//.../*} ]] || fail "${commands[i]} printed:" "$output"
  done
}

run_relay() {
  "$1" run "$relay/relay.json" --json >relay.result 2>relay.lines || fail "$(cat relay.lines)"
  [[ $(wc -l <relay.lines) == 12 && $(tail -n 1 relay.lines) == "18: runner 0 has it from 3" ]] ||
    fail "relay printed:" "$(cat relay.lines)"
  grep -Eq '"handoffs" ?: 12\b' relay.result || fail "relay reported:" "$(cat relay.result)"
}

# run_embedding PREFIX: by Erlang's C formula, the mean wait is 3.5 with 3 tills and 0.53 with 4.
run_embedding() {
  local output
  build_project "$root/models/examples/embedding" embedding -DCMAKE_PREFIX_PATH="$1"
  output=$(embedding/tills) || fail "tills printed:" "$output"
  [[ $output == "3 tills: a mean wait of 3."*"4 tills: a mean wait of 0."[456]*"4 tills keep "* ]] ||
    fail "tills printed:" "$output"
}

# build_project SOURCE BUILD CMAKE_OPTION...
build_project() {
  quietly cmake -S "$1" -B "$2" -DCMAKE_CXX_COMPILER="$compiler" -DCMAKE_CXX_FLAGS="${CXXFLAGS:-} -O0" \
    "${@:3}"
  quietly cmake --build "$2" --parallel 2
}

# use_package PREFIX CMAKE_OPTION...
use_package() {
  ! grep -rF -e "$root/" -e "$build_dir" -e "$work" --include '*.cmake' "$1" ||
    fail "the package names a folder that it was made in"
  build_project tutorial tutorial/build -DCMAKE_PREFIX_PATH="$1" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "${@:2}"
  grep -q -e -ffp-contract=off tutorial/build/compile_commands.json || fail "floats may be fused"
  run_tutorial
  if [[ -d $relay ]]; then
    build_project "$relay" relay -DCMAKE_PREFIX_PATH="$1"
    run_relay relay/relay
  fi
  quietly "$1/bin/weft" run config/phold.json --set end_time=5
  quietly "$1/bin/weft" run config/circuit.json --set model.cycles=2
}

# tests/scripts/tutorial.sh requires these files to be the ones that the page shows.
mkdir tutorial
find "$root/models/examples/airport" -maxdepth 1 -type f -exec cp {} tutorial \;
case $way in
  install | clang)
    quietly cmake --install "$build_dir" --prefix "$work/installed"
    mv installed "moved here"
    # With clang, the model is a shared library, which needs position-independent code.
    use_package "$work/moved here" -DBUILD_SHARED_LIBS="$([[ $way == clang ]] && echo ON)"
    if [[ $way == install ]]; then run_embedding "$work/moved here"; fi
    ;;
  deb)
    quietly cpack --config "$build_dir/CPackConfig.cmake" -B "$work"
    depends=$(dpkg-deb --field weft_*.deb Depends)
    [[ $depends == *libtbb-dev* && $depends == *libstdc++* ]] || fail "the .deb depends on: $depends"
    dpkg -x weft_*.deb unpacked
    use_package "$work/unpacked/usr"
    ;;
  fetch)
    # A repository of the working tree, so that what is not yet committed is tested too.
    mkdir origin
    cp -r "$root"/{CMakeLists.txt,kernel,tools} origin
    quietly git -C origin init
    quietly git -C origin checkout -b main
    quietly git -C origin add .
    quietly git -C origin -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false \
      commit -m Snapshot
    awk '/^```/ { shown = 0 } /^# fetch_weft.cmake$/ { shown = 1 } shown' "$root/docs/building.md" >fetch.cmake
    sed -i -e '/^find_package(weft/{r fetch.cmake' -e 'd}' tutorial/CMakeLists.txt
    if [[ -d $relay ]]; then
      printf '%s\n' "add_executable(relay \"$relay/relay.cpp\")" \
        "target_link_libraries(relay PRIVATE weft::weft)" >>tutorial/CMakeLists.txt
    fi
    build_project tutorial tutorial/build -DWEFT_URL="file://$work/origin" -DCMAKE_UNITY_BUILD=ON \
      -DCMAKE_UNITY_BUILD_BATCH_SIZE=40
    run_tutorial
    if [[ -d $relay ]]; then run_relay tutorial/build/relay; fi
    ;;
  *) fail "no way is called $way" ;;
esac
[[ -d $relay ]] || echo "relay is not beside the checkout, so only the tutorial was built"
