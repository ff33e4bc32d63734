# shellcheck shell=bash
# What the scripts share: installing Debian packages, and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_dir=$root/build

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi </dev/null >&2
}

update_package_lists() { as_root apt-get update -qq; }

# Installs the packages that the named lists of scripts/packages.txt hold and the machine lacks.
install_packages() {
  local list package missing=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. scripts/packages.txt lists what is needed." >&2
    return
  fi
  for list in "$@"; do
    while read -r package; do
      if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
        missing+=("$package")
      fi
    done < <(awk -v list="$list" '$1 == list { for (i = 2; i <= NF; i++) print $i }' \
      "$root/scripts/packages.txt")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)) && ! command -v sudo >/dev/null; then
    echo "Packages are missing and so is sudo. As root, run: apt-get install ${missing[*]}" >&2
    exit 1
  fi
  echo "Installing ${missing[*]}" >&2
  update_package_lists
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# build TARGET [CMAKE_OPTION...]: prints to stderr only, and nothing if the target is up to date.
build() {
  local target=$1
  shift
  mkdir -p "$build_dir"
  (
    # Runs that start together must not build at once.
    flock 9
    if [[ ! -f $build_dir/build.ninja || $# -gt 0 ]]; then
      cmake -S "$root" -B "$build_dir" -G Ninja --log-level=WARNING "$@"
    fi
    ninja -C "$build_dir" -j "$(nproc)" "$target" |
      sed -u '/^ninja: Entering/d; /Re-checking globbed/d; /^ninja: no work/d'
  ) 9>"$build_dir/.lock" </dev/null >&2
}

# build_project FOLDER [CMAKE_OPTION...]: builds a project that uses ssdcosim, in FOLDER/build.
build_project() {
  cmake -S "$1" -B "$1/build" -G Ninja --log-level=WARNING "${@:2}" >/dev/null
  ninja -C "$1/build" -j "$(nproc)" >build.log || { cat build.log && false; }
}
