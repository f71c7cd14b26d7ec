#!/bin/bash
# The pool's tests under ThreadSanitizer. They are built alone: the packaged oneTBB and OpenMP are not instrumented.
set -euo pipefail
# shellcheck source=tests/support.sh
source "$(dirname "$0")/../../support.sh"

clang++ -std=c++20 -O1 -g -fsanitize=thread -I"$root/src" -I"$root/include" "$root/src/engine/portfolio/elite_pool.cpp" \
  "$root/tests/engine/portfolio/elite_pool_test.cpp" -lgtest -lgtest_main -o "$scratch/pool_test"
# Its shadow memory does not fit every randomised address layout.
launcher=(setarch --addr-no-randomize)
"${launcher[@]}" true 2>/dev/null || launcher=(env)
"${launcher[@]}" "$scratch/pool_test" --gtest_brief=1
