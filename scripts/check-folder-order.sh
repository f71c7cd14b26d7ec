#!/bin/bash
# A folder of src/ may include only from those before it in the first table of docs/architecture.md.
set -euo pipefail
cd "$(dirname "$0")/.."

git grep -n '^#include "' -- src | awk -F '[`:"]' '
  function place(path) {
    while (!(path in order) && sub("/[^/]*$", "", path)) {}
    return path in order ? order[path] : 0
  }
  NR == FNR {
    if (/^## /) is_past_table = 1
    if (/^\| `/ && !is_past_table) order[$2] = ++folders
    next
  }
  $4 !~ /^echelon\// && (place($4) == 0 || place($4) > place(substr($1, 5))) {
    print $1 ":" $2 ": includes " $4 " against the order of the folders"
    failed = 1
  }
  END { exit failed }
' docs/architecture.md -
