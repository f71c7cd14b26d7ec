#!/bin/bash
# Installs what is missing, builds, and solves the example. With arguments, it gives those to `echelon solve` instead.
set -euo pipefail
root=$(dirname "$0")/..

"$root/scripts/install-packages.sh" build
"$root/scripts/build.sh" -DECHELON_BUILD_TESTS=OFF >&2
(($#)) || set -- "$root/instances/example" --baseline "$root/instances/example-today" --out out
exec "$root/build/echelon" solve "$@"
