#include "engine/plants/joint_relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "engine/bound/ascent.hpp"

namespace echelon {
namespace {

constexpr double kPriceDamping = 0.3;

}  // namespace

JointRelaxation::JointRelaxation(const Problem& problem, int zones)
    : problem_(problem),
      distribution_(problem.distribution),
      upstream_(problem.upstream),
      zone_of_(distribution_.units()),
      inbound_(upstream_.products * upstream_.plants, padded(distribution_.sites()), kInfinity),
      rows_of_plant_(upstream_.plants),
      rows_of_site_(distribution_.sites()),
      reference_(distribution_.units()),
      prices_(zero_prices(problem)) {
  for (int site = 0; site < distribution_.sites(); ++site) {
    for (int product = 0; product < upstream_.products; ++product) {
      for (int plant = 0; plant < upstream_.plants; ++plant)
        inbound_[product * upstream_.plants + plant][site] = upstream_.inbound_costs(site, product)[plant];
    }
  }
  choose_zones(zones);
  add_rows();
  priced_.distribution = distribution_;
  priced_.outbound = problem.outbound;
  costs_.emplace(priced_, Prices{}).forgo_ceiling();
  relaxation_.emplace(*costs_).restrict_to({distribution_.status});
}

/// Each zone is served most cheaply by one site, and each further site is the nearest to the unit that is served worst.
void JointRelaxation::choose_zones(int zones) {
  std::vector<double> cost(distribution_.units(), kInfinity);
  std::vector<double> least(distribution_.units(), kInfinity);
  std::vector<int> nearest(distribution_.units());
  for (int site = 0; site < distribution_.sites(); ++site) {
    for (int at = 0; at < distribution_.units() && distribution_.quotas.counts(site); ++at) {
      if (problem_.outbound[site][at] < least[at]) nearest[at] = site;
      least[at] = std::min(least[at], problem_.outbound[site][at]);
    }
  }
  for (zones_ = 0; zones_ < zones; ++zones_) {
    const int worst = std::ranges::max(indices(distribution_.units()), {},
                                       [&](int at) { return cost[at] > least[at] ? cost[at] - least[at] : 0; });
    for (int at = 0; at < distribution_.units(); ++at) {
      if (problem_.outbound[nearest[worst]][at] < cost[at]) zone_of_[at] = zones_;
      cost[at] = std::min(cost[at], problem_.outbound[nearest[worst]][at]);
    }
  }
}

int JointRelaxation::add_row(double size, double load_per_unit) {
  if (size == 0 || size == kInfinity) return kNone;
  size_.push_back(size);
  scale_.push_back(size * load_per_unit);
  return count(size_) - 1;
}

/// A row's step is in proportion to the load that it stands for, in units of mean load.
void JointRelaxation::add_rows() {
  Matrix demand(zones_, upstream_.products);
  const std::vector<double> totals = total_demand(problem_);
  const double per_unit = distribution_.units() / sum(totals);
  std::vector<double> materials(upstream_.materials, kTiny);
  double use = kTiny;
  for (int at = 0; at < distribution_.units(); ++at) {
    double units = 0;
    for (const Amount& want : problem_.demand[at]) {
      demand[zone_of_[at]][want.item] += want.quantity;
      units += want.quantity;
      if (!problem_.has_plants()) continue;
      use += want.quantity * upstream_.capacity_use[want.item];
      if (upstream_.unsupplied_site == kNone || problem_.outbound[upstream_.unsupplied_site][at] == kInfinity)
        use_to_cover_ += want.quantity * upstream_.capacity_use[want.item] * (1 - tolerance::kRounding);
      for (const Amount& part : upstream_.recipe[want.item]) materials[part.item] += want.quantity * part.quantity;
    }
    add_row(1, (1 + units * per_unit) / 2);
  }
  const double damping = kPriceDamping;
  const auto of_plant = [&](int plant, int row) {
    if (row != kNone) rows_of_plant_[plant].push_back(row);
    return row;
  };
  for (int plant = 0; plant < upstream_.plants; ++plant) {
    plant_rows_.push_back(
        of_plant(plant, add_row(upstream_.plant_capacity[plant], damping * distribution_.units() / use)));
    for (int product = 0; product < upstream_.products && !upstream_.line_capacity.empty(); ++product)
      line_rows_.push_back(of_plant(plant, add_row(upstream_.line_limit(plant, product), damping * per_unit)));
  }
  source_rows_.assign(upstream_.source_capacity.size(), kNone);
  for (const Offer& offer : upstream_.offers) {
    if (source_rows_[offer.source] == kNone && upstream_.source_capacity[offer.source] < materials[offer.material])
      source_rows_[offer.source] =
          add_row(upstream_.source_capacity[offer.source],
                  damping * distribution_.units() / materials[offer.material] / upstream_.materials);
  }
  for (const double wanted : demand.values()) {
    for (int plant = 0; plant < upstream_.plants; ++plant)
      link_rows_.push_back(upstream_.plant_status[plant] == DcStatus::kOptional
                               ? of_plant(plant, add_row(wanted, kPriceDamping * per_unit))
                               : kNone);
  }
  const Limits& limits = problem_.limits;
  for (int limit = 0; limit < limits.size(); ++limit)
    limit_rows_.push_back(
        add_row(limits.most[limit],
                damping * (limit < limits.levels ? distribution_.units() / distribution_.total_load : per_unit)));
  for (int site = 0; site < distribution_.sites() && limits.has_stock(); ++site) {
    for (int product = 0; product < upstream_.products; ++product) {
      if (const int limit = limits.stock[site][product]; limit != kNone && limit_rows_[limit] != kNone)
        rows_of_site_[site].push_back(limit_rows_[limit]);
    }
  }
}

void JointRelaxation::price_supply(const std::vector<DcStatus>& plant_status) {
  const auto read = [&](const std::vector<int>& rows, std::vector<double>& prices) {
    std::ranges::transform(rows, prices.begin(), [&](int row) { return price(row); });
  };
  read(plant_rows_, prices_.plant);
  read(source_rows_, prices_.source);
  read(line_rows_, prices_.line);
  read(limit_rows_, prices_.limit);
  for (int plant = 0; plant < upstream_.plants; ++plant) prices_.shut[plant] = plant_status[plant] == DcStatus::kClosed;
  const Matrix inputs = input_costs(upstream_, prices_);
  inputs_.reset(zones_ * upstream_.products, upstream_.plants);
  landed_.reset(inputs_.rows(), inbound_.columns(), problem_.has_plants() ? kInfinity : 0);
  const auto lower_to = kernels().lower_to;
  for (int product = 0; product < upstream_.products; ++product) {
    for (int zone = 0; zone < zones_; ++zone) {
      const int at = zone * upstream_.products + product;
      for (int plant = 0; plant < upstream_.plants; ++plant) {
        inputs_[at][plant] = inputs[product][plant] + price(link_row(zone, product, plant));
        if (!prices_.shut[plant])
          lower_to(landed_[at], inbound_[product * upstream_.plants + plant], -inputs_[at][plant], 1,
                   landed_.columns());
      }
      if (upstream_.unsupplied_site != kNone) landed_[at][upstream_.unsupplied_site] = 0;
    }
  }
  work_ += Work{count(inputs_.values())} * (8 + landed_.columns() / 10);
}

void JointRelaxation::fill_table() {
  constexpr int kBlock = 8;
  const auto add_scaled = kernels().add_scaled;
  Matrix added;
  for (int first = 0; first < distribution_.units(); first += kBlock) {
    added.reset(std::min(kBlock, distribution_.units() - first), distribution_.sites());
    for (int at = 0; at < added.rows(); ++at) {
      const int unit = first + at;
      for (const Amount& want : problem_.demand[unit])
        add_scaled(added[at], landed_[zone_of_[unit] * upstream_.products + want.item], want.quantity,
                   distribution_.sites());
      for (int site = 0; site < distribution_.sites() && problem_.has_limits(); ++site)
        problem_.each_limit(site, unit,
                            [&](int limit, double amount) { added[at][site] += prices_.limit[limit] * amount; });
      work_ += Work{count(problem_.demand[unit])} * (6 + distribution_.sites() / 8) +
               Work{problem_.has_limits() ? 4 : 1} * distribution_.sites();
    }
    for (int site = 0; site < distribution_.sites(); ++site) {
      for (int at = 0; at < added.rows(); ++at)
        priced_.outbound[site][first + at] = problem_.outbound[site][first + at] + added[at][site];
    }
  }
  for (int site = 0; site < distribution_.sites(); ++site) {
    priced_.distribution.fixed_cost[site] = distribution_.fixed_cost[site];
    for (const int row : rows_of_site_[site]) priced_.distribution.fixed_cost[site] -= (*multipliers_)[row];
  }
}

double JointRelaxation::choose_plants(const std::vector<DcStatus>& plant_status) {
  double total = 0;
  double needed = use_to_cover_;
  int most = upstream_.most_plants;
  std::vector<int> optional;
  std::vector<double> values;
  std::vector<double> capacities;
  plant_open_.assign(upstream_.plants, 0);
  plant_reduced_.assign(upstream_.plants, 0);
  for (int plant = 0; plant < upstream_.plants; ++plant) {
    double value = upstream_.plant_fixed_cost[plant];
    for (const int row : rows_of_plant_[plant]) value -= (*multipliers_)[row];
    const double capacity = std::min(upstream_.plant_capacity[plant], 2 * use_to_cover_);
    if (plant_status[plant] == DcStatus::kOpen) {
      plant_open_[plant] = 1;
      total += value;
      needed -= capacity;
      --most;
    } else if (plant_status[plant] == DcStatus::kOptional) {
      optional.push_back(plant);
      values.push_back(value);
      capacities.push_back(capacity);
    }
  }
  plant_cover_.reset(std::move(capacities), needed, most);
  const SiteChoice::Result& choice = plant_cover_.solve(values);
  for (const int item : choice.chosen) plant_open_[optional[item]] = 1;
  for (int item = 0; item < count(optional); ++item)
    plant_reduced_[optional[item]] = plant_cover_.reduced(item, values[item]);
  lp_bound_ = total + choice.lp_bound;
  return total + choice.bound;
}

void JointRelaxation::add_usage(const std::vector<Share>& shares, std::vector<double>& slope) {
  const auto use = [&](int row, double amount) {
    if (row != kNone) slope[row] += amount / size_[row];
  };
  std::map<std::pair<int, int>, std::vector<double>> needs;
  for (const Share& row : shares) {
    problem_.each_limit(row.site, row.unit,
                        [&](int limit, double amount) { use(limit_rows_[limit], row.share * amount); });
    if (row.site == upstream_.unsupplied_site || !problem_.has_plants()) continue;
    std::vector<double>& need = needs.try_emplace({zone_of_[row.unit], row.site}, upstream_.products).first->second;
    for (const Amount& want : problem_.demand[row.unit]) need[want.item] += row.share * want.quantity;
    work_ += 40 + Work{2} * count(problem_.demand[row.unit]);
  }
  Matrix made(upstream_.plants, upstream_.products);
  for (const auto& [key, need] : needs) {
    for (int product = 0; product < upstream_.products; ++product) {
      if (need[product] == 0) continue;
      const double* inbound = upstream_.inbound_costs(key.second, product);
      const double* inputs = inputs_[key.first * upstream_.products + product];
      int plant = 0;
      for (int other = 1; other < upstream_.plants; ++other)
        plant = inbound[other] + inputs[other] < inbound[plant] + inputs[plant] ? other : plant;
      made[plant][product] += need[product];
      use(link_row(key.first, product, plant), need[product]);
      work_ += Work{2} * upstream_.plants;
    }
  }
  const Grid<int> offers = cheapest_offers(upstream_, prices_);
  for (int plant = 0; plant < upstream_.plants; ++plant) {
    for (int product = 0; product < upstream_.products; ++product) {
      if (made[plant][product] == 0) continue;
      use(plant_rows_[plant], made[plant][product] * upstream_.capacity_use[product]);
      if (!line_rows_.empty()) use(line_rows_[upstream_.line(plant, product)], made[plant][product]);
      for (const Amount& part : upstream_.recipe[product]) {
        if (const int offer = offers[plant][part.item]; offer != kNone)
          use(source_rows_[upstream_.offers[offer].source], made[plant][product] * part.quantity);
      }
    }
  }
}

double JointRelaxation::evaluate(const std::vector<double>& multipliers, const std::vector<DcStatus>& plant_status,
                                 std::vector<double>& slope) {
  multipliers_ = &multipliers;
  price_supply(plant_status);
  fill_table();
  std::vector<double> values(multipliers.begin(), multipliers.begin() + units());
  const auto follows = [&](int at) { return priced_.outbound[reference_[at]][at] < kInfinity; };
  for (int at = 0; at < units(); ++at) values[at] += follows(at) ? priced_.outbound[reference_[at]][at] : 0;
  double rest = relaxation_->evaluate(values);
  slope.assign(multipliers.size(), 0);
  const auto close_gate = [&](const std::vector<int>& rows, double opening) {
    for (const int row : rows) {
      if (row != kNone) slope[row] -= opening;
    }
  };
  const std::vector<int> level_rows(limit_rows_.begin(), limit_rows_.begin() + problem_.limits.levels);
  for (const std::vector<int>* rows : {&std::as_const(source_rows_), &level_rows}) {
    close_gate(*rows, 1);
    for (const int row : *rows) rest -= row == kNone ? 0 : multipliers[row];
  }
  double magnitude = 0;
  for (const double multiplier : multipliers) magnitude += std::abs(multiplier);
  rest -= tolerance::kLastDigits * magnitude;
  const double bound = rest + choose_plants(plant_status);
  lp_bound_ += rest;
  for (int plant = 0; plant < upstream_.plants; ++plant) close_gate(rows_of_plant_[plant], plant_open_[plant]);
  for (int at = 0; at < count(open_sites()); ++at) close_gate(rows_of_site_[open_sites()[at]], relaxation_->weight(at));
  std::vector<Share> shares = relaxation_->shares();
  std::fill_n(slope.begin(), units(), 1);
  for (const Share& row : shares) slope[row.unit] -= row.share;
  for (int at = 0; at < units(); ++at) {
    if (slope[at] != 0 && follows(at)) shares.push_back({at, reference_[at], slope[at]});
  }
  add_usage(shares, slope);
  work_ += Work{4} * count(multipliers);
  return bound;
}

double JointRelaxation::bound_if(int plant, bool open) const {
  return lp_bound_ + std::max(0.0, open ? plant_reduced_[plant] : -plant_reduced_[plant]);
}

std::vector<double> JointRelaxation::first_multipliers(const Solution* plan) {
  std::vector<double> multipliers(size_.size());
  const auto take = [&](const std::vector<int>& rows, const std::vector<double>& prices) {
    for (int at = 0; at < count(rows); ++at) {
      if (rows[at] != kNone) multipliers[rows[at]] = prices[at] * size_[rows[at]];
    }
  };
  if (plan != nullptr) take(source_rows_, plan->prices.source);
  // Each plant's fixed cost begins as a price on its capacity, or else on its lines, or else on its links; a site's, on
  // its products.
  for (int plant = 0; plant < upstream_.plants; ++plant) {
    std::vector<int> rows{plant_rows_[plant]};
    if (rows[0] == kNone && !line_rows_.empty())
      rows.assign(line_rows_.begin() + upstream_.line(plant, 0), line_rows_.begin() + upstream_.line(plant + 1, 0));
    std::erase(rows, kNone);
    if (rows.empty()) rows = rows_of_plant_[plant];
    for (const int row : rows)
      multipliers[row] =
          upstream_.plant_status[plant] == DcStatus::kOptional ? upstream_.plant_fixed_cost[plant] / count(rows) : 0;
  }
  for (int site = 0; site < distribution_.sites(); ++site) {
    for (const int row : rows_of_site_[site])
      multipliers[row] =
          count(rows_of_site_[site]) == upstream_.products ? distribution_.fixed_cost[site] / upstream_.products : 0;
  }
  multipliers_ = &multipliers;
  price_supply(upstream_.plant_status);
  fill_table();
  const std::vector<double> values = first_unit_values(*costs_);
  for (int at = 0; at < units(); ++at) {
    reference_[at] =
        std::ranges::min(indices(distribution_.sites()), {}, [&](int site) { return priced_.outbound[site][at]; });
    multipliers[at] =
        priced_.outbound[reference_[at]][at] < kInfinity ? values[at] - priced_.outbound[reference_[at]][at] : 0;
  }
  return multipliers;
}

}  // namespace echelon
