// A held charge is a row that hands its weight to columns: one within the room that is paid for, one beyond, and one at
// the slope. Their costs take back the slope that the arcs hold, so a change of hold changes only their bounds.
#include <algorithm>

#include "core/supply/flow_lp.hpp"
#include "model/assertion.hpp"

namespace echelon {
namespace {

struct Bounds {
  double low;
  double high;
};

/// Without a minimum it is open below, which keeps the price from making the arcs' costs negative.
Bounds within_room(const Charge::Piece& piece) {
  return {piece.least > 0 ? std::min(piece.least, piece.room) : -kInfinity, piece.room};
}

Bounds beyond_room(const Charge::Piece& piece) {
  ECHELON_ASSERT(piece.may_grow || !exceeds(piece.least, piece.room));
  return piece.may_grow && piece.room < kInfinity ? Bounds{std::max(0.0, piece.least - piece.room), kInfinity}
                                                  : Bounds{0, 0};
}

Bounds at_slope(const Charge::Piece& piece) { return {0, piece.is_at_slope ? kInfinity : 0}; }

}  // namespace

/// A minimum is broken even if nothing touches it.
void FlowLp::hold_first_charges() {
  for (int at = 0; at < count(hint_.held); ++at) {
    const Charge::Piece piece = upstream_.charges[at].piece(hint_.held[at]);
    paid_ += piece.paid;
    if (piece.least > 0) followed_rows_.add(first_charge() + at, 0);
  }
}

void FlowLp::add_charge_row(int charge, double base_weight) {
  const Charge& own = upstream_.charges[charge];
  const double scale = scale_of(first_charge() + charge);
  const int row = lp_row_[first_charge() + charge] = lp_.add_row(-base_weight / scale, -base_weight / scale);
  const auto add_carrier = [&](double rate, const Bounds& bounds) {
    const double cost = (rate - own.slope) * scale / cost_unit_;
    const int column = lp_.add_column(cost_weight_ * cost, {{row, -1}}, bounds.high / scale, bounds.low / scale);
    column_costs_.emplace_back(column, cost);
    return column;
  };
  const Charge::Piece piece = own.piece(hint_.held[charge]);
  const int within = add_carrier(0, within_room(piece));
  const int beyond = add_carrier(own.rate(), beyond_room(piece));
  carriers_[charge] = {within, beyond, add_carrier(own.slope, at_slope(piece))};
}

void FlowLp::hold_charge(int charge, int held) {
  const Charge::Piece piece = upstream_.charges[charge].piece(held);
  paid_ += piece.paid - upstream_.charges[charge].piece(hint_.held[charge]).paid;
  hint_.held[charge] = held;
  const auto found = carriers_.find(charge);
  if (found == carriers_.end()) {
    if (piece.least > 0) add_row(first_charge() + charge, 0);
    return;
  }
  lp_.commit();
  const double scale = scale_of(first_charge() + charge);
  const auto bound = [&](int column, const Bounds& bounds) {
    lp_.set_range(column, bounds.low / scale, bounds.high / scale);
  };
  bound(found->second.within, within_room(piece));
  bound(found->second.beyond, beyond_room(piece));
  bound(found->second.at_slope, at_slope(piece));
}

std::vector<double> FlowLp::surcharges() const {
  std::vector<double> all(hint_.held.size());
  for (int at = 0; at < count(all); ++at) {
    if (hint_.held[at] == kUnused || hint_.held[at] == kAtSlope) continue;
    const Charge& charge = upstream_.charges[at];
    const double first_rate = charge.piece(hint_.held[at]).room > 0 ? 0 : charge.rate();
    all[at] = lp_row_[first_charge() + at] == kNone ? cost_weight_ * (first_rate - charge.slope)
                                                    : price_of(first_charge() + at);
    // Not even by rounding may a circle of arcs cost less than nothing.
    if (charge.rule.min_flow == 0)
      all[at] = std::max(all[at], -cost_weight_ * charge.slope * (1 - tolerance::kLastDigits));
  }
  return all;
}

/// Those into one node. What the LP's rounding leaves there would pay the whole charge.
void FlowLp::drop_slivers_on_unused_charges(std::vector<ArcFlow>& flows, double passing) const {
  if (hint_.held.empty()) return;
  double dropped = 0;
  std::erase_if(flows, [&](const ArcFlow& flow) {
    const int charge = upstream_.charge_on(flow.arc).item;
    const bool is_sliver =
        charge != kNone && hint_.held[charge] == kUnused && flow.quantity < tolerance::kTruck * passing;
    dropped += is_sliver ? flow.quantity : 0;
    return is_sliver;
  });
  if (!flows.empty()) std::ranges::max_element(flows, {}, &ArcFlow::quantity)->quantity += dropped;
}

}  // namespace echelon
