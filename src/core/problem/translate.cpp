#include "core/problem/translate.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "core/problem/common_step.hpp"
#include "core/problem/lanes.hpp"
#include "core/problem/translate_charges.hpp"
#include "core/problem/translate_upstream.hpp"
#include "model/assertion.hpp"
#include "model/changes.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"

namespace echelon {
namespace {

/// Up to these many sites x units, a table of all lanes is faster than lists of the cheapest. With prices, every change
/// of them means a new table.
constexpr double kDenseCells = 2e6;
constexpr double kDenseCellsWithPrices = 8e5;
constexpr double kDenseTerms = 4e6;

/// What every plan pays for the site's change: its closing, if it may close.
double least_change(const ChangeCosts& costs, DcStatus status) {
  return status == DcStatus::kOpen ? 0 : costs.between(costs.existing, kShut);
}

/// What the site costs more in this state than closed.
double with_change(double fixed_cost, const ChangeCosts& costs, DcStatus status, int state) {
  if (status == DcStatus::kClosed) return fixed_cost;
  return fixed_cost + costs.between(costs.existing, state) - least_change(costs, status);
}

class Translator {
 public:
  Translator(const Network& network, const TranslateOptions& options, const Deadline& deadline)
      : net_(network),
        options_(options),
        deadline_(deadline),
        split_(options.split || network.sourcing == Sourcing::kSplit),
        transfers_(network) {
    stretch_.flows = options.lenient ? 1 + tolerance::kAllowance : 1;
    stretch_.loads = split_ ? stretch_.flows : 1 + tolerance::kAllowance;
  }

