#include "engine/portfolio/run_record.hpp"

#include <algorithm>
#include <utility>

namespace echelon {

void RunRecord::add_busy(ActivityRecord& activity, double began, double ended, double seconds) {
  constexpr int kMostSpans = 96;
  for (; ended >= kMostSpans * span_seconds; span_seconds *= 2) {
    for (ActivityRecord& each : activities) {
      for (int span = 1; span < count(each.busy); ++span) each.busy[span / 2] += std::exchange(each.busy[span], 0);
      each.busy.resize((each.busy.size() + 1) / 2);
    }
  }
  const auto last = static_cast<int>(ended / span_seconds);
  activity.seconds += seconds;
  activity.busy.resize(std::max(count(activity.busy), last + 1));
  for (auto span = static_cast<int>(began / span_seconds); span <= last && ended > began; ++span) {
    const double overlap = std::min(ended, (span + 1) * span_seconds) - std::max(began, span * span_seconds);
    activity.busy[span] += seconds * overlap / (ended - began);
  }
}

}  // namespace echelon
