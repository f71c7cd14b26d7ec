#include "files/io/mps_time.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "model/basics.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"

namespace echelon {

MpsChanges::MpsChanges(const Network& network, MpsFile& file)
    : net_(network), file_(file), costs_(change_costs(network)) {}

bool MpsChanges::has_path(int site) const {
  const bool is_tied =
      net_.design == DesignKind::kFixed && count(net_.periods) > 1 && (!is_plant(net_, site) || has_plant_rules(net_));
  return is_tied || !costs_[site].are_none() || (!is_plant(net_, site) && has_budget(net_));
}

// `leaves` says that the path goes on from the state that it has arrived at, and `is` ties an open state to its column.
void MpsChanges::rows() {
  for (int period = 0; period < period_count(net_); ++period) {
    file_.enter_period(tag(period), 1);
    const Spending most = budget_in(net_, period);
    if (most.money < kUnlimited) file_.row('L', "max_investment", most.money);
    if (most.dcs < kUnlimited) file_.row('L', "max_changes", most.dcs);
    for (int site = 0; site < count(costs_); ++site) {
      for (int state = 0; has_path(site) && state < costs_[site].states(); ++state) {
        file_.row('E', mps_name("leaves", site, state), period == 0 && state == costs_[site].existing ? 1 : 0);
        if (state != kShut) file_.row('E', mps_name("is", site, state));
      }
    }
  }
}

void MpsChanges::state_entries(int period, int site, int state) {
  if (has_path(site)) file_.entry_in(tag(period), mps_name("is", site, state), -1);
}

void MpsChanges::columns() {
  for (int period = 0; period < period_count(net_); ++period) {
    file_.enter_period(tag(period), discount_of(net_, period));
    const Spending most = budget_in(net_, period);
    for (int site = 0; site < count(costs_); ++site) {
      const int states = has_path(site) ? costs_[site].states() : 0;
      for (int step = 0; step < states * states; ++step) {
        const int before = step / states;
        const int after = step % states;
        if (before != after && period > 0 && net_.design == DesignKind::kFixed) continue;
        file_.begin_column(mps_name("change", site, before, after), costs_[site].between(before, after), false);
        file_.entry(mps_name("leaves", site, before), 1);
        if (most.money < kUnlimited) file_.entry("max_investment", costs_[site].between(before, after));
        if (most.dcs < kUnlimited && before != after && !is_plant(net_, site)) file_.entry("max_changes", 1);
        if (after != kShut) file_.entry(mps_name("is", site, after), 1);
        if (period + 1 < period_count(net_)) file_.entry_in(period + 1, mps_name("leaves", site, after), -1);
      }
    }
  }
}

MpsStock::MpsStock(int dc, const StockCurve& curve, double most) : dc_(dc), curve_(curve) {
  const int chords = curve.exponent == 1 ? 1 : kChords;
  for (int end = 0; end <= chords; ++end) ends_.push_back(most * std::pow(1.0 * end / chords, 3));
}

void MpsStock::rows(MpsFile& file) const {
  file.row('E', load_row());
  file.row('L', mps_name("one_chord", dc_), 1);
  for (int chord = 0; chord + 1 < count(ends_); ++chord) file.row('L', mps_name("chord_load", dc_, chord));
}

// Beyond its own ends a chord lies above the curve, so the load need only be held below the upper one.
void MpsStock::columns(MpsFile& file) const {
  for (int chord = 0; chord + 1 < count(ends_); ++chord) {
    const double slope = curve_.chord_slope(ends_[chord], ends_[chord + 1]);
    file.begin_column(mps_name("chord", dc_, chord), curve_.at(ends_[chord]) - slope * ends_[chord], true);
    file.bound_column(DcStatus::kOptional);
    file.entry(mps_name("one_chord", dc_), 1);
    file.entry(mps_name("chord_load", dc_, chord), -ends_[chord + 1]);
    file.begin_column(mps_name("on_chord", dc_, chord), slope, false);
    file.entry(load_row(), -1);
    file.entry(mps_name("chord_load", dc_, chord), 1);
  }
}

double MpsStock::greatest_error() const {
  double greatest = 0;
  for (int chord = 0; curve_.exponent < 1 && chord + 1 < count(ends_); ++chord) {
    // It is where the curve's slope is that of the chord.
    const double slope = curve_.chord_slope(ends_[chord], ends_[chord + 1]);
    const double load = curve_.load * std::pow(slope / curve_.slope(curve_.load), 1 / (curve_.exponent - 1));
    greatest = std::max(greatest, curve_.at(load) - curve_.at(ends_[chord]) - slope * (load - ends_[chord]));
  }
  return greatest;
}

}  // namespace echelon
