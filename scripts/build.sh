#!/bin/bash
# Builds into build/. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."

cmake --preset release --log-level WARNING "$@"
# A compiler can take a gigabyte.
gigabytes=$(awk '/MemAvailable/ { print int($2 / 1048576) + 1 }' /proc/meminfo)
cmake --build build --parallel $(($(nproc) < gigabytes ? $(nproc) : gigabytes))
