// Rounding all at once opens neighbours that each stand in for the other. A dive fixes a few at a time, and climbs
// again so that the others give way. The busiest stage goes first, and the costs of change pull the others after it.
#include "engine/start/design_dive.hpp"

#include <algorithm>
#include <span>
#include <vector>

#include "engine/relax/openness.hpp"
#include "engine/start/seeding.hpp"

namespace echelon {
namespace {

constexpr Climb::Pace kDivePace{.iterations = 12,
                                .roaming = {.iterations = 12, .first_step = 0.015, .last_step = 0.004}};
constexpr int kRoundsOfBusiest = 5;
constexpr int kRoundsOfOthers = 2;
constexpr double kHaste = 0.4;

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

std::vector<int> dive_for_design(const Ground& ground, const std::vector<double>& multipliers, Random& random,
                                 Effort& effort) {
  return DesignDive(ground, random, effort).run(multipliers);
}

}  // namespace echelon
