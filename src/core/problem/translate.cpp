#include "core/problem/translate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "core/problem/common_step.hpp"
#include "core/problem/lanes.hpp"
#include "echelon/error.hpp"
#include "model/limits.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

/// Up to these many DCs x customers, a table of all lanes is faster than lists of the cheapest.
constexpr double kDenseCells = 2e6;
constexpr double kDenseCellsWithPlants = 12e6;
constexpr int kMostServiceLevels = 255;

class Translator {
 public:
  Translator(const Network& network, const TranslateOptions& options, const Deadline& deadline)
      : net_(network),
        options_(options),
        deadline_(deadline),
        split_(options.split || network.sourcing == Sourcing::kSplit),
        flow_stretch_(options.lenient ? 1 + tolerance::kAllowance : 1),
        load_stretch_(split_ ? flow_stretch_ : 1 + tolerance::kAllowance) {}

  Problem run() {
    add_units();
    add_dcs();
    add_bypasses();
    add_upstream();
    if (options_.table == TranslateOptions::Table::kNotAtAll) return std::move(problem_);
    problem_.lanes = std::make_shared<const Lanes>(net_, problem_);
    const bool dense = wants_table();
    add_service_levels();
    add_stock_limits();
    if (dense) fill_table();
    return std::move(problem_);
  }

 private:
  void add_units() {
    const auto demand = demand_by_customer(net_);
    const std::vector<double> loads = customer_loads(net_);
    const bool by_product = net_.source_by == SourceBy::kProduct;
    for (int customer = 0; customer < count(demand); ++customer) {
      for (const Demand& row : demand[customer]) {
        if (by_product || &row == demand[customer].data()) {
          problem_.units.push_back({customer, by_product ? row.product : kAnyItem});
          distribution_.load.push_back(by_product ? row.quantity * net_.products[row.product].weight : loads[customer]);
          problem_.demand.emplace_back().reserve(by_product ? 1 : demand[customer].size());
        }
        problem_.demand.back().push_back({row.product, row.quantity});
      }
    }
    distribution_.total_load = sum(distribution_.load);
    distribution_.split = split_;
    load_step_ = split_ ? 0 : common_step(distribution_.load);
  }

  void add_site(const Site& site, const DcSize& figures, DcStatus status, int set) {
    double capacity = figures.capacity * load_stretch_;
    double minimum = figures.min_throughput / load_stretch_;
    if (load_step_ > 0) {
      capacity = std::min(capacity, std::floor(capacity / load_step_) * load_step_ * (1 + tolerance::kRounding));
      minimum = std::max(minimum, std::ceil(minimum / load_step_) * load_step_ * (1 - tolerance::kRounding));
    }
    capacity = std::min(capacity, distribution_.load_to_share());
    problem_.sites.push_back(site);
    distribution_.fixed_cost.push_back(figures.fixed_cost);
    distribution_.capacity.push_back(capacity);
    distribution_.min_load.push_back(minimum);
    distribution_.status.push_back(minimum > capacity && status == DcStatus::kOptional ? DcStatus::kClosed : status);
    distribution_.quotas.set_of.push_back(set);
  }

  void add_dcs() {
    std::vector<Quota>& sets = distribution_.quotas.sets;
    const int dcs = count(net_.dcs);
    sets.push_back({.least = net_.min_open_dcs, .most = std::min(dcs, net_.max_open_dcs.value_or(dcs))});
    std::vector<int> set_of_group(net_.groups.size());
    for (int at = 0; at < count(net_.groups); ++at) {
      const Group& group = net_.groups[at];
      if (group.min_open == 0 && !group.max_open) continue;
      set_of_group[at] = count(sets);
      sets.push_back({.least = group.min_open, .most = std::min(dcs, group.max_open.value_or(dcs)), .parent = 0});
    }
    for (int at = 0; at < dcs; ++at) {
      const Dc& dc = net_.dcs[at];
      int set = dc.group == kAbsent ? 0 : set_of_group[dc.group];
      const bool has_choice = count(dc.sizes) > 1 && dc.status != DcStatus::kClosed;
      if (has_choice) {
        sets.push_back({.least = dc.status == DcStatus::kOpen ? 1 : 0, .most = 1, .parent = set});
        set = count(sets) - 1;
      }
      for (const int size : sizes_of(dc))
        add_site({.dc = at, .size = size}, figures_of(dc, size), has_choice ? DcStatus::kOptional : dc.status, set);
    }
  }

