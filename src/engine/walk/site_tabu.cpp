// Tabu lists keep a walk from undoing its last moves, and grow when it comes back to a set. A charge on facilities that
// have often moved steers it toward the others.
#include "engine/walk/site_tabu.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

namespace echelon {

SiteTabu::SiteTabu(int choices, const SearchSettings& settings)
    : closed_tenure_(settings.sizes.closed, settings.reactive),
      opened_tenure_(settings.sizes.opened, settings.reactive),
      tabu_until_(choices),
      times_moved_(choices) {}

bool SiteTabu::is_tabu(const SiteMove& move) const {
  return std::ranges::any_of(move.all(), [&](int choice) { return choice != kNone && is_tabu(choice); });
}

std::vector<double> SiteTabu::charges(double each, Random& random) const {
  std::vector<double> bias;
  bias.reserve(times_moved_.size());
  for (const int times : times_moved_) bias.push_back(each * (times + random.unit()));
  return bias;
}

std::vector<double> SiteTabu::barring(std::vector<double> charges) const {
  for (int choice = 0; choice < count(charges); ++choice) {
    if (is_tabu(choice)) charges[choice] = kInfinity;
  }
  return charges;
}

bool SiteTabu::visit(std::uint64_t hash, double value) {
  revisit_ = visited_.visit(hash);
  if (value >= to_aspire_) return false;
  best_value_ = value;
  to_aspire_ = value - tolerance::kProof * std::abs(value);
  best_iteration_ = iteration_;
  return true;
}

void SiteTabu::forbid_undoing(const SiteMove& move, int open, Random& random) {
  if (std::exchange(has_shunned_cycle_, false) || revisit_) {
    closed_tenure_.on_cycle((count(tabu_until_) - open) / 2);
    opened_tenure_.on_cycle(open / 2);
  } else {
    closed_tenure_.on_new_state();
    opened_tenure_.on_new_state();
  }
  for (const int choice : move.all()) {
    if (choice == kNone) continue;
    const bool opened = std::ranges::count(move.opens, choice) > 0;
    tabu_until_[choice] = iteration_ + (opened ? opened_tenure_ : closed_tenure_).draw(random);
    ++times_moved_[choice];
  }
}

}  // namespace echelon
