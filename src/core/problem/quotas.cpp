#include "core/problem/quotas.hpp"

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

namespace echelon {
namespace {

/// Sites in rising order of value are taken first where a set has too few, from the smallest sets up, and then wherever
/// they gain. On nested sets that is optimal.
class GreedyChoice {
 public:
  GreedyChoice(const Quotas& quotas, const std::vector<double>& value, const std::vector<DcStatus>& status)
      : quotas_(quotas),
        value_(value),
        tally_(quotas),
        last_forced_(quotas.sets.size(), -kInfinity),
        first_refused_(quotas.sets.size(), kInfinity),
        taken_(value.size()) {
    for (int site = 0; site < count(value); ++site) {
      if (status[site] == DcStatus::kOpen) tally_.add(site, 1);
    }
    // A site that gains nothing matters only in a set that has too few.
    for (int site = 0; site < count(value); ++site) {
      const bool matters = value[site] < 0 || (tally_.shortage() > 0 && tally_.is_wanted(site));
      if (status[site] == DcStatus::kOptional && quotas.counts(site) && matters) order_.push_back(site);
    }
    std::ranges::sort(order_, {}, [&](int site) { return std::pair(value[site], site); });
  }

  Quotas::Choice run() {
    const Tally forced = tally_;
    for (int set = count(quotas_.sets) - 1; set >= 0; --set) {
      for (int at = 0; at < count(order_) && tally_.open_in(set) < quotas_.sets[set].least; ++at) {
        if (quotas_.holds(set, order_[at]) && take(order_[at])) last_forced_[set] = value_[order_[at]];
      }
    }
    for (int at = 0; at < count(order_) && value_[order_[at]] < 0; ++at) take(order_[at]);
    choice_.feasible = tally_.breaches() == 0;
    if (choice_.feasible) price_sets(forced);
    return std::move(choice_);
  }

 private:
  bool take(int site) {
    if (taken_[site]) return false;
    if (const int full = tally_.full_set(site); full != kNone) {
      first_refused_[full] = std::min(first_refused_[full], value_[site]);
      return false;
    }
    taken_[site] = true;
    tally_.add(site, 1);
    choice_.chosen.push_back(site);
    choice_.value += value_[site];
    return true;
  }

  /// The dual value is summed from the prices, so it is a bound whatever they are.
  void price_sets(const Tally& forced) {
    for (int set = 0; set < count(quotas_.sets); ++set) {
      const Quota& quota = quotas_.sets[set];
      const double outer = quota.parent == kNone ? 0 : choice_.threshold[quota.parent];
      const double own = std::max(last_forced_[set], std::min(outer, first_refused_[set]));
      choice_.threshold.push_back(own);
      choice_.dual_value += (own - outer) * ((own > outer ? quota.least : quota.most) - forced.open_in(set));
    }
    for (const int site : order_)
      choice_.dual_value += std::min(0.0, value_[site] - choice_.threshold[quotas_.set_of[site]]);
  }

  const Quotas& quotas_;
  const std::vector<double>& value_;
  Tally tally_;
  std::vector<double> last_forced_;
  std::vector<double> first_refused_;
  std::vector<bool> taken_;
  std::vector<int> order_;
  Quotas::Choice choice_;
};

}  // namespace

bool Quotas::holds(int set, int site) const {
  int own = set_of[site];
  while (own > set) own = sets[own].parent;
  return own == set;
}

bool Quotas::allows(const std::vector<int>& open) const { return Tally(*this, open).breaches() == 0; }

Quotas::Choice Quotas::cheapest(const std::vector<double>& value, const std::vector<DcStatus>& status) const {
  return GreedyChoice(*this, value, status).run();
}

Quotas Quotas::within(const std::vector<int>& sites, const std::vector<int>& open_elsewhere) const {
  const Tally elsewhere(*this, open_elsewhere);
  std::map<int, int> renamed{{0, 0}};
  for (const int site : sites) {
    for (int set = set_of[site]; set != kNone; set = sets[set].parent) renamed[set] = 0;
  }
  Quotas part;
  for (auto& [set, name] : renamed) {
    name = count(part.sets);
    part.sets.push_back({.least = std::max(0, sets[set].least - elsewhere.open_in(set)),
                         .most = sets[set].most - elsewhere.open_in(set),
                         .parent = set == 0 ? kNone : renamed.at(sets[set].parent)});
  }
  for (const int site : sites) part.set_of.push_back(counts(site) ? renamed.at(set_of[site]) : kNone);
  return part;
}

Tally::Tally(const Quotas& quotas, const std::vector<int>& open) : quotas_(&quotas), open_(quotas.sets.size()) {
  for (const Quota& quota : quotas.sets) {
    surplus_ += std::max(0, -quota.most);
    shortage_ += quota.least;
  }
  for (const int site : open) add(site, 1);
}

void Tally::add(int site, int sign) {
  for (int set = quotas_->set_of[site]; set != kNone; set = quotas_->sets[set].parent) {
    const Quota& quota = quotas_->sets[set];
    const int before = std::exchange(open_[set], open_[set] + sign);
    surplus_ += std::max(0, open_[set] - quota.most) - std::max(0, before - quota.most);
    shortage_ += std::max(0, quota.least - open_[set]) - std::max(0, quota.least - before);
  }
}

int Tally::full_set(int site) const {
  int set = quotas_->set_of[site];
  while (set != kNone && open_[set] < quotas_->sets[set].most) set = quotas_->sets[set].parent;
  return set;
}

bool Tally::is_crowded(int site) const {
  int set = quotas_->set_of[site];
  while (set != kNone && open_[set] <= quotas_->sets[set].most) set = quotas_->sets[set].parent;
  return set != kNone;
}

bool Tally::is_wanted(int site) const {
  int set = quotas_->set_of[site];
  while (set != kNone && open_[set] >= quotas_->sets[set].least) set = quotas_->sets[set].parent;
  return set != kNone;
}

}  // namespace echelon
