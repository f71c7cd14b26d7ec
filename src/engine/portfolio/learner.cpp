#include "engine/portfolio/learner.hpp"

#include <algorithm>
#include <cmath>

#include "model/basics.hpp"

namespace echelon {
namespace {

constexpr int kFirstCustomerChoice = 3;
constexpr int kRankedResults = 24;

}  // namespace

Learner::Learner(std::uint64_t seed, std::optional<TabuSizes> fixed) : random_(seed), reactive_(!fixed) {
  arms_[0] = {{5}, {2}, {10}, {20}};
  arms_[1] = {{2}, {1}, {5}};
  arms_[2] = {{0}, {1}, {2}, {3}};
  arms_[3] = {{3}, {2}, {5}, {1}, {10}};
  arms_[4] = {{0}, {1}, {2}};
  if (!fixed) return;
  arms_[0] = {{fixed->closed}};
  arms_[1] = {{fixed->opened}};
  arms_[3] = {{fixed->arcs}};
}

SearchSettings Learner::settings_of(const Values& values) const {
  return {{values[0], values[1], values[3]},
          static_cast<DcOrder>(values[2]),
          static_cast<CustomerOrder>(values[4]),
          reactive_};
}

SearchSettings Learner::initial(int search) const {
  Values values{};
  for (int choice = 0; choice < kChoices; ++choice) {
    const int size = count(arms_[choice]);
    values[choice] = arms_[choice][(search + choice * (search / size)) % size].value;
  }
  return settings_of(values);
}

SearchSettings Learner::draw() {
  Values values{};
  for (int choice = 0; choice < kChoices; ++choice) {
    double best = -kInfinity;
    for (const Arm& arm : arms_[choice]) {
      const double sample = arm.mean() + 0.3 * random_.bell() / std::sqrt(arm.trials + 2);
      if (sample <= best) continue;
      best = sample;
      values[choice] = arm.value;
    }
  }
  return settings_of(values);
}

SearchSettings Learner::favourite() const {
  Values values{};
  for (int choice = 0; choice < kChoices; ++choice) {
    const auto assured = [](const Arm& arm) { return arm.mean() - 0.3 / std::sqrt(arm.trials + 2); };
    values[choice] = std::ranges::max(arms_[choice], {}, assured).value;
  }
  return settings_of(values);
}

void Learner::report(const SearchSettings& settings, double result, std::deque<double>& recent, int first_choice) {
  double beaten = 0;
  for (const double other : recent) beaten += result < other ? 1 : (result == other ? 0.5 : 0);
  const Values values{settings.sizes.closed, settings.sizes.opened, static_cast<int>(settings.dc_order),
                      settings.sizes.arcs, static_cast<int>(settings.customer_order)};
  for (int choice = first_choice; choice < kChoices; ++choice) {
    for (Arm& arm : arms_[choice]) {
      if (arm.value != values[choice]) continue;
      ++arm.trials;
      arm.score += (beaten + 0.5) / (count(recent) + 1);
    }
  }
  recent.push_back(result);
  if (count(recent) > kRankedResults) recent.pop_front();
}

void Learner::report_walk(const SearchSettings& settings, double cost) { report(settings, cost, recent_walks_, 0); }

void Learner::report_assignment(const SearchSettings& settings, double gap) {
  report(settings, gap, recent_assignments_, kFirstCustomerChoice);
}

}  // namespace echelon
