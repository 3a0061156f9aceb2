#!/usr/bin/env bash
# user_projects.sh WAY BUILD_DIR COMPILER: outside the checkout, gets Weft in that way, then builds
# and runs the tutorial's model, and the relay project if it is beside the checkout. The way called
# install also does so for every other example, which must print what its README.md shows.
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

run_page() { "$root/tests/packaging/run_page.sh" "$@"; }

# copy_project FOLDER: puts its files, but no build of it, among the examples.
copy_project() {
  mkdir -p "examples/${1##*/}"
  find "$1" -mindepth 1 -maxdepth 1 ! -name build -exec cp -r {} "examples/${1##*/}" \;
}

run_relay() {
  "$1" run "$relay/relay.json" --json >relay.result 2>relay.lines || fail "$(cat relay.lines)"
  [[ $(wc -l <relay.lines) == 12 && $(tail -n 1 relay.lines) == "18: runner 0 has it from 3" ]] ||
    fail "relay printed:" "$(cat relay.lines)"
  grep -Eq '"handoffs" ?: 12\b' relay.result || fail "relay reported:" "$(cat relay.result)"
}

# build_project SOURCE BUILD CMAKE_OPTION...
build_project() {
  quietly cmake -S "$1" -B "$2" -DCMAKE_CXX_COMPILER="$compiler" -DCMAKE_CXX_FLAGS="${CXXFLAGS:-} -O0" \
    "${@:3}"
  quietly cmake --build "$2" --parallel 2
}

# use_package PREFIX CMAKE_OPTION...: builds all that was copied as one project, and runs it.
use_package() {
  ! grep -rF -e "$root/" -e "$build_dir" -e "$work" --include '*.cmake' "$1" ||
    fail "the package names a folder that it was made in"
  cp "$root/models/examples/CMakeLists.txt" examples
  if [[ -d $relay ]]; then copy_project "$relay"; fi
  build_project examples built -DCMAKE_PREFIX_PATH="$1" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "${@:2}"
  grep -q -e -ffp-contract=off built/compile_commands.json || fail "floats may be fused"
  local folder
  for folder in examples/*/; do
    ln -s "$work/built/${folder#examples/}" "${folder}build"
    case $folder in
      examples/airport/) run_page "$root/docs/tutorial.md" "$folder" ;;
      examples/relay/) run_relay built/relay/relay ;;
      *) run_page "${folder}README.md" "$folder" ;;
    esac
  done
  quietly "$1/bin/weft" run config/phold.json --set end_time=5
  quietly "$1/bin/weft" run config/circuit.json --set model.cycles=2
}

# tests/scripts/tutorial.sh requires these files to be the ones that the page shows.
copy_project "$root/models/examples/airport"
case $way in
  install | clang)
    quietly cmake --install "$build_dir" --prefix "$work/installed"
    mv installed "moved here"
    if [[ $way == install ]]; then
      for project in "$root"/models/examples/*/CMakeLists.txt; do copy_project "${project%/*}"; done
    fi
    # With clang, the model is a shared library, which needs position-independent code.
    use_package "$work/moved here" -DBUILD_SHARED_LIBS="$([[ $way == clang ]] && echo ON)"
    ;;
  deb)
    quietly cpack --config "$build_dir/CPackConfig.cmake" -B "$work"
    depends=$(dpkg-deb --field weft_*.deb Depends)
    [[ $depends == *libtbb-dev* && $depends == *libstdc++* ]] || fail "the .deb depends on: $depends"
    dpkg -x weft_*.deb unpacked
    use_package "$work/unpacked/usr"
    ;;
  fetch)
    mv examples/airport tutorial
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
    run_page "$root/docs/tutorial.md" tutorial
    if [[ -d $relay ]]; then run_relay tutorial/build/relay; fi
    ;;
  *) fail "no way is called $way" ;;
esac
[[ -d $relay ]] || echo "relay is not beside the checkout, so it was not built"
