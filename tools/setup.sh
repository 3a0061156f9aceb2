# shellcheck shell=bash
# Shared by the scripts that install packages and build. Nothing here writes to standard output,
# reads standard input or changes the working directory.

root=$(cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." >/dev/null && pwd -P)

# A need is a Debian package, or COMMAND:PACKAGE if having the command from anywhere will do.
build_needs=(c++:g++ cmake:cmake ninja:ninja-build libtbb-dev libjsoncpp-dev libfmt-dev
  libboost-dev libboost-program-options-dev libboost-graph-dev libmetis-dev)
test_needs=(libgtest-dev libbenchmark-dev mpicxx:mpi-default-dev mpiexec:mpi-default-bin
  clang++:clang spin:spin git:git dpkg-shlibdeps:dpkg-dev file:file python3:python3)

# Quick to compile and to run, with assertions on and line numbers in reports.
# shellcheck disable=SC2034  # used by the scripts that source this file
sanitizer_options=(-DCMAKE_BUILD_TYPE=Sanitize "-DCMAKE_CXX_FLAGS_SANITIZE=-O1 -g1")

say() { printf 'weft: %s\n' "$*" >&2; }

die() {
  say "$@"
  exit 1
}

has() { command -v "$1" >/dev/null; }

is_met() {
  case $1 in
    *:*) has "${1%%:*}" ;;
    # Without dpkg there is no telling; CMake will name what it cannot find.
    *) ! has dpkg-query || [[ $(dpkg-query -W -f '${Status}' "$1" 2>&1) == *"ok installed"* ]] ;;
  esac
}

# install_missing NEED...: fails if something is missing and cannot be installed.
install_missing() {
  local need missing=() as_root=()
  for need; do is_met "$need" || missing+=("${need#*:}"); done
  ((${#missing[@]})) || return 0

  if [[ $(id -u) != 0 ]]; then as_root=(sudo); fi
  if ! has apt-get || ! has "${as_root[0]:-apt-get}"; then
    say "packages are missing. As root, run: apt-get install ${missing[*]} (or your system's equivalent)"
    return 1
  fi
  say "installing ${missing[*]}${as_root[0]:+ (through sudo)}"
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300)
  # One stale source fails the update, and the packages may be there all the same.
  "${apt[@]}" update </dev/null >&2 || say "apt-get update failed; trying the lists at hand"
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" </dev/null >&2 && return
  say "could not install ${missing[*]}"
  return 1
}

install_test_needs() {
  install_missing "${build_needs[@]}" "${test_needs[@]}" || return
  has chromium || has chromium-browser || has google-chrome || install_missing chromium:chromium ||
    say "going on without a browser"
}

# One job per core, as far as memory allows at 1 GB each.
job_count() {
  awk -v cores="$(nproc)" '/^MemTotal/ { fit = int($2 / 1e6); print (fit < 1 ? 1 : fit < cores ? fit : cores) }' \
    /proc/meminfo
}

# locked COMMAND...: runs it while no other script installs or builds in this checkout.
locked() {
  mkdir -p "$root/build" || die "cannot write to $root/build"
  {
    flock 9
    "$@" 9>&-
  } 9>"$root/build/.lock"
}

# is_configured DIR: true if configure has succeeded there, for this checkout and these tools.
is_configured() { [[ -f $1/CMakeCache.txt && -f $1/.configured && $(<"$1/.configured") == "$(setup_stamp)" ]]; }

setup_stamp() { echo "$root $(command -v mpicxx)"; }

# configure DIR CMAKE_OPTION...: a folder that is configured already keeps its other settings.
configure() {
  local dir=$1 fresh=()
  shift
  mkdir -p "$dir"
  rm -f "$dir/.configured"
  # CMake refuses the cache of a checkout that has been moved or copied.
  local home
  home=$(sed -n 's/^CMAKE_HOME_DIRECTORY:INTERNAL=//p' "$dir/CMakeCache.txt" 2>/dev/null) || true
  if [[ ! $home -ef $root ]]; then
    rm -rf "$dir/CMakeCache.txt" "$dir/CMakeFiles"
    fresh=(-G Ninja -DCMAKE_UNITY_BUILD=ON -DCMAKE_EXPORT_COMPILE_COMMANDS=ON)
  fi
  if ! cmake -S "$root" -B "$dir" "${fresh[@]}" "$@" </dev/null >"$dir/configure.log" 2>&1; then
    cat "$dir/configure.log" >&2
    return 1
  fi
  setup_stamp >"$dir/.configured"
}

# build DIR [TARGET...]: says nothing if all is up to date.
build() {
  local dir=$1
  shift
  cmake --build "$dir" --parallel "$(job_count)" --target "${@:-all}" </dev/null 2>&1 |
    sed -u '/Re-checking globbed directories/d; /^ninja: no work to do/d; /Built target/d' >&2
  return "${PIPESTATUS[0]}"
}
