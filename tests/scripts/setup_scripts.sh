#!/usr/bin/env bash
# Runs tools/weft on a pretend machine, where the package tools and CMake are stand-ins.
set -euo pipefail
root=$(cd -- "$(dirname -- "$0")/../.." && pwd)
work=$(cd "$(mktemp -d)" && pwd -P)
trap 'rm -rf "$work"' EXIT
checkout="$work/my checkout"
mkdir -p "$checkout/tools" "$work/bin" "$work/elsewhere"
cp "$root"/tools/{weft,setup.sh} "$checkout/tools"
cd "$work/elsewhere"

# The pretend machine has these real commands and no others, so nothing can be installed for real.
for tool in bash env awk cat dirname flock mkdir nproc readlink rm rmdir sed sleep chmod; do
  ln -s "$(command -v "$tool")" "$work/bin"
done
stand_in() {
  printf '#!/usr/bin/env bash\n%s\n' "$(cat)" >"$work/bin/$1"
  chmod +x "$work/bin/$1"
}
stand_in c++ </dev/null
stand_in ninja </dev/null
stand_in id <<'END'
echo "$user_id"
END
stand_in dpkg-query <<'END'
[[ ${*: -1} != "$absent" ]] && echo "install ok installed"
END
stand_in sudo <<'END'
echo sudo >>"$work/calls" && exec "$@"
END
stand_in apt-get <<'END'
echo "apt-get $*" >>"$work/calls" && echo chatter
END
stand_in cmake <<'END'
echo chatter && cat >/dev/null
if [[ $1 == -S ]]; then
  echo configure >>"$work/calls"
  echo "CMAKE_HOME_DIRECTORY:INTERNAL=$2" >"$4/CMakeCache.txt"
else
  mkdir "$work/building" && sleep 0.1 && rmdir "$work/building" && [[ -z $broken ]] || exit 1
  [[ -d $2/bin ]] && exit
  mkdir "$2/bin"
  printf '#!/usr/bin/env bash\necho "$PWD|$1|$(cat)"; exit 7\n' >"$2/bin/weft"
  chmod +x "$2/bin/weft"
fi
END

export work user_id=0 absent=none broken=
# Prints what the program printed, then its exit code.
weft() { PATH=$work/bin "$checkout/tools/weft" "a b" <<<input 2>"$work/errors" || echo "$?"; }
ran="$work/elsewhere|a b|input"$'\n7'
fresh() { rm -rf "$checkout/build" && : >"$work/calls"; }

# expect FACT ACTUAL PATTERN
expect() {
  # shellcheck disable=SC2053  # the right side is a pattern
  [[ $2 == $3 ]] && return
  printf 'FAILED: %s; got:\n%s\n' "$1" "$2"
  exit 1
}

fresh
expect "the program gets the folder, arguments and streams, and gives the exit code" "$(weft)" "$ran"
expect "a second run works" "$(weft)" "$ran"
expect "nothing is installed if nothing is missing, and one configure serves" "$(<"$work/calls")" configure

mv "$checkout" "$work/moved"
checkout=$work/moved
expect "a moved checkout works" "$(weft)" "$ran"
expect "it is configured again" "$(<"$work/calls")" $'configure\nconfigure'
expect "a failed build does not run the old program" "$(broken=1 weft)" 1

fresh
expect "two at once take turns" "$(weft & weft && wait)" "*input*input*"

absent=libtbb-dev
fresh
expect "installing leaves standard output alone" "$(weft)" "$ran"
expect "it is announced" "$(<"$work/errors")" "*installing libtbb-dev*"
expect "root installs just what is missing" "$(<"$work/calls")" $'apt-get *recommends libtbb-dev\nconfigure'

user_id=1000
fresh
expect "so does another user" "$(weft)" "$ran"
expect "through sudo" "$(<"$work/calls")" $'sudo\napt-get *update\nsudo\napt-get *install*'

rm "$work/bin/sudo"
fresh
expect "without sudo it stops" "$(weft)" 1
expect "and says what to run" "$(<"$work/errors")" "*apt-get install libtbb-dev*"
