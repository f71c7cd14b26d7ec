#!/bin/bash
# Echelon, the paper's method, Cbc and HiGHS (if it is on the PATH) on the same instances and cores, one after another.
#   peers.sh SECONDS PEER_SECONDS INSTANCE[:FORMAT]...
# Echelon gets SECONDS. The peers get the exported strong formulation and PEER_SECONDS, so that they can catch up.
# Gaps are to the best cost that any of them found. ECHELON and THREADS override the program and the cores.
set -euo pipefail
(($# >= 3)) || { sed -n '2,5s/^# //p' "$0" >&2 && exit 2; }
seconds=$1
peer_seconds=$2
echelon=${ECHELON:-$(dirname "$0")/../build/echelon}
threads=${THREADS:-$(nproc)}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Each run_ function prints a line "SECONDS COST" for every improvement.
run_echelon() {
  "$echelon" solve "${instance[@]}" --method "$1" --time-limit "$seconds" --threads "$threads" --out "$work/$1" --quiet >/dev/null || return 0
  h5dump --dataset /incumbents --noindex --format=%.17g --output="$work/dump" "$work/$1/run.h5" >/dev/null
  tr -d ' \n{' <"$work/dump" | sed 's/},\?/\n/g' | awk -F, '$2 != "inf" { print $1, $2 }'
}

# Peers overrun their limits in long LPs, so their lines are timed here, and they are ended from outside.
stamped() {
  local start=${EPOCHREALTIME/[.,]/} line
  { timeout --signal KILL "$peer_seconds" stdbuf -oL "$@" || true; } 2>/dev/null | while IFS= read -r line; do
    echo "$((${EPOCHREALTIME/[.,]/} - start))e-6 $line"
  done
}

run_cbc() {
  stamped cbc "$work/model.mps" threads "$threads" ratio 0 solve |
    awk '/Cbc00(04|12|16)I Integer solution of/ { print $1, $6 } /Objective value:/ { print $1, $4 }'
}

run_highs() {
  printf 'threads = %s\nmip_rel_gap = 0\nlog_file = %s\n' "$threads" "$work/highs.log" >"$work/highs.opt"
  stamped highs --options_file "$work/highs.opt" "$work/model.mps" |
    awk 'NF >= 13 && $NF ~ /^[0-9.]+s$/ && $(NF - 6) ~ /^[0-9]/ { print $1, $(NF - 6) } /Primal bound +[0-9]/ { print $1, $4 }'
}

solvers=(portfolio paper cbc)
if command -v highs >/dev/null; then solvers+=(highs); fi
printf '%-24s %-10s %14s %14s %20s\n' instance solver "gap at $seconds s" "final gap" "s to Echelon's cost"
for named in "${@:3}"; do
  instance=("$named")
  [[ -e $named ]] || instance=("${named%:*}" --format "${named##*:}")
  "$echelon" export "${instance[@]}" --out "$work/model.mps" >/dev/null
  for solver in "${solvers[@]}"; do
    case $solver in
      cbc) run_cbc ;;
      highs) run_highs ;;
      *) run_echelon "$solver" ;;
    esac | sed "s/^/$solver /"
  done >"$work/points"
  awk -v name="$(basename "${instance[0]}")" -v limit="$seconds" -v solvers="${solvers[*]}" '
    function gap(costs, solver) { return solver in costs ? sprintf("%.3f%%", 100 * (costs[solver] / best - 1)) : "no plan" }
    { who[NR] = $1; at[NR] = $2 + 0; cost[NR] = $3 + 0 }
    NR == 1 || cost[NR] < best { best = cost[NR] }
    !($1 in final) || cost[NR] < final[$1] { final[$1] = cost[NR]; if (at[NR] <= limit) early[$1] = cost[NR] }
    END {
      # Cbc prints some costs to six digits.
      for (row = NR; row >= 1; row--) if (cost[row] <= final["portfolio"] * (1 + 5e-6)) reached[who[row]] = sprintf("%.2f", at[row])
      size = split(solvers, order)
      for (i = 1; i <= size; i++) {
        printf "%-24s %-10s %14s %14s %20s\n", name, order[i], gap(early, order[i]), gap(final, order[i]), order[i] in reached ? reached[order[i]] : "not reached"
      }
    }' "$work/points"
done