  Problem run() {
    problem_.upstream.most_kept = options_.most_kept;
    add_units();
    add_dcs();
    add_bypasses();
    add_constant();
    add_facilities();
    add_rule_rows(net_, transfers_, stretch_, problem_);
    add_upstream(net_, transfers_, stretch_.flows, options_, deadline_, problem_);
    problem_.lanes = std::make_shared<const Lanes>(net_, problem_, options_.tilt);
    problem_.lanes->rate_all(options_.threads, deadline_);
    if (wants_table()) fill_table();
    close_unfillable_sites();
    add_charge_slopes(problem_);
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
          problem_.legend.units.push_back({customer, by_product ? row.product : kAnyItem});
          distribution_.load.push_back(by_product ? row.quantity * net_.products[row.product].weight : loads[customer]);
          problem_.demand.emplace_back().reserve(by_product ? 1 : demand[customer].size());
        }
        problem_.demand.back().push_back({row.product, row.quantity});
      }
    }
    distribution_.total_load = sum(distribution_.load);
    distribution_.split = split_;
    for (const Product& product : net_.products) problem_.weight.push_back(product.weight);
    const auto place_of = [&](const Unit& unit) { return net_.customers[unit.customer].location; };
    if (std::ranges::all_of(problem_.legend.units, [&](const Unit& unit) { return place_of(unit).has_value(); })) {
      for (const Unit& unit : problem_.legend.units) problem_.points.push_back(point_of(net_, *place_of(unit)));
    }
    stretch_.load_step = split_ ? 0 : common_step(distribution_.load);
  }

  void add_site(const Site& site, const DcSize& figures, DcStatus status, int set) {
    double capacity = figures.capacity * stretch_.loads;
    double minimum = figures.min_throughput / stretch_.loads;
    const bool is_hub = site.dc != kAbsent && transfers_.is_hub(site.dc);
    bool can_open = minimum <= std::min(capacity, is_hub ? movable_load(problem_) : distribution_.load_to_share());
    capacity = std::min(capacity, distribution_.load_to_share());
    // Transfers count toward a hub's minimum, so that is a row.
    if (is_hub) minimum = 0;
    if (const double step = stretch_.load_step; step > 0) {
      capacity =
          std::min(capacity, std::floor(figures.capacity * stretch_.loads / step) * step * (1 + tolerance::kRounding));
      minimum = std::max(minimum, std::ceil(minimum / step) * step * (1 - tolerance::kRounding));
    }
    if (site.dc != kAbsent && !transfers_.delivers(site.dc)) capacity = 0;
    can_open = can_open && minimum <= capacity;
    const bool shares_place =
        site.dc != kAbsent && !problem_.legend.sites.empty() && problem_.legend.sites.back().dc == site.dc;
    std::vector<int>& place = shares_place ? problem_.places.back() : problem_.places.emplace_back();
    const bool is_largest = !place.empty() && capacity > distribution_.capacity[place.front()];
    place.insert(is_largest ? place.begin() : place.end(), distribution_.sites());
    problem_.legend.sites.push_back(site);
    problem_.handling.push_back(figures.handling_cost);
    if (has_stock_) problem_.stock.push_back(site.dc == kAbsent ? StockCurve{} : stock_curve(net_, site.dc));
    distribution_.fixed_cost.push_back(figures.fixed_cost +
                                       (site.dc == kAbsent ? 0 : carbon_price_ * net_.dcs[site.dc].co2));
    distribution_.capacity.push_back(capacity);
    distribution_.min_load.push_back(minimum);
    distribution_.status.push_back(!can_open && status == DcStatus::kOptional ? DcStatus::kClosed : status);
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
      const bool has_choice = count(sizes_of(dc)) > 1 && dc.status != DcStatus::kClosed;
      if (has_choice) {
        sets.push_back({.least = dc.status == DcStatus::kOpen ? 1 : 0, .most = 1, .parent = set});
        set = count(sets) - 1;
      }
      const DcStatus status = has_choice ? DcStatus::kOptional : dc.status;
      for (const int size : all_sizes_of(dc)) {
        DcSize figures = figures_of(dc, size);
        if (options_.folds_changes && figures.is_available)
          figures.fixed_cost = with_change(figures.fixed_cost, changes_[at], dc.status, state_of_size(size));
        add_site({.dc = at, .size = size}, figures, figures.is_available ? status : DcStatus::kClosed, set);
      }
    }
  }

  /// Direct deliveries and unmet demand are sites that are always open, free and not counted.
  void add_bypasses() {
    std::vector<bool> delivers(net_.plants.size(), rates_apply(net_, LegKind::kDirect));
    for (const Lane& lane : net_.direct_leg.lanes) delivers[lane.origin] = true;
    for (int plant = 0; plant < count(delivers); ++plant) {
      if (delivers[plant]) add_site({.plant = plant}, {}, DcStatus::kOpen, kNone);
    }
    if (!may_leave_unmet(net_) && !options_.has_unmet_site) return;
    DcSize unmet{.name = "", .capacity = 0};
    for (int at = 0; at < distribution_.units(); ++at)
      unmet.capacity += unmet_cost(net_, problem_.legend.units[at].customer) < kInfinity ? distribution_.load[at] : 0;
    unmet.capacity *= 1 + tolerance::kRounding;
    problem_.upstream.unsupplied_site = distribution_.sites();
    add_site({}, unmet, DcStatus::kOpen, kNone);
  }

  /// What every plan pays for changes is the fixed cost of one more site, which is always open and not counted.
  void add_constant() {
    if (!options_.folds_changes) return;
    const int dcs = count(net_.dcs);
    double cost = 0;
    for (int site = 0; site < count(changes_); ++site)
      cost += least_change(changes_[site], site < dcs ? net_.dcs[site].status : net_.plants[site - dcs].status);
    if (cost > 0)
      add_site({.is_constant = true}, {.name = "", .fixed_cost = cost, .capacity = 0}, DcStatus::kOpen, kNone);
  }

  /// The sites, and the plants as gates. A plant that costs nothing to open is simply open, unless they are too many.
  void add_facilities() {
    Facilities& facilities = problem_.facilities;
    facilities = {distribution_.fixed_cost, distribution_.status, distribution_.quotas};
    const int most = std::min(count(net_.plants), net_.max_open_plants.value_or(count(net_.plants)));
    const auto usable =
        std::ranges::count_if(net_.plants, [](const Plant& plant) { return plant.status != DcStatus::kClosed; });
    const bool all_may_open = usable <= most && !options_.chooses_free_plants;
    for (int at = 0; at < count(net_.plants); ++at) {
      const Plant& plant = net_.plants[at];
      const ChangeCosts& changes = changes_[count(net_.dcs) + at];
      const bool costs_nothing = plant.fixed_cost == 0 && plant.co2 == 0 && changes.are_none();
      const bool is_free = plant.status == DcStatus::kOptional && costs_nothing && all_may_open;
      const double rent =
          options_.folds_changes ? with_change(plant.fixed_cost, changes, plant.status, 1) : plant.fixed_cost;
      facilities.fixed_cost.push_back(rent + carbon_price_ * plant.co2);
      facilities.status.push_back(is_free ? DcStatus::kOpen : plant.status);
      facilities.quotas.set_of.push_back(count(facilities.quotas.sets));
    }
    facilities.quotas.sets.push_back({.most = most});
    facilities.terms.resize(facilities.size());
    problem_.upstream.capacity_row.assign(facilities.size(), kNone);
    problem_.upstream.capacity.assign(facilities.size(), kInfinity);
  }

  /// Those whose minimum is more than all that their lanes reach.
  void close_unfillable_sites() {
    std::vector<int> short_of_load = indices(distribution_.sites());
    std::vector<double> missing = distribution_.min_load;
    const auto is_settled = [&](int site) {
      return missing[site] <= 0 || distribution_.status[site] != DcStatus::kOptional;
    };
    const bool has_listed_lanes_only = problem_.lanes && problem_.lanes->clusters().empty();
    for (int unit = 0; unit < distribution_.units() && !short_of_load.empty(); ++unit) {
      deadline_.throw_if_passed();
      for (const int site : has_listed_lanes_only ? problem_.lanes->unclustered(problem_, unit) : short_of_load) {
        if (!is_settled(site) && problem_.lane_cost(site, unit) < kInfinity)
          missing[site] -= distribution_.load[unit] * (1 + tolerance::kRounding);
      }
      std::erase_if(short_of_load, is_settled);
    }
    for (const int site : short_of_load) {
      if (!is_settled(site)) distribution_.status[site] = problem_.facilities.status[site] = DcStatus::kClosed;
    }
  }

  [[nodiscard]] bool wants_table() const {
    const double cells = 1.0 * distribution_.sites() * distribution_.units();
    if (options_.table == TranslateOptions::Table::kDense) {
      require_cells("with the paper's method, DCs x customers", cells);
      return true;
    }
    double terms = 0;
    for (int at = 0; at < problem_.lane_rows; ++at) {
      const LimitRow& row = problem_.rows[at];
      const double lanes = row.gates.empty() ? cells : 1.0 * count(row.gates) * count(net_.customers);
      const RowMeaning::Kind kind = problem_.legend.rows[at].kind;
      const bool may_be_local = kind == RowMeaning::Kind::kFlowMax || kind == RowMeaning::Kind::kServiceLevel;
      terms += may_be_local ? lanes * row.breadth : lanes;
    }
    return options_.table == TranslateOptions::Table::kBySize && terms <= kDenseTerms &&
           cells <= (problem_.is_priced() ? kDenseCellsWithPrices : kDenseCells);
  }

  void fill_costs() {
    problem_.outbound.reset(distribution_.sites(), distribution_.units());
    // Starting a team costs more than it saves on small tables.
    const double work = 1.0 * distribution_.sites() * distribution_.units() + count(net_.customer_leg.lanes);
    const int team = work > 300'000 ? options_.threads : 1;
#pragma omp parallel for num_threads(team) schedule(dynamic, 64) if (team > 1)
    for (int unit = 0; unit < distribution_.units(); ++unit) {
      if (deadline_.passed()) continue;
      for (int site = 0; site < distribution_.sites(); ++site)
        problem_.outbound[site][unit] = problem_.lanes->cost(problem_, site, unit);
    }
    deadline_.throw_if_passed();
  }

  void fill_terms() {
    LaneTerms& table = problem_.lane_terms;
    table.first.push_back(0);
    for (int site = 0; site < distribution_.sites(); ++site) {
      deadline_.throw_if_passed();
      for (int unit = 0; unit < distribution_.units(); ++unit) {
        std::ranges::copy(problem_.terms(site, unit), std::back_inserter(table.terms));
        table.first.push_back(count(table.terms));
      }
    }
  }

  void fill_table() {
    fill_costs();
    if (problem_.lane_rows > 0) fill_terms();
    problem_.lanes.reset();
    const bool may_gain_by_splitting = split_ && (!distribution_.is_uncapacitated() || problem_.lane_rows > 0);
    if (problem_.has_upstream() || may_gain_by_splitting || has_stock_) return;
    const double step = common_step(distribution_.fixed_cost);
    if (step > 0 || sum(distribution_.fixed_cost) == 0)
      problem_.cost_step = common_step(problem_.outbound.values(), step);
  }

  const Network& net_;
  const TranslateOptions& options_;
  const Deadline& deadline_;
  bool split_;
  Transfers transfers_;
  Stretch stretch_;
  std::vector<ChangeCosts> changes_ = change_costs(net_);
  bool has_stock_ = has_stock(net_);
  double carbon_price_ = net_.carbon_price + options_.tilt.co2;
  Problem problem_;
  Distribution& distribution_ = problem_.distribution;
};

}  // namespace

bool can_fold_changes(const Network& network) {
  const std::vector<ChangeCosts> changes = change_costs(network);
  const double years = annuity(network);
  for (int at = 0; at < count(network.dcs); ++at) {
    const Dc& dc = network.dcs[at];
    for (const int size : sizes_of(dc)) {
      if (with_change(years * figures_of(dc, size).fixed_cost, changes[at], dc.status, state_of_size(size)) < 0)
        return false;
    }
  }
  return std::ranges::all_of(indices(count(network.plants)), [&](int at) {
    const Plant& plant = network.plants[at];
    return with_change(years * plant.fixed_cost, changes[count(network.dcs) + at], plant.status, 1) >= 0;
  });
}

Problem make_problem(const Network& network, const TranslateOptions& options, const Deadline& deadline) {
  ECHELON_ASSERT(network.periods.empty());
  if (network.years == 1) return Translator(network, options, deadline).run();
  const auto repriced = std::make_shared<const Network>(over_all_years(network));
  Problem problem = Translator(*repriced, options, deadline).run();
  if (!problem.is_dense()) problem.own_network = repriced;
  return problem;
}

}  // namespace echelon
