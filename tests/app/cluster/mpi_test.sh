#!/bin/bash
# Two ranks under a real mpirun:  mpi_test.sh PROGRAM
set -euo pipefail
echelon=$1
# shellcheck source=tests/support.sh
source "$(dirname "$0")/../../support.sh"
require_tools mpirun h5dump
[[ $("$echelon" --version) == *"with MPI" ]] || skip "this build has no MPI"
keep_mpi_local
cd "$scratch"
generate_hard_network net
two_ranks() { timeout 100 mpirun -n 2 --bind-to none "$echelon" solve "$@" --threads 1 --quiet; }

echo "An elite of one rank is used by the other, and run.h5 reaches both."
# MPI may take any time to start, so the run goes on until a checkpoint shows it. Stopping one rank then stops both.
# shellcheck disable=SC2016
timeout 200 mpirun -n 2 --bind-to none bash -c 'echo $$ >"pid$OMPI_COMM_WORLD_RANK" && exec "$@"' rank \
  "$echelon" solve net --out run --time-limit 600 --checkpoint 1 --threads 1 --quiet >stdout &
launcher=$!
clean_up() { [[ -z $launcher ]] || kill "$launcher"; }
used_remote_elite() { h5dump run/run.h5 >everything 2>/dev/null && grep --quiet '^ *drawn_remote' everything; }
wait_until used_remote_elite
kill -TERM "$(<pid1)"
wait "$launcher"
launcher=
[[ $(grep --count '^status' stdout) == 1 ]] || fail "one rank alone should print the result"
[[ $(summary_value run ranks) == 2 ]] || fail "the summary should count two ranks"
h5dump --dataset /ranks/001/searches/000/trajectory run/run.h5 >second_rank
expect_text construct second_rank
used_remote_elite || fail "the final run.h5 has lost the use of the other rank's elite"
[[ $(h5dump --attribute /seed run/run.h5 | grep '(0)') != $(h5dump --attribute /seed run/ranks/001.h5 | grep '(0)') ]] ||
  fail "the ranks share a seed"
"$echelon" evaluate net run >/dev/null

echo "Both ranks resume, and keep their earlier trajectories."
before=$(summary_value run cost)
two_ranks net --out run --iterations 20 --resume >/dev/null
awk "BEGIN { exit !($(summary_value run cost) <= $before * (1 + 1e-9)) }" || fail "the resumed run is worse"
h5dump --header --group /ranks/001/earlier/000/searches run/run.h5 >/dev/null

echo "With an iteration limit, two ranks repeat their plan."
two_ranks net --out first --iterations 40 >/dev/null
two_ranks net --out second --iterations 40 >/dev/null
cmp first/assignments.csv second/assignments.csv

expect_end() {
  local wanted=$1 message=$2 status=0
  timeout 50 mpirun -n 1 "$echelon" solve net --out broken --time-limit 600 --threads 1 : -n 1 "$echelon" solve "${@:3}" \
    --out broken --time-limit 600 --threads 1 2>stderr || status=$?
  ((status == wanted)) || fail "status $status, not $wanted: $(cat stderr)"
  expect_text "$message" stderr
}
echo "An error on one rank ends both with a message."
expect_end 2 "rank 1: nowhere: there is no such file" nowhere
expect_end 2 "different instances" net --set max_open_dcs=45

echo "Under the launcher of another MPI, a task says so and does not run alone."
status=0
PMI_SIZE=2 PMI_RANK=0 "$echelon" solve net --out alone --iterations 1 2>stderr || status=$?
((status == 2)) || fail "status $status, not 2: $(cat stderr)"
expect_text "the launcher started 2 tasks" stderr

echo "A rank that is bound to fewer cores than it has threads says so."
taskset --cpu-list "$(taskset --cpu-list --pid $$ | sed 's/.*: \([0-9]*\).*/\1/')" \
  "$echelon" solve "$root/instances/example" --out bound --threads 2 2>stderr >/dev/null
expect_text "bound to 1 core" stderr
