// Rounding all at once opens neighbours that each stand in for the other. A dive fixes a few at a time, and climbs
// again so that the others give way. The busiest stage goes first, and the costs of change pull the others after it.
#include "engine/start/design_dive.hpp"

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "engine/start/seeding.hpp"

namespace echelon {
namespace {

constexpr Climb::Pace kDivePace{.iterations = 12,
                                .roaming = {.iterations = 12, .first_step = 0.015, .last_step = 0.004}};
constexpr int kRoundsOfBusiest = 5;
constexpr int kRoundsOfOthers = 2;
constexpr double kHaste = 0.4;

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

class DesignDive {
 public:
  DesignDive(const Ground& ground, Random& random, Effort& effort)
      : horizon_(ground.horizon),
        random_(random),
        effort_(effort),
        relaxation_(ground, true),
        status_(ground.coarse_status()) {}

  std::vector<int> run(const std::vector<double>& absolute) {
    if (!relaxation_.restrict_to(status_)) return {};
    multipliers_ = relaxation_.to_relative(absolute, nullptr, effort_);
    const int first = std::ranges::max(indices(count(horizon_.stages)), {},
                                       [&](int stage) { return busiest(stage).distribution.total_load; });
    std::vector<int> others = indices(count(horizon_.stages));
    std::erase(others, first);
    climb();
    if (settle({first}, kRoundsOfBusiest) && !others.empty()) settle(others, kRoundsOfOthers);
    return round_openings(horizon_, status_, openness_);
  }

 private:
  [[nodiscard]] const Problem& busiest(int stage) const {
    return horizon_.problems[horizon_.busiest(horizon_.stages[stage].periods)];
  }

  void climb() {
    Climb climb(relaxation_.terrain(), multipliers_, relaxation_.suited(kDivePace));
    while (relaxation_.take_step(climb, kInfinity, kInfinity, effort_)) {
    }
    multipliers_ = climb.trial();
    openness_ = climb.openness();
  }

  /// False if it comes to a dead end, from which it steps back.
  bool settle(const std::vector<int>& stages, int rounds) {
    for (int round = 0; round < rounds && !effort_.deadline.passed(); ++round) {
      const std::vector<DcStatus> before = status_;
      bool is_in_doubt = false;
      for (const int stage : stages) is_in_doubt = fix_some(stage) || is_in_doubt;
      if (!relaxation_.restrict_to(status_)) {
        status_ = before;
        return false;
      }
      climb();
      if (!is_in_doubt) break;
    }
    return true;
  }

  bool fix_some(int stage) {
    const int first = horizon_.opening(stage, 0);
    const JointRelaxation* own = relaxation_.period(horizon_.busiest(horizon_.stages[stage].periods));
    return own != nullptr &&
           fix_likeliest(busiest(stage).facilities.quotas, std::span(openness_).subspan(first, horizon_.facilities()),
                         *own, kHaste, random_, std::span(status_).subspan(first, horizon_.facilities()));
  }

  const Horizon& horizon_;
  Random& random_;
  Effort& effort_;
  HorizonRelaxation relaxation_;
  std::vector<DcStatus> status_;
  std::vector<double> multipliers_;
  std::vector<double> openness_;
};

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

std::vector<int> dive_for_design(const Ground& ground, const std::vector<double>& multipliers, Random& random,
                                 Effort& effort) {
  return DesignDive(ground, random, effort).run(multipliers);
}

}  // namespace echelon
