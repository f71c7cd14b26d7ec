#!/bin/bash
# Installs the Debian or Ubuntu packages that are missing:  install-packages.sh build|test|python|ci
set -euo pipefail

packages=(g++ cmake make pkg-config libtbb-dev libboost-program-options-dev libboost-dev libhdf5-dev coinor-libclp-dev
  libfmt-dev nlohmann-json3-dev zlib1g-dev libicu-dev libexpat1-dev libzip-dev libxlsxwriter-dev libopenmpi-dev
  libjs-leaflet libcpp-httplib-dev libminizip-dev libbz2-dev liblapack-dev)
for_tests=(libgtest-dev libgmock-dev coinor-cbc hdf5-tools openmpi-bin python3)
for_python=(python3-dev python3-venv python3-pip python3-setuptools python3-wheel python3-pybind11 pybind11-dev python3-numpy
  python3-pandas)
for_ci=(ccache g++-11 python3-pytest flake8 mypy
  clang clang-format clang-tidy libclang-rt-dev libomp-dev shellcheck libbenchmark-dev slurmctld slurmd
  slurm-client munge chromium chromium-driver python3-selenium python3-h5py git dpkg-dev file)
command -v npm >/dev/null || for_ci+=(npm)
case ${1:-} in
  build) ;;
  test) packages+=("${for_tests[@]}") ;;
  python) packages+=("${for_python[@]}") ;;
  ci) packages+=("${for_tests[@]}" "${for_python[@]}" "${for_ci[@]}") ;;
  *) echo "usage: $0 build|test|python|ci" >&2 && exit 2 ;;
esac

if ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian or Ubuntu, so no packages are installed; docs/install.md lists what is needed." >&2
  exit 0
fi
missing=()
for package in "${packages[@]}"; do
  [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

as_root=(env DEBIAN_FRONTEND=noninteractive)
if ((EUID != 0)); then
  if ! command -v sudo >/dev/null; then
    echo "Root is needed to install: ${missing[*]}. Without it, see docs/install.md." >&2
    exit 1
  fi
  as_root=(sudo "${as_root[@]}")
fi
echo "Installing ${missing[*]}" >&2
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" apt-get install -qq --yes --no-install-recommends "${missing[@]}" >/dev/null
