// A move is tried on copies of the flows. Every product's flow gives a bound as soon as it is changed, so a poor move
// is given up before most products are solved.

#include "engine/walk/facility_set.hpp"

#include <algorithm>
#include <vector>

namespace echelon {
namespace {

/// As many as one move can open.
constexpr int kSpareSlots = 2;
/// The products not yet solved are expected to rise above their first bounds by at least this part of what the others
/// did.
constexpr double kLikelyRise = 0.7;

}  // namespace

double FacilitySet::fixed_cost() const {
  double cost = 0;
  for (int facility = 0; facility < count(open_); ++facility)
    cost += open_[facility] ? stages_.fixed_cost[facility] : 0;
  return cost;
}

bool FacilitySet::reset(const std::vector<bool>& open, Effort& effort) {
  open_ = open;
  slots_ = {};
  for (int facility = 0; facility < count(open); ++facility) {
    if (!open[facility]) continue;
    if (stages_.is_site(facility)) {
      slots_.sites.push_back(facility);
    } else {
      slots_.plants.push_back(facility - stages_.sites);
    }
  }
  const SlotChange all{.closed_sites = {},
                       .opened_sites = indices(count(slots_.sites)),
                       .closed_plants = {},
                       .opened_plants = indices(count(slots_.plants))};
  for (auto* slots : {&slots_.sites, &slots_.plants}) slots->resize(padded(count(*slots) + kSpareSlots + 1), kNone);
  costs_.clear();
  flows_.clear();
  for (const TwoStage::Product& product : stages_.products) costs_.emplace_back(product, slots_);
  cost_ = fixed_cost();
  for (const SlotCosts& costs : costs_) {
    ProductFlow& flow = flows_.emplace_back(costs);
    flow.change(all, slots_);
    cost_ += flow.solve(kInfinity) && !effort.deadline.passed() ? flow.bound() : kInfinity;
    effort.work += flow.take_work();
    if (cost_ == kInfinity) return false;
  }
  trial_ = kept_ = flows_;
  return true;
}

SlotChange FacilitySet::place(const SiteMove& move, Slots& slots) {
  SlotChange change;
  const auto slot_of = [](const std::vector<int>& all, int wanted) {
    return static_cast<int>(std::ranges::find(all, wanted) - all.begin());
  };
  for (const int facility : move.opens) {
    if (facility == kNone) continue;
    if (stages_.is_site(facility)) {
      const int slot = change.opened_sites.emplace_back(slot_of(slots.sites, kNone));
      slots.sites[slot] = facility;
      for (SlotCosts& costs : costs_) costs.set_site(slot, facility, slots);
    } else {
      const int slot = change.opened_plants.emplace_back(slot_of(slots.plants, kNone));
      slots.plants[slot] = facility - stages_.sites;
      for (SlotCosts& costs : costs_) costs.set_plant(slot, slots.plants[slot], slots);
    }
  }
  for (const int facility : move.closes) {
    if (facility == kNone) continue;
    if (stages_.is_site(facility)) {
      change.closed_sites.push_back(slot_of(slots.sites, facility));
      slots.sites[change.closed_sites.back()] = kNone;
    } else {
      change.closed_plants.push_back(slot_of(slots.plants, facility - stages_.sites));
      slots.plants[change.closed_plants.back()] = kNone;
    }
  }
  return change;
}

double FacilitySet::try_move(const SiteMove& move, double cutoff, Effort& effort) {
  Slots slots = slots_;
  const SlotChange change = place(move, slots);
  double cost = fixed_cost();
  for (int at = 0; at < 2; ++at)
    cost += (move.opens[at] == kNone ? 0 : stages_.fixed_cost[move.opens[at]]) -
            (move.closes[at] == kNone ? 0 : stages_.fixed_cost[move.closes[at]]);
  for (int product = 0; product < count(flows_); ++product) {
    trial_[product] = flows_[product];
    trial_[product].change(change, slots);
    cost += trial_[product].bound();
    effort.work += trial_[product].take_work();
  }
  double risen = 0;
  for (int product = 0; product < count(flows_) && cost < cutoff; ++product) {
    ProductFlow& flow = trial_[product];
    const double before = flow.bound();
    const double expected = product < 2 ? 0 : kLikelyRise * risen / product * (count(flows_) - product - 1);
    const bool solved = flow.solve(cutoff - expected - (cost - before));
    effort.work += flow.take_work();
    risen += flow.bound() - before;
    cost += flow.bound() - before;
    if (!solved) return std::max(cutoff, cost + expected);
  }
  return cost;
}

void FacilitySet::make(const SiteMove& move, Effort& effort) {
  place(move, slots_);
  flows_.swap(kept_);
  for (const int facility : move.all()) {
    if (facility != kNone) open_[facility] = !open_[facility];
  }
  cost_ = fixed_cost();
  for (const ProductFlow& flow : flows_) cost_ += flow.bound();
  if (std::min(std::ranges::count(slots_.sites, kNone), std::ranges::count(slots_.plants, kNone)) < kSpareSlots)
    reset(std::vector(open_), effort);
}

std::vector<Share> FacilitySet::shares() const {
  std::vector<Share> all;
  for (int at = 0; at < count(flows_); ++at) {
    const TwoStage::Product& product = stages_.products[at];
    for (int slot = 0; slot < count(slots_.sites); ++slot) {
      for (const auto& part : flows_[at].parts(slot))
        all.push_back({product.units[part.unit], slots_.sites[slot], part.quantity / product.demand[part.unit]});
    }
  }
  return all;
}

}  // namespace echelon
