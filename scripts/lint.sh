#!/bin/bash
# Checks all C++, shell, Python and JavaScript.
set -euo pipefail
cd "$(dirname "$0")/.."
build='build-lint'

git ls-files -z '*.cpp' '*.hpp' '*.h' | xargs -0 clang-format --dry-run --Werror
git ls-files -z '*.sh' '*.bash' '*.sbatch' .ci/run | xargs -0 shellcheck --external-sources
# The searches and bounds know the core problem alone, so that a new rule need not change them.
if git grep -nwE 'Network|legend' -- src/engine ':!src/engine/paper' ':!src/engine/portfolio' ':!src/engine/probe'; then
  echo "an engine reads the network; translate the rule in core/problem instead" >&2
  exit 1
fi
scripts/check-folder-order.sh
scripts/copy-batch-functions.sh --check
git ls-files -z '*.py' | xargs -0 /usr/bin/python3 -m flake8
MYPYPATH=python /usr/bin/python3 -m mypy --cache-dir "$build/mypy"
npm install --silent --no-audit --no-fund --prefix "$build/js" eslint@9.13.0 @eslint/js@9.13.0 globals@15.11.0
git ls-files -z '*.js' | NODE_PATH=$build/js/node_modules xargs -0 "$build/js/node_modules/.bin/eslint"
# Nothing is built here: clang-tidy needs only the compile commands.
cmake -S . -B "$build" --log-level WARNING -DCMAKE_EXPORT_COMPILE_COMMANDS=ON -DECHELON_BUILD_BENCHMARKS=ON \
  -DECHELON_BUILD_FUZZERS=ON -DECHELON_BUILD_PYTHON=ON -DPython_EXECUTABLE=/usr/bin/python3 >/dev/null
# One kernel set stands for all. The folders' unity files bring in every other source file.
sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' "$build/compile_commands.json" | sort -u |
  xargs --delimiter '\n' --max-args 1 --max-procs "$(nproc)" clang-tidy -p "$build" --config-file .clang-tidy --quiet \
    --extra-arg -Wno-unknown-warning-option --extra-arg -Wno-ignored-optimization-argument 2> >(grep -v 'warnings\? generated' >&2)
git ls-files -z 'examples/*.cpp' |
  xargs -0 -I FILE --max-procs "$(nproc)" clang-tidy --quiet FILE -- -std=c++20 -Iinclude -Isrc -Itests
