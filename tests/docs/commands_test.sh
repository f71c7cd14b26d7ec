#!/bin/bash
# Runs every ```sh block of the docs, each page in a fresh folder:  commands_test.sh PROGRAM
# Blocks marked ```console need a cluster, root or other tools, and have tests of their own.
set -euo pipefail
echelon=$1
# shellcheck source=tests/support.sh
source "$(dirname "$0")/../support.sh"
PATH=$(dirname "$echelon"):$PATH

for page in "$root"/README.md "$root"/instances/README.md "$root"/docs/*.md; do
  folder=$scratch/$(basename "$(dirname "$page")")-$(basename "$page" .md)
  mkdir "$folder"
  cp --recursive "$root/instances" "$folder"
  awk '/^```/ { inside = $0 == "```sh"; next } inside' "$page" >"$folder/commands"
  (cd "$folder" && bash -e commands >output 2>&1) || fail "$page: $(tail "$folder/output")"
  # What a page shows as ```output must be what its commands printed.
  while IFS= read -r line; do
    expect_text "$line" "$folder/output"
  done < <(awk '/^```/ { inside = $0 == "```output"; next } inside' "$page")
done
test -s "$scratch/docs-tutorial/commands" || fail "the tutorial has no commands"
