#!/bin/bash
# Installs what is missing, builds, and opens the workbench. Arguments go to `echelon open`.
set -euo pipefail
root=$(dirname "$0")/..
"$root/scripts/install-packages.sh" build
"$root/scripts/build.sh" -DECHELON_BUILD_TESTS=OFF >&2
exec "$root/build/echelon" open "$@"
