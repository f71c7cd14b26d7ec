// A weighted fair queue over work done. For the activities that are judged by their plans, the weight follows how many
// recent best plans they found for their work.

#include "engine/portfolio/activity.hpp"

#include <algorithm>
#include <cassert>

namespace echelon {

double EffortShares::share(int activity) const {
  // A wider range follows success faster, and lets luck starve an activity.
  constexpr double kLeastFactor = 0.2;
  constexpr double kMostFactor = 4;
  const double usual = kActivityTraits[activity].share * accounts_[activity].factor;
  if (!learning_ || !kActivityTraits[activity].judged_by_plans) return usual;
  double work = 1;
  double gains = 0;
  for (int other = 0; other < kActivities; ++other) {
    if (!kActivityTraits[other].judged_by_plans) continue;
    work += accounts_[other].recent_work;
    gains += accounts_[other].recent_gains;
  }
  const Account& own = accounts_[activity];
  const double lead = (own.recent_gains + 1) / (gains * own.recent_work / work + 1);
  return usual * std::clamp(lead * lead, kLeastFactor, kMostFactor);
}

Activity EffortShares::choose(const Choices& possible, Work& charged) {
  int chosen = kNone;
  for (int activity = 0; activity < kActivities; ++activity) {
    if (possible[activity] && (chosen == kNone || accounts_[activity].position < accounts_[chosen].position))
      chosen = activity;
  }
  assert(chosen != kNone);
  Account& account = accounts_[chosen];
  // An activity that was impossible for a while may catch up by a few slices, no more.
  now_ = std::max(now_, account.position);
  account.position = std::max(account.position, now_ - 3 * account.usual_work / share(chosen));
  charged = static_cast<Work>(account.usual_work);
  account.position += account.usual_work / share(chosen);
  return static_cast<Activity>(chosen);
}

void EffortShares::settle(Activity activity, Work charged, Work spent, bool improved) {
  Account& account = accounts_[static_cast<int>(activity)];
  const auto work = static_cast<double>(spent);
  account.position += static_cast<double>(spent - charged) / share(static_cast<int>(activity));
  account.usual_work += 0.2 * (work - account.usual_work);
  account.recent_work += work;
  if (!improved) return;
  for (Account& each : accounts_) {
    each.recent_work *= 0.9;
    each.recent_gains *= 0.9;
  }
  ++account.recent_gains;
}

}  // namespace echelon
