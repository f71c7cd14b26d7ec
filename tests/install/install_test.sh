#!/bin/bash
# The installed tree, the Debian package, and find_package:  install_test.sh BUILD_DIR
set -euo pipefail
build=$(realpath "$1")
# shellcheck source=tests/support.sh
source "$(dirname "$0")/../support.sh"
cd "$scratch"

check_tree() {
  local prefix=$1
  "$prefix/bin/echelon" solve "$prefix/share/echelon/instances/example" --config fast --out "$prefix-out" --quiet >result
  expect_text "open DCs" result
  test -x "$prefix/share/echelon/hpc/node.sbatch"
  test -f "$prefix/share/doc/echelon/CHANGELOG.md"
  expect_text Redistribution "$(find "$prefix" -name leaflet.LICENSE)"
  expect_text 'time\-limit' "$prefix/share/man/man1/echelon.1"
  bash -c 'source "$1/share/bash-completion/completions/echelon"; COMP_WORDS=(echelon solve --time); COMP_CWORD=2
    _echelon "$1/bin/echelon"; echo "${COMPREPLY[*]}"' - "$prefix" >completed
  expect_text --time-limit completed
}

cmake --install "$build" --prefix "$scratch/installed" >/dev/null
check_tree "$scratch/installed"

cpack --config "$build/CPackConfig.cmake" -B package >/dev/null
dpkg-deb --field package/*.deb Depends >depends
for library in libtbb libhdf5 coinor-libclp libboost-program-options; do expect_text "$library" depends; done
dpkg --install --dry-run package/*.deb >/dev/null
dpkg-deb --extract package/*.deb unpacked
check_tree "$scratch/unpacked/usr"
check_example found -DCMAKE_PREFIX_PATH="$scratch/unpacked/usr"
for release in 0.2 0.3; do
  mkdir "asks-$release"
  printf 'cmake_minimum_required(VERSION 3.22)\nproject(asks CXX)\nfind_package(echelon %s REQUIRED)\n' "$release" >"asks-$release/CMakeLists.txt"
  cmake -S "asks-$release" -B "asks-$release/build" -DCMAKE_PREFIX_PATH="$scratch/unpacked/usr" >/dev/null
done

# The library must not print, exit or handle signals.
nm --dynamic --undefined-only --demangle "$(find installed -name libechelon.so)" >imports
expect_text fwrite imports
if grep --word-regexp --extended-regexp 'std::cout|std::cerr|stdout|stderr|printf|puts|exit|signal|sigaction' imports; then
  fail "the library imports these"
fi
