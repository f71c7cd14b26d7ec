#include "core/problem/translate_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "echelon/error.hpp"
#include "model/rules.hpp"
#include "model/service_levels.hpp"

namespace echelon {
namespace {

constexpr int kMostServiceLevels = 255;

class RowTranslator {
 public:
  RowTranslator(const Network& network, const Transfers& transfers, const Stretch& stretch, Problem& problem)
      : net_(network),
        transfers_(transfers),
        stretch_(stretch),
        problem_(problem),
        total_load_(problem.distribution.total_load),
        demand_(total_demand(problem)),
        movable_(movable_demand(problem)),
        materials_(material_demand(network, movable_)),
        limits_(all_flow_limits(network)) {}

  void run() {
    add_service_levels();
    add_product_limits();
    add_mean_distance();
    add_shared_rows(true);
    problem_.lane_rows = count(problem_.rows);
    add_shared_rows(false);
  }

 private:
  using Kind = RowMeaning::Kind;

  int add(RowMeaning meaning, LimitRow row) {
    problem_.rows.push_back(std::move(row));
    problem_.legend.rows.push_back(meaning);
    return count(problem_.rows) - 1;
  }

  /// Each bounds the load of its area that is served from too far, or too slowly.
  void add_service_levels() {
    const std::vector<double> loads = level_loads(net_);
    std::vector<int> levels = indices(count(net_.service_levels));
    std::erase_if(levels, [&](int level) { return net_.service_levels[level].share == 0 || loads[level] == 0; });
    std::ranges::stable_sort(levels, {}, [&](int level) { return net_.service_levels[level].distance; });
    if (count(levels) > kMostServiceLevels)
      throw InputError(fmt::format("there are more than the limit of {} service levels", kMostServiceLevels));
    for (const int level : levels) {
      const double load = net_.service_levels[level].area == kAbsent ? total_load_ : loads[level];
      const double within = net_.service_levels[level].share * load;
      double most = load - within / stretch_.loads;
      if (const double step = stretch_.load_step; step > 0)
        most = std::min(most, (std::floor(most / step) * step) + tolerance::kRounding * load);
      add({Kind::kServiceLevel, level}, {.most = most, .scale = within, .reach = load, .breadth = load / total_load_});
    }
  }

  void add_product_limits() {
    std::vector<int> entries = indices(count(net_.dc_products));
    std::ranges::sort(entries, {},
                      [&](int at) { return std::pair(net_.dc_products[at].dc, net_.dc_products[at].product); });
    for (const int entry : entries) {
      const DcProduct& limit = net_.dc_products[entry];
      const std::vector<double>& wanted = transfers_.is_hub(limit.dc) ? movable_ : demand_;
      const double demand = wanted[limit.product];
      if (limit.capacity >= demand) continue;
      add({Kind::kDcProduct, entry},
          {.most = limit.capacity * (transfers_.is_hub(limit.dc) ? stretch_.flows : stretch_.loads),
           .scale = limit.capacity > 0 ? limit.capacity : demand,
           .reach = demand,
           .breadth = demand / sum(wanted),
           .product = limit.product,
           .gates = problem_.places[limit.dc]});
    }
  }

  /// A delivery counts its load times its distance, and unmet load counts as if it went the most that the mean may be.
  void add_mean_distance() {
    if (net_.max_mean_distance == kUnlimited || total_load_ == 0) return;
    const double most = net_.max_mean_distance * stretch_.loads * total_load_;
    const double size = most > 0 ? most : total_load_;
    add({Kind::kMeanDistance, 0}, {.most = most, .scale = size, .reach = size});
  }

  /// Those that deliveries have terms in, or else the others.
  void add_shared_rows(bool on_lanes) {
    if (on_lanes == (emits(net_.customer_leg) || emits(net_.direct_leg))) add_co2();
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      if (on_lanes != transfers_.delivers(dc)) continue;
      if (transfers_.is_hub(dc)) add_hub(dc);
      add_volume(dc);
    }
    for (int at = 0; at < count(limits_); ++at) {
      if (on_lanes == ends_at_customers(limits_[at].leg)) add_flow_limit(at);
    }
  }

