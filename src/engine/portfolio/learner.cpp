// An arm's score is its mean rank among recent results. A draw adds noise that shrinks with the arm's trials, and takes
// the best.

#include "engine/portfolio/learner.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "model/basics.hpp"

namespace echelon {
namespace {

/// The five bandits. Those from kArcList on are all that an assignment depends on.
enum Choice : std::uint8_t { kClosedList, kOpenedList, kOrderOfSites, kArcList, kOrderOfUnits };

// The sizes that are tried, the likeliest first.
constexpr std::array kClosedSizes{5, 2, 10, 20};
constexpr std::array kOpenedSizes{2, 1, 5};
constexpr std::array kArcSizes{3, 2, 5, 1, 10};
/// The spread of an arm's sampled score after one trial.
constexpr double kScoreSpread = 0.3;
/// More rank a result more finely, against results from when plans were worse.
constexpr int kRankedResults = 24;

}  // namespace

Learner::Learner(std::uint64_t seed, std::optional<TabuSizes> fixed) : random_(seed), reactive_(!fixed) {
  for (const int size : kClosedSizes) arms_[kClosedList].push_back({size});
  for (const int size : kOpenedSizes) arms_[kOpenedList].push_back({size});
  for (const int size : kArcSizes) arms_[kArcList].push_back({size});
  for (const int order : indices(count(kDcOrderNames))) arms_[kOrderOfSites].push_back({order});
  for (const int order : indices(count(kCustomerOrderNames))) arms_[kOrderOfUnits].push_back({order});
  if (!fixed) return;
  arms_[kClosedList] = {{fixed->closed}};
  arms_[kOpenedList] = {{fixed->opened}};
  arms_[kArcList] = {{fixed->arcs}};
}

SearchSettings Learner::settings_of(const Values& values) const {
  return {.sizes = {.closed = values[kClosedList], .opened = values[kOpenedList], .arcs = values[kArcList]},
          .dc_order = static_cast<DcOrder>(values[kOrderOfSites]),
          .customer_order = static_cast<CustomerOrder>(values[kOrderOfUnits]),
          .reactive = reactive_};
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
      const double sample = arm.mean() + kScoreSpread * random_.bell() / std::sqrt(arm.trials + 2);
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
    const auto assured = [](const Arm& arm) { return arm.mean() - kScoreSpread / std::sqrt(arm.trials + 2); };
    values[choice] = std::ranges::max(arms_[choice], {}, assured).value;
  }
  return settings_of(values);
}

void Learner::report(const SearchSettings& settings, double result, std::deque<double>& recent, int first_choice,
                     int last_choice) {
  double beaten = 0;
  for (const double other : recent) {
    if (result <= other) beaten += result < other ? 1 : 0.5;
  }
  const Values values{settings.sizes.closed, settings.sizes.opened, static_cast<int>(settings.dc_order),
                      settings.sizes.arcs, static_cast<int>(settings.customer_order)};
  for (int choice = first_choice; choice <= last_choice; ++choice) {
    for (Arm& arm : arms_[choice]) {
      if (arm.value != values[choice]) continue;
      ++arm.trials;
      arm.score += (beaten + 0.5) / (count(recent) + 1);
    }
  }
  recent.push_back(result);
  if (count(recent) > kRankedResults) recent.pop_front();
}

SettingsUsed Learner::used() const {
  const auto is_tried = [&](Choice choice) { return std::ranges::max(arms_[choice], {}, &Arm::trials).trials > 0; };
  return {is_tried(kClosedList), is_tried(kArcList), is_tried(kOrderOfUnits)};
}

void Learner::report_walk(const SearchSettings& settings, double cost, bool assigns) {
  report(settings, cost, recent_walks_, kClosedList, assigns ? kOrderOfUnits : kOrderOfSites);
}

void Learner::report_assignment(const SearchSettings& settings, double gap, bool placed) {
  report(settings, gap, recent_assignments_, kArcList, placed ? kOrderOfUnits : kArcList);
}

}  // namespace echelon
