#include "core/supply/joined.hpp"

#include <algorithm>

#include "model/assertion.hpp"

namespace echelon {

std::vector<const Problem*> problems_of(const Horizon& horizon) {
  std::vector<const Problem*> problems;
  problems.reserve(horizon.problems.size());
  for (const Problem& problem : horizon.problems) problems.push_back(&problem);
  return problems;
}

Joined::Joined(const Horizon& horizon, const std::vector<const Problem*>& problems, const Schedule& schedule,
               const std::vector<Prices>& prices, Content content, std::vector<int> periods, Effort& effort)
    : horizon_(horizon), content_(content), has_choices_(false) {
  ECHELON_ASSERT(content == Content::kDeliveries || count(periods) == horizon.periods());
  for (const int period : periods) parts_.push_back({period, problems[period], horizon.factor[period], prices[period]});
  busiest_ = static_cast<int>(std::ranges::find(periods, horizon.busiest(periods)) - periods.begin());
  add_chosen_facilities(schedule);
  add_units();
  add_rows(effort);
  add_lanes(effort);
  if (content == Content::kDeliveries) return;
  CarriesInto carries(parts_.size(), std::vector<int>(problems.front()->upstream.stores.size(), kNone));
  for (int at = 0; at < count(horizon.carries); ++at) {
    const auto [from, to, cost] = horizon.carries[at];
    const int asset = problems[from.period]->upstream.stores[from.store].asset;
    if (horizon.is_open(schedule, from.period, asset) && horizon.is_open(schedule, to.period, asset))
      carries[to.period][to.store] = at;
  }
  drop_dry_stores(carries);
  add_upstream(carries);
  effort.work += work_of::building(count(arc_sources_) / 2) + work_of::looping(Work{count(horizon.carries)} * 8);
}

Joined::Joined(const Horizon& horizon, Effort& effort)
    : horizon_(horizon), content_(Content::kAll), has_choices_(true), busiest_(horizon.busiest()) {
  ECHELON_ASSERT(count(horizon.stages) == 1 && horizon.fixes_assignments);
  for (int period = 0; period < horizon.periods(); ++period)
    parts_.push_back({period, &horizon.problems[period], horizon.factor[period]});
  add_all_facilities();
  add_units();
  add_rows(effort);
  add_lanes(effort);
  effort.deadline.throw_if_passed();
  add_stock();
  add_upstream({});
}

Horizon Joined::take_horizon() {
  Horizon one;
  one.factor = {1};
  one.stage_of = {0};
  one.stages = horizon_.stages;
  one.assets = horizon_.assets;
  one.asset_of = horizon_.asset_of;
  one.is_plain = false;
  one.stages.front().periods = {0};
  const int stores = count(horizon_.problems.front().upstream.stores);
  for (const auto& [from, to, cost] : horizon_.carries)
    one.carries.push_back({{0, from.period * stores + from.store}, {0, to.period * stores + to.store}, cost});
  one.problems.push_back(std::move(problem_));
  return one;
}

/// A site for each place that is ever open, whatever its size then.
void Joined::add_chosen_facilities(const Schedule& schedule) {
  const Problem& any = *parts_.front().problem;
  const auto key_of = [&](int facility) {
    const int asset = horizon_.asset_of[facility];
    return asset == kNone ? facility : horizon_.assets[asset].first;
  };
  std::vector<int> joined_of(horizon_.facilities(), kNone);
  for (const Part& part : parts_) {
    for (const int facility : schedule[horizon_.stage_of[part.period]]) {
      if (!any.is_gate(facility) || content_ != Content::kDeliveries) joined_of[key_of(facility)] = 0;
    }
  }
  Facilities& facilities = problem_.facilities;
  Quotas& quotas = problem_.distribution.quotas;
  for (int facility = 0; facility < horizon_.facilities(); ++facility) {
    if (joined_of[facility] == kNone) continue;
    joined_of[facility] = facilities.size();
    facilities.status.push_back(DcStatus::kOpen);
    if (!any.is_gate(facility)) quotas.set_of.push_back(any.distribution.quotas.counts(facility) ? 0 : kNone);
  }
  quotas.sets = {{.most = count(quotas.set_of)}};
  facilities.quotas = quotas;
  facilities.quotas.sets.push_back({.most = facilities.size() - count(quotas.set_of)});
  facilities.quotas.set_of.resize(facilities.size(), 1);
  for (Part& part : parts_) {
    part.facility.assign(horizon_.facilities(), kNone);
    for (const int facility : schedule[horizon_.stage_of[part.period]])
      part.facility[facility] = joined_of[key_of(facility)];
  }
  finish_facilities();
}

/// The counts that only other periods have are left to the stage.
void Joined::add_all_facilities() {
  const Problem& busiest = *parts_[busiest_].problem;
  problem_.facilities.status = busiest.facilities.status;
  problem_.facilities.quotas = busiest.facilities.quotas;
  std::vector<Quota>& sets = problem_.facilities.quotas.sets;
  for (Part& part : parts_) {
    part.facility = indices(horizon_.facilities());
    const Quotas& own = part.problem->facilities.quotas;
    for (int set = 0; set < count(sets) && own.set_of == busiest.facilities.quotas.set_of; ++set)
      sets[set] = {std::max(sets[set].least, own.sets[set].least), std::min(sets[set].most, own.sets[set].most),
                   sets[set].parent};
  }
  problem_.distribution.quotas = {{sets.begin(), sets.end() - 1}, busiest.distribution.quotas.set_of};
  finish_facilities();
}

/// Each site is a place of its own, since its handling is not in proportion to one load.
void Joined::finish_facilities() {
  Facilities& facilities = problem_.facilities;
  Distribution& distribution = problem_.distribution;
  const int sites = count(distribution.quotas.set_of);
  facilities.fixed_cost.resize(facilities.size());
  facilities.terms.resize(facilities.size());
  for (Part& part : parts_) {
    part.own_site.assign(sites, kNone);
    for (int facility = 0; facility < count(part.facility); ++facility) {
      const int at = part.facility[facility];
      if (at == kNone) continue;
      facilities.fixed_cost[at] += part.factor * part.problem->facilities.fixed_cost[facility];
      if (at < sites) part.own_site[at] = facility;
      if (facility == part.problem->upstream.unsupplied_site) problem_.upstream.unsupplied_site = at;
    }
  }
  distribution.fixed_cost.assign(facilities.fixed_cost.begin(), facilities.fixed_cost.begin() + sites);
  distribution.status.assign(facilities.status.begin(), facilities.status.begin() + sites);
  for (int site = 0; site < sites; ++site) problem_.places.push_back({site});
  problem_.handling.resize(sites);
  problem_.upstream.capacity_row.assign(facilities.size(), kNone);
  problem_.upstream.capacity.assign(facilities.size(), kInfinity);
}

void Joined::add_row(Part& part, int row) {
  LimitRow own = part.problem->rows[row];
  if (content_ == (own.on_arcs ? Content::kDeliveries : Content::kSupply)) return;
  for (int& gate : own.gates) gate = part.facility[gate];
  if (std::erase(own.gates, kNone) > 0 && own.gates.empty()) return;
  if (own.product != kNone) own.product += part.problem->products() * static_cast<int>(&part - parts_.data());
  own.breadth /= count(parts_);
  part.row[row] = count(problem_.rows);
  problem_.rows.push_back(std::move(own));
}

void Joined::add_rows(Effort& effort) {
  const std::vector<std::vector<char>> is_implied = find_implied_rows(effort);
  for (int at = 0; at < count(parts_); ++at) {
    Part& part = parts_[at];
    part.row.assign(part.problem->rows.size(), kNone);
    for (int row = 0; row < part.problem->lane_rows; ++row) {
      if (is_implied[at][row] == 0) add_row(part, row);
    }
    add_load_rows(part);
  }
  problem_.lane_rows = count(problem_.rows);
  for (Part& part : parts_) {
    for (int row = part.problem->lane_rows; row < count(part.row); ++row) add_row(part, row);
    for (int facility = 0; facility < count(part.facility); ++facility) {
      for (const Term& term : part.problem->facilities.terms[facility]) {
        if (part.facility[facility] != kNone && part.row[term.row] != kNone)
          problem_.facilities.terms[part.facility[facility]].push_back({part.row[term.row], term.amount});
      }
    }
  }
  no_duals_ = {{std::vector<double>(problem_.rows.size()), std::vector<bool>(problem_.facilities.size())},
               std::vector<double>(problem_.distribution.sites())};
}

Duals Joined::joined(const std::vector<Duals>& duals) const {
  Duals whole = no_duals_;
  for (const Part& part : parts_) {
    const auto& [prices, site_price] = duals[part.period];
    for (int row = 0; row < count(part.row); ++row) {
      if (part.row[row] != kNone) whole.prices.row[part.row[row]] = part.factor * prices.row[row];
    }
    for (int site = 0; site < count(part.own_site) && !site_price.empty(); ++site) {
      const double price = part.own_site[site] == kNone ? 0 : part.factor * site_price[part.own_site[site]];
      if (const int row = (price > 0 ? part.capacity_row : part.minimum_row)[site]; row != kNone) {
        whole.prices.row[row] = std::abs(price);
      } else if (part.least_load < kInfinity) {
        whole.site_price[site] += price * part.least_load;
      }
    }
    for (int charge = 0; charge < count(prices.held) && !part.charge.empty(); ++charge) {
      whole.prices.held.resize(problem_.upstream.charges.size(), kUnused);
      if (part.charge[charge] != kNone) whole.prices.held[part.charge[charge]] = prices.held[charge];
    }
  }
  return whole;
}

void Joined::part(const Duals& whole, std::vector<Duals>& duals) const {
  for (const Part& part : parts_) {
    const auto price_of = [&](int row) {
      return row == kNone || part.factor == 0 ? 0 : whole.prices.row[row] / part.factor;
    };
    auto& [prices, site_price] = duals[part.period];
    for (int row = 0; row < count(part.row); ++row) {
      if (content_ != (part.problem->rows[row].on_arcs ? Content::kDeliveries : Content::kSupply))
        prices.row[row] = price_of(part.row[row]);
    }
    if (content_ == Content::kSupply) continue;
    site_price.assign(part.problem->distribution.sites(), 0);
    for (int site = 0; site < count(part.own_site); ++site) {
      if (part.own_site[site] == kNone) continue;
      double& price = site_price[part.own_site[site]] =
          price_of(part.capacity_row[site]) - price_of(part.minimum_row[site]);
      const double of_load = whole.site_price.empty() || part.factor == 0 ? 0 : whole.site_price[site] / part.factor;
      if (of_load > 0 && &part == &parts_[capacity_part_[site]])
        price += of_load / (part.least_load > 0 ? part.least_load : 1);
      if (of_load < 0 && &part == &parts_[minimum_part_[site]])
        price += of_load / (part.most_load > 0 ? part.most_load : 1);
    }
  }
  if (!has_choices_ && !horizon_.carries.empty() && content_ != Content::kDeliveries) add_origins(whole, duals);
}

std::vector<Share> Joined::joined(const std::vector<std::vector<Share>>& shares) const {
  std::vector<Share> whole;
  for (int at = 0; at < count(parts_); ++at) {
    const Part& part = parts_[at];
    for (const Share& row : shares[part.period]) {
      const int unit = part.unit[row.unit];
      if (members_of(unit).front().part == at) whole.push_back({unit, part.facility[row.site], row.share});
    }
  }
  std::ranges::stable_sort(whole, {}, &Share::unit);
  return whole;
}

void Joined::part(const std::vector<Share>& whole, std::vector<std::vector<Share>>& shares) const {
  for (const Part& part : parts_) shares[part.period].clear();
  for (const Share& row : whole) {
    for (const Member& member : members_of(row.unit)) {
      const Part& part = parts_[member.part];
      ECHELON_ASSERT(part.own_site[row.site] != kNone);
      shares[part.period].push_back({member.unit, part.own_site[row.site], row.share});
    }
  }
}

Order Joined::joined(const std::vector<Order>& orders) const {
  Order whole{{problem_.distribution.sites(), problem_.products()}};
  for (int at = 0; at < count(parts_); ++at) {
    const Part& part = parts_[at];
    const Order& order = orders[part.period];
    whole.cost += part.factor * order.cost;
    for (const Term& term : order.terms) {
      if (part.row[term.row] != kNone) whole.terms.push_back({part.row[term.row], term.amount});
    }
    const int products = order.needs.columns();
    for (int site = 0; site < order.needs.rows(); ++site) {
      if (part.facility[site] != kNone)
        std::copy_n(order.needs[site], products, whole.needs[part.facility[site]] + std::ptrdiff_t{at} * products);
    }
  }
  return whole;
}

}  // namespace echelon