  void add_co2() {
    if (net_.max_co2 == kUnlimited || !has_co2(net_)) return;
    const bool has_flows = !net_.plants.empty() || has_transfers(net_);
    const double size = net_.max_co2 > 0 ? net_.max_co2 : 1;
    const int row =
        add({Kind::kCo2, 0},
            {.most = net_.max_co2 * (has_flows ? stretch_.flows : stretch_.loads), .scale = size, .reach = size});
    const int sites = problem_.distribution.sites();
    for (int facility = 0; facility < problem_.facilities.size(); ++facility) {
      const int dc = facility < sites ? problem_.legend.sites[facility].dc : kAbsent;
      const double co2 = facility >= sites ? net_.plants[facility - sites].co2 : (dc == kAbsent ? 0 : net_.dcs[dc].co2);
      if (co2 > 0) problem_.facilities.terms[facility].push_back({row, co2});
    }
  }

  /// The row is that of the DC's largest size, of which a smaller one takes up a part by opening. kNone if no size is
  /// below the reach. `limit` gives that of a site.
  template <class Limit>
  int add_sized_row(RowMeaning meaning, double reach, const Limit& limit) {
    const std::vector<int>& sites = problem_.places[meaning.entry];
    const auto room = [&](int site) { return std::min(limit(site), reach); };
    const auto [smallest, largest] = std::ranges::minmax(sites, {}, room);
    if (room(smallest) == reach) return kNone;
    const double most = room(largest);
    const int row = add(meaning, {.most = most, .scale = most > 0 ? most : reach, .reach = reach, .gates = sites});
    for (const int site : sites) {
      if (room(site) < most) problem_.facilities.terms[site].push_back({row, most - room(site)});
    }
    return row;
  }

  void add_volume(int dc) {
    const bool is_hub = transfers_.is_hub(dc);
    double reach = 0;
    for (int product = 0; product < count(demand_); ++product)
      reach += (is_hub ? movable_ : demand_)[product] * net_.products[product].volume;
    add_sized_row({Kind::kVolume, dc}, reach * (1 + tolerance::kRounding), [&](int site) {
      return volume_capacity(net_.dcs[dc], problem_.legend.sites[site].size) *
             (is_hub ? stretch_.flows : stretch_.loads);
    });
  }

  /// A hub's load is that of its lanes and its arcs together.
  void add_hub(int dc) {
    const std::vector<int>& sites = problem_.places[dc];
    const auto figures = [&](int site) { return figures_of(net_.dcs[dc], problem_.legend.sites[site].size); };
    const double reach = movable_load(problem_) > 0 ? movable_load(problem_) : 1;
    const auto capacity = [&](int site) { return std::min(figures(site).capacity * stretch_.flows, reach); };
    if (const int row = add_sized_row({Kind::kHubCapacity, dc}, reach, capacity); row != kNone) {
      for (const int site : sites) {
        problem_.upstream.capacity_row[site] = row;
        problem_.upstream.capacity[site] = capacity(site);
      }
    }
    if (!has_minimum(net_.dcs[dc])) return;
    const auto minimum = [&](int site) { return figures(site).min_throughput / stretch_.flows; };
    const int row = add({Kind::kHubMinimum, dc}, {.most = 0,
                                                  .scale = minimum(std::ranges::max(sites, {}, minimum)),
                                                  .reach = reach,
                                                  .gates = sites,
                                                  .is_signed = true});
    for (const int site : sites) {
      if (minimum(site) > 0) problem_.facilities.terms[site].push_back({row, minimum(site)});
      if (!transfers_.delivers(dc)) continue;
      problem_.credits.resize(problem_.distribution.sites());
      problem_.credits[site].push_back({row, -1});
    }
  }

  /// All that is wanted of the limit's items, in its measure.
  [[nodiscard]] double wanted_in_all(const FlowLimit& limit) const {
    if (ends_at_customers(limit.leg)) return limit.item == kAnyItem ? total_load_ : demand_[limit.item];
    const std::vector<double>& wanted = limit.leg == LegKind::kSupplier ? materials_ : movable_;
    if (limit.item != kAnyItem) return wanted[limit.item];
    return limit.leg == LegKind::kSupplier ? sum(wanted) : movable_load(problem_);
  }

  /// The same at its destination, where that is a customer.
  [[nodiscard]] double wanted_under(const FlowLimit& limit) const {
    if (!ends_at_customers(limit.leg) || limit.destination == kAbsent) return wanted_in_all(limit);
    double wanted = 0;
    for (const Unit& unit : rows_with(problem_.legend.units, &Unit::customer, limit.destination)) {
      for (const Amount& want : problem_.demand[&unit - problem_.legend.units.data()]) {
        if (limit.item == kAnyItem) wanted += want.quantity * problem_.weight[want.item];
        if (limit.item == want.item) wanted += want.quantity;
      }
    }
    return wanted;
  }

