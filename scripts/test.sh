#!/bin/bash
# Installs what is missing, builds, and runs the tests. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-packages.sh test
scripts/build.sh -DECHELON_BUILD_TESTS=ON "$@"
ctest --preset release --parallel "$(nproc)"
