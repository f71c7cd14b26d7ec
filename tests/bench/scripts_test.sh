#!/bin/bash
# The benchmark scripts on an instance that every solver finishes:  scripts_test.sh PROGRAM
set -euo pipefail
export ECHELON=$1
# shellcheck source=tests/support.sh
source "$(dirname "$0")/../support.sh"
require_tools cbc h5dump
cd "$scratch"
echo "2 3  50 100 50 120  20 25 30  20 50 120 100 75 30" >tiny.txt

"$root/bench/peers.sh" 60 60 tiny.txt:holmberg >peers
for solver in portfolio cbc; do
  grep --quiet --extended-regexp "^tiny.txt +$solver +0.000% +0.000% +[0-9.]+$" peers || fail "$solver: $(cat peers)"
done

"$root/bench/settings.sh" 60 "1 2" "" "--without pool" -- tiny.txt:holmberg >settings
[[ $(grep --count --extended-regexp '^ +0.0000% +0.000% ' settings) == 2 ]] || fail "$(cat settings)"
