// A weighted fair queue over work done. Each activity has a clock, which its slices advance by their work over its
// share, and the one whose clock is furthest behind goes next.

#include "engine/portfolio/activity.hpp"

#include <algorithm>

#include "model/assertion.hpp"

namespace echelon {

double EffortShares::share(int activity) const { return kActivityTraits[activity].share * accounts_[activity].factor; }

Activity EffortShares::choose(const Choices& possible, Work& charged) {
  int chosen = kNone;
  for (int activity = 0; activity < kActivities; ++activity) {
    if (possible[activity] && (chosen == kNone || accounts_[activity].position < accounts_[chosen].position))
      chosen = activity;
  }
  ECHELON_ASSERT(chosen != kNone);
  Account& account = accounts_[chosen];
  // An activity that was impossible for a while may catch up by a few slices, no more.
  now_ = std::max(now_, account.position);
  account.position = std::max(account.position, now_ - 3 * account.usual_work / share(chosen));
  charged = static_cast<Work>(account.usual_work);
  account.position += account.usual_work / share(chosen);
  return static_cast<Activity>(chosen);
}

void EffortShares::settle(Activity activity, Work charged, Work spent) {
  Account& account = accounts_[static_cast<int>(activity)];
  const auto work = static_cast<double>(spent);
  account.position += static_cast<double>(spent - charged) / share(static_cast<int>(activity));
  account.usual_work += 0.2 * (work - account.usual_work);
}

}  // namespace echelon
