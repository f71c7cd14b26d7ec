#!/bin/bash
# The workbench's guards, and its page in Chromium:  workbench_test.sh PROGRAM
set -euo pipefail
# shellcheck source=tests/support.sh
source "$(dirname "$0")/../support.sh"
require_tools chromium chromedriver
/usr/bin/python3 -c 'import pytest, selenium' 2>/dev/null || skip "python3-pytest or python3-selenium is not installed"

ECHELON_PROGRAM=$1 /usr/bin/python3 -B -m pytest --quiet -p no:cacheprovider --basetemp "$scratch/tests" "$root/tests/workbench"
