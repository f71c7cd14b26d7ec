#include "engine/relax/openness.hpp"

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

namespace echelon {
namespace {

/// The likeliest facilities that the counts allow, with enough capacity. `status` and `openness` are by facility.
std::vector<int> round_openness(const Problem& problem, std::span<const DcStatus> status,
                                std::span<const double> openness) {
  std::vector<int> order = indices(count(status));
  std::erase_if(order, [&](int facility) { return status[facility] == DcStatus::kClosed; });
  std::ranges::stable_sort(order, std::greater{},
                           [&](int at) { return status[at] == DcStatus::kOpen ? 2 : openness[at]; });
  // What is still missing of as many as the relaxation opens, rounded, and of the capacity that the load takes.
  struct Missing {
    double number = -0.5;
    double capacity = 0;
  };
  Missing of_sites{.capacity = problem.distribution.load_to_cover()};
  Missing of_gates{.capacity = problem.chooses_gates() ? use_to_cover(problem) : 0};
  const auto missing_like = [&](int facility) -> Missing& { return problem.is_gate(facility) ? of_gates : of_sites; };
  for (const int facility : order) missing_like(facility).number += openness[facility];
  Tally tally(problem.facilities.quotas);
  std::vector<int> open;
  for (const int facility : order) {
    Missing& missing = missing_like(facility);
    const bool is_wanted = missing.number > 0 || missing.capacity > 0 || tally.is_wanted(facility);
    if (status[facility] != DcStatus::kOpen && !(is_wanted && tally.has_room(facility))) continue;
    tally.add(facility, 1);
    missing.number -= 1;
    missing.capacity -=
        problem.is_gate(facility) ? problem.gate_capacity(facility) : problem.distribution.capacity[facility];
    open.push_back(facility);
  }
  std::ranges::sort(open);
  return open;
}

}  // namespace

std::vector<int> round_openings(const Horizon& horizon, std::span<const DcStatus> status,
                                std::span<const double> openness) {
  Schedule schedule;
  for (int stage = 0; stage < count(horizon.stages); ++stage) {
    const int first = horizon.opening(stage, 0);
    schedule.push_back(round_openness(horizon.problems[horizon.busiest(horizon.stages[stage].periods)],
                                      status.subspan(first, horizon.facilities()),
                                      openness.subspan(first, horizon.facilities())));
  }
  return horizon.openings(schedule);
}

}  // namespace echelon
