# shellcheck shell=bash
# For the tests that are shell scripts. It makes $scratch, and calls `clean_up STATUS` at the end if the test defines it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
export root ECHELON_ASSERTIONS=1
scratch=$(mktemp -d)
finish() {
  local status=$?
  if declare -F clean_up >/dev/null; then clean_up "$status"; fi
  rm -rf "$scratch"
}
trap finish EXIT

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

skip() {
  [[ -z ${ECHELON_REQUIRE_TOOLS:-} ]] || fail "$*"
  echo "SKIPPED: $*"
  exit 77
}

require_tools() {
  local tool
  for tool in "$@"; do command -v "$tool" >/dev/null || skip "$tool is not installed"; done
}

expect_text() {
  grep --quiet --fixed-strings -- "$1" "$2" || fail "$2 lacks '$1'; it holds: $(head --bytes 3000 "$2")"
}

# Runs the command until it succeeds, for at most two minutes.
wait_until() {
  local deadline=$((SECONDS + 120))
  until "$@"; do
    ((SECONDS < deadline)) || fail "gave up waiting for: $*"
    sleep 0.1
  done
}

# The value of a top-level key of a run's summary.json.
summary_value() {
  sed -n "s/^  \"$2\": \(.*\),\$/\1/p" "$1/summary.json"
}

# Keeps Open MPI on loopback and shared memory, and lets it run in a container.
keep_mpi_local() {
  export OMPI_MCA_btl=self,vader OMPI_MCA_pml=ob1 OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_rmaps_base_oversubscribe=1
  export OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  export OMPI_MCA_plm=isolated
}

# A network that takes far longer to prove than any test runs.
generate_hard_network() {
  "${echelon:?}" generate --dcs 100 --customers 600 --products 4 --plants 3 --out "$1" >/dev/null
}

# Builds the library's example in a folder, and runs it. Further arguments go to CMake.
check_example() {
  cmake -S "$root/examples" -B "$1" --log-level WARNING "${@:2}" >/dev/null
  cmake --build "$1" --parallel "$(nproc)" >/dev/null
  "$1/plan_in_code" >"$scratch/result"
  expect_text "cost 320" "$scratch/result" # 100 + 120 + 20 x 1 + 25 x 2 + 30 x 1
}
