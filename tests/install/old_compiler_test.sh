#!/bin/bash
# Fetches the last commit into another project, and builds it there with the GCC of Ubuntu 22.04, unoptimised for speed:
# first the library alone, as FetchContent gives it, and then all the rest. Arguments go to CMake.
set -euo pipefail
# shellcheck source=tests/support.sh
source "$(dirname "$0")/../support.sh"
require_tools g++-11
cd "$scratch"

CC=gcc-11 CXX=g++-11 check_example build -DECHELON_GIT_URL="file://$root" -DECHELON_GIT_TAG="$(git -C "$root" rev-parse HEAD)" \
  -DECHELON_WARNINGS_AS_ERRORS=ON "$@"
[[ ! -e build/_deps/echelon-build/tests ]] || fail "FetchContent built the tests"

check_example build -DECHELON_BUILD_PROGRAM=ON -DECHELON_BUILD_TESTS=ON -DECHELON_BUILD_PYTHON=ON -DPython_EXECUTABLE=/usr/bin/python3
build/_deps/echelon-build/echelon solve "$root/instances/example" --iterations 20 --workbook --quiet >result
expect_text "open DCs" result