  /// The facilities at one of the limit's ends, without which nothing moves under it.
  [[nodiscard]] std::vector<int> gates_of(const FlowLimit& limit) const {
    const auto plant = [&](int at) { return std::vector{problem_.distribution.sites() + at}; };
    if (!ends_at_customers(limit.leg) && limit.destination != kAbsent)
      return limit.leg == LegKind::kSupplier ? plant(limit.destination) : problem_.places[limit.destination];
    if (limit.origin == kAbsent || limit.leg == LegKind::kSupplier || limit.leg == LegKind::kDirect) return {};
    return limit.leg == LegKind::kPlant ? plant(limit.origin) : problem_.places[limit.origin];
  }

  void add_flow_limit(int at) {
    const FlowLimit& limit = limits_[at];
    const bool on_lanes = ends_at_customers(limit.leg);
    const double stretch = on_lanes ? stretch_.loads : stretch_.flows;
    const double wanted = wanted_under(limit);
    const double all = limit.item == kAnyItem || limit.leg == LegKind::kSupplier ? wanted_in_all({.leg = limit.leg})
                                                                                 : sum(on_lanes ? demand_ : movable_);
    const double breadth = wanted > 0 ? wanted / all : 1;
    // Goods may be transferred several times, and then count each time.
    const bool may_count_again =
        limit.leg == LegKind::kTransfer && limit.origin == kAbsent && limit.destination == kAbsent;
    if (wanted > 0 && limit.max < (may_count_again ? kUnlimited : wanted))
      add({Kind::kFlowMax, at}, {.most = limit.max * stretch,
                                 .scale = limit.max > 0 ? limit.max : wanted,
                                 .reach = std::max(wanted, limit.max),
                                 .breadth = breadth,
                                 .gates = gates_of(limit)});
    if (limit.min == 0) return;
    // On the last leg a minimum bounds what comes by other ways, so that no lane has a negative term.
    double most = (on_lanes ? wanted : 0) - limit.min / stretch;
    if (std::abs(most) < tolerance::kRounding * limit.min) most = 0;
    add({Kind::kFlowMin, at}, {.most = most,
                               .scale = limit.min,
                               .reach = std::max(wanted, limit.min),
                               .breadth = breadth,
                               .is_signed = !on_lanes});
  }

  const Network& net_;
  const Transfers& transfers_;
  const Stretch& stretch_;
  Problem& problem_;
  double total_load_;
  std::vector<double> demand_;
  std::vector<double> movable_;
  std::vector<double> materials_;
  std::vector<FlowLimit> limits_;
};

}  // namespace

void add_rule_rows(const Network& network, const Transfers& transfers, const Stretch& stretch, Problem& problem) {
  RowTranslator(network, transfers, stretch, problem).run();
}

std::vector<double> material_demand(const Network& network, const std::vector<double>& demand) {
  std::vector<double> needed(network.materials.size());
  for (const Ingredient& row : network.bom) needed[row.material] += row.quantity * demand[row.product];
  return needed;
}

RuleRows::RuleRows(const Network& network, const Problem& problem)
    : limits(network),
      hub_capacity(network.dcs.size(), kNone),
      hub_minimum(hub_capacity),
      volume(hub_capacity),
      flow_max(limits.all().size(), kNone),
      flow_min(flow_max) {
  using enum RowMeaning::Kind;
  for (int row = 0; row < count(problem.rows); ++row) {
    const auto [kind, entry] = problem.legend.rows[row];
    if (kind == kServiceLevel) levels.push_back(network.service_levels[entry]);
    if (kind == kMeanDistance) mean_distance = row;
    if (kind == kCo2) co2 = row;
    if (kind == kHubCapacity) hub_capacity[entry] = row;
    if (kind == kHubMinimum) hub_minimum[entry] = row;
    if (kind == kVolume) volume[entry] = row;
    if (kind == kFlowMax) flow_max[entry] = row;
    if (kind == kFlowMin) flow_min[entry] = row;
    if (kind != kDcProduct) continue;
    if (products.rows() == 0) products.reset(count(network.dcs), problem.products(), kNone);
    products[network.dc_products[entry].dc][network.dc_products[entry].product] = row;
  }
}

}  // namespace echelon
