# shellcheck shell=bash
# Shared by the scripts: installs what is missing, and builds.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Installs those of the Debian or Ubuntu packages that are missing. Other systems are left alone.
need_packages() {
  command -v apt-get >/dev/null || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing the missing packages: ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# build PRESET [TARGET...]. CWENO_CONFIGURE may hold one more argument for CMake.
build() {
  local preset=$1
  shift
  need_packages g++ gfortran cmake ninja-build git libxsimd-dev libhwloc-dev libcli11-dev \
    libfmt-dev libgtest-dev libgmock-dev libbenchmark-dev nlohmann-json3-dev python3
  if [[ ! -f $root/build/$preset/build.ninja || -n ${CWENO_CONFIGURE:-} ]]; then
    cmake -S "$root" --preset "$preset" ${CWENO_CONFIGURE:+"$CWENO_CONFIGURE"} >&2
  fi
  cmake --build "$root/build/$preset" --parallel "$(nproc)" --target "${@:-all}" >&2
}

# Runs a Python that has matplotlib. The system's may not be the first on the PATH.
plotting_python() {
  if python3 -c 'import matplotlib' 2>/dev/null; then
    python3 "$@"
  else
    need_packages python3-matplotlib
    /usr/bin/python3 "$@"
  fi
}

# Makes build/venv, with the tools of the checks and of the manual.
need_venv() {
  need_packages python3-venv python3-dev
  [[ -d $root/build/venv ]] || /usr/bin/python3 -m venv "$root/build/venv"
  "$root/build/venv/bin/pip" install -q -r "$root/.ci/requirements.txt"
}