  /// Direct deliveries and unmet demand are sites that are always open, free and not counted.
  void add_bypasses() {
    std::vector<bool> delivers(net_.plants.size(), net_.direct_leg.lanes.empty() && has_direct_leg(net_));
    for (const Lane& lane : net_.direct_leg.lanes) delivers[lane.origin] = true;
    for (int plant = 0; plant < count(delivers); ++plant) {
      if (delivers[plant]) add_site({.plant = plant}, {}, DcStatus::kOpen, kNone);
    }
    if (!may_leave_unmet(net_)) return;
    DcSize unmet{.name = "", .capacity = 0};
    for (int at = 0; at < distribution_.units(); ++at)
      unmet.capacity += unmet_cost(net_, problem_.units[at].customer) < kInfinity ? distribution_.load[at] : 0;
    unmet.capacity *= 1 + tolerance::kRounding;
    upstream_.unsupplied_site = distribution_.sites();
    add_site({}, unmet, DcStatus::kOpen, kNone);
  }

  void add_offers() {
    const Freight freight(net_, LegKind::kSupplier);
    for (int source = 0; source < count(net_.supply); ++source) {
      const Supply& row = net_.supply[source];
      deadline_.throw_if_passed();
      upstream_.source_capacity.push_back(row.capacity * flow_stretch_);
      for (int plant = 0; plant < upstream_.plants && row.capacity > 0; ++plant) {
        const double cost = row.unit_cost + freight.link(row.supplier, plant).ship(row.material).unit_cost;
        if (cost < kInfinity)
          upstream_.offers.push_back({.source = source,
                                      .supplier = row.supplier,
                                      .material = row.material,
                                      .plant = plant,
                                      .unit_cost = cost});
      }
    }
  }

  /// A plant that costs nothing to open is simply open, unless the plants are too many.
  void add_plants() {
    const auto usable =
        std::ranges::count_if(net_.plants, [](const Plant& plant) { return plant.status != DcStatus::kClosed; });
    upstream_.most_plants = std::min(upstream_.plants, net_.max_open_plants.value_or(upstream_.plants));
    for (const Plant& plant : net_.plants) {
      const bool is_free =
          plant.status == DcStatus::kOptional && plant.fixed_cost == 0 && usable <= upstream_.most_plants;
      upstream_.plant_capacity.push_back(plant.capacity * flow_stretch_);
      upstream_.plant_fixed_cost.push_back(plant.fixed_cost);
      upstream_.plant_status.push_back(is_free ? DcStatus::kOpen : plant.status);
    }
    for (const Production& row : net_.production) {
      if (row.capacity == kUnlimited) continue;
      upstream_.line_capacity.resize(static_cast<std::size_t>(upstream_.plants) * upstream_.products, kInfinity);
      upstream_.line_capacity[upstream_.line(row.plant, row.product)] = row.capacity * flow_stretch_;
    }
  }

  [[nodiscard]] Matrix making_costs() const {
    Grid<char> obtainable(upstream_.plants, upstream_.materials);
    for (const Offer& offer : upstream_.offers) obtainable[offer.plant][offer.material] = 1;
    Matrix costs(upstream_.plants, upstream_.products, kInfinity);
    for (const Production& row : net_.production) {
      const bool has_room =
          row.capacity > 0 && (upstream_.plant_capacity[row.plant] > 0 || upstream_.capacity_use[row.product] == 0);
      const bool has_materials = std::ranges::all_of(
          upstream_.recipe[row.product], [&](const Amount& part) { return obtainable[row.plant][part.item] != 0; });
      if (has_room && has_materials && upstream_.plant_status[row.plant] != DcStatus::kClosed)
        costs[row.plant][row.product] = row.unit_cost;
    }
    return costs;
  }

  void add_upstream() {
    upstream_.plants = count(net_.plants);
    upstream_.products = count(net_.products);
    upstream_.materials = count(net_.materials);
    upstream_.recipe.resize(upstream_.products);
    if (upstream_.plants == 0) return;
    require_cells("plants x DCs x products", 1.0 * upstream_.plants * distribution_.sites() * upstream_.products);
    add_plants();
    for (const Product& product : net_.products) upstream_.capacity_use.push_back(product.capacity_use);
    for (const Ingredient& row : net_.bom) {
      if (row.quantity > 0) upstream_.recipe[row.product].push_back({row.material, row.quantity});
    }
    add_offers();
    const Matrix making = making_costs();
    const Freight freight(net_, LegKind::kPlant);
    upstream_.inbound.reset(distribution_.sites() * upstream_.products, upstream_.plants, kInfinity);
    Freight::Link link;
    for (int dc = 0; dc < distribution_.sites(); ++dc) {
      deadline_.throw_if_passed();
      const Site& site = problem_.sites[dc];
      for (int plant = 0; plant < upstream_.plants; ++plant) {
        if (site.dc == kAbsent && site.plant != plant) continue;
        if (site.dc != kAbsent) freight.find(plant, site.dc, link);
        for (int product = 0; product < upstream_.products; ++product)
          upstream_.inbound[dc * upstream_.products + product][plant] =
              making[plant][product] + (site.dc == kAbsent ? 0 : link.ship(product).unit_cost);
      }
    }
  }

  static void require_cells(const char* what, double cells) {
    if (cells > limits::kCells)
      throw InputError(fmt::format("the network is too large: {} is {}, and the limit is {}", what, readable(cells),
                                   readable(limits::kCells)));
  }

  [[nodiscard]] bool wants_table() const {
    const double cells = 1.0 * distribution_.sites() * distribution_.units();
    if (!net_.service_levels.empty() || !net_.dc_products.empty() || upstream_.has_choice() ||
        options_.table == TranslateOptions::Table::kDense) {
      require_cells(
          "with service levels, capacities by product, plants to choose or the paper's method, DCs x customers", cells);
      return true;
    }
    return options_.table == TranslateOptions::Table::kBySize &&
           cells <= (problem_.has_plants() ? kDenseCellsWithPlants : kDenseCells);
  }

  template <class Job>
  void for_each_customer(const Job& job) const {
    // Starting a team costs more than it saves on small tables.
    const double work =
        static_cast<double>(distribution_.sites()) * distribution_.units() + count(net_.customer_leg.lanes);
    const int team = work > 300'000 ? options_.threads : 1;
#pragma omp parallel for num_threads(team) schedule(dynamic, 64) if (team > 1)
    for (int customer = 0; customer < distribution_.units(); ++customer) {
      if (!deadline_.passed()) job(customer);
    }
    deadline_.throw_if_passed();
  }

  void add_service_levels() {
    const std::vector<ServiceLevel> levels = levels_in_order(net_);
    if (levels.empty() || distribution_.total_load == 0) return;
    if (count(levels) > kMostServiceLevels)
      throw InputError(fmt::format("there are more than the limit of {} service levels", kMostServiceLevels));

    Limits& limits = problem_.limits;
    limits.levels = count(levels);
    for (const ServiceLevel& level : levels) {
      limits.scale.push_back(level.share * distribution_.total_load);
      limits.most.push_back(distribution_.total_load - limits.scale.back() / load_stretch_);
      if (load_step_ > 0)
        limits.most.back() = std::min(limits.most.back(), (std::floor(limits.most.back() / load_step_) * load_step_) +
                                                              tolerance::kRounding * distribution_.total_load);
    }
    limits.levels_missed.reset(distribution_.sites(), distribution_.units());
    for_each_customer([&](int customer) {
      for (int dc = 0; dc < distribution_.sites(); ++dc) {
        const double km = problem_.lanes->distance(problem_, dc, customer);
        limits.levels_missed[dc][customer] =
            std::ranges::lower_bound(levels, km, {}, &ServiceLevel::distance) - levels.begin();
      }
    });
  }

  void add_stock_limits() {
    if (net_.dc_products.empty()) return;
    Limits& limits = problem_.limits;
    const std::vector<double> demand = total_demand(problem_);
    Grid<int> limit_of(count(net_.dcs), upstream_.products, kNone);
    for (const DcProduct& row : net_.dc_products) {
      if (row.capacity >= demand[row.product]) continue;
      limit_of[row.dc][row.product] = limits.size();
      limits.most.push_back(row.capacity * load_stretch_);
      limits.scale.push_back(row.capacity > 0 ? row.capacity : demand[row.product]);
    }
    limits.stock.reset(distribution_.sites(), upstream_.products, kNone);
    for (int dc = 0; dc < distribution_.sites(); ++dc) {
      if (problem_.sites[dc].dc != kAbsent)
        std::copy_n(limit_of[problem_.sites[dc].dc], upstream_.products, limits.stock[dc]);
    }
  }

  void fill_table() {
    problem_.outbound.reset(distribution_.sites(), distribution_.units());
    for_each_customer([&](int customer) {
      for (int dc = 0; dc < distribution_.sites(); ++dc)
        problem_.outbound[dc][customer] = problem_.lanes->cost(problem_, dc, customer);
    });
    problem_.lanes.reset();
    if (problem_.has_plants() || (split_ && !(distribution_.is_uncapacitated() && !problem_.has_limits()))) return;
    const double step = common_step(distribution_.fixed_cost);
    if (step > 0 || sum(distribution_.fixed_cost) == 0)
      problem_.cost_step = common_step(problem_.outbound.values(), step);
  }

  const Network& net_;
  const TranslateOptions& options_;
  const Deadline& deadline_;
  bool split_;
  double flow_stretch_;
  double load_stretch_;
  double load_step_ = 0;  ///< If not 0, every sum of whole loads is a multiple of it.
  Problem problem_;
  Distribution& distribution_ = problem_.distribution;
  Upstream& upstream_ = problem_.upstream;
};

}  // namespace

std::vector<ServiceLevel> levels_in_order(const Network& network) {
  std::vector<ServiceLevel> levels = network.service_levels;
  std::erase_if(levels, [](const ServiceLevel& level) { return level.share == 0; });
  std::ranges::stable_sort(levels, {}, &ServiceLevel::distance);
  return levels;
}

Problem make_problem(const Network& network, const TranslateOptions& options, const Deadline& deadline) {
  return Translator(network, options, deadline).run();
}

}  // namespace echelon
