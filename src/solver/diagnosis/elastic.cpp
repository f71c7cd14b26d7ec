#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/problem/translate.hpp"
#include "core/supply/linear_program.hpp"
#include "model/rules.hpp"
#include "model/words.hpp"
#include "solver/diagnosis/diagnosis.hpp"
#include "solver/diagnosis/reach.hpp"

namespace echelon {
namespace {

using Terms = std::vector<LinearProgram::Term>;

constexpr double kMostTerms = 4e6;
constexpr int kMostLinkRows = 5000;
constexpr double kNegligible = tolerance::kLimit / 2;

/// Costs play no part, so customers that the same DCs can serve are one, unless their products need different plants.
struct CustomerGroup {
  std::vector<int> dcs;
  std::vector<int> customers;
  double load = 0;
  std::vector<int> columns{};  ///< The share at each of `dcs`.
};

/// A limit and the column that bends it, in units of `scale`.
struct Bend {
  int column;
  double scale;
  double limit;
  int direction;
  std::string what;
  bool whole = false;
};

class ElasticLp {
 public:
  ElasticLp(const Network& network, const Problem& problem, const Deadline& deadline)
      : network_(network),
        problem_(problem),
        distribution_(problem.distribution),
        upstream_(problem.upstream),
        demand_(total_demand(problem)),
        deadline_(deadline),
        lp_(deadline) {}

  Findings solve() {
    find_plant_sets();
    group_customers();
    if (terms_ > kMostTerms || deadline_.passed()) return {};
    add_supply();
    add_counts();
    add_dcs();
    add_limits();
    for (CustomerGroup& group : groups_) add_group(group);
    if (lp_.solve() != LinearProgram::Result::kOptimal) return {};
    // A plan that the verifier accepts bends each limit by no more than its tolerance, and every other column is a
    // share of a total.
    constexpr double kAboveAnyShare = 2;
    if (lp_.checked_bound(kAboveAnyShare) <= 2 * tolerance::kLimit * count(bends_)) return {};
    std::vector<std::string> changes;
    for (const Bend& bend : bends_) {
      if (lp_.value(bend.column) <= kNegligible) continue;
      double amount = lp_.value(bend.column) * bend.scale;
      if (bend.whole) amount = std::ceil(amount - kNegligible);
      changes.push_back(fmt::format("{} {} by {}, from {} to {}", bend.direction > 0 ? "raise" : "lower", bend.what,
                                    readable(amount), readable(bend.limit),
                                    readable(bend.limit + bend.direction * amount)));
    }
    if (changes.empty()) return {};
    Findings found = crowded_group();
    found.emplace_back(
        "the limits cannot all hold together; the least change that would let the loads and flows fit, with customers "
        "shared between DCs, is:");
    found.insert(found.end(), changes.begin(), changes.end());
    return found;
  }

 private:
  /// DCs that get a product from the same plants share one row for it.
  void find_plant_sets() {
    plant_sets_.resize(upstream_.products);
    set_of_.reset(distribution_.sites(), upstream_.products, kNone);
    for (int product = 0; product < upstream_.products && problem_.has_plants(); ++product) {
      auto& sets = plant_sets_[product];
      for (int dc = 0; dc < distribution_.sites() && demand_[product] > 0; ++dc) {
        std::vector<int> plants = indices(upstream_.plants);
        std::erase_if(plants, [&](int plant) { return upstream_.inbound_costs(dc, product)[plant] == kInfinity; });
        if (plants.empty()) continue;
        set_of_[dc][product] = static_cast<int>(std::ranges::find(sets, plants) - sets.begin());
        if (set_of_[dc][product] == count(sets)) sets.push_back(std::move(plants));
      }
    }
  }

  void group_customers() {
    const Reach reach(problem_);
    std::map<std::vector<int>, int> known;
    for (int customer = 0; customer < distribution_.units() && terms_ <= kMostTerms && !deadline_.passed();
         ++customer) {
      const auto tied = std::ranges::count_if(problem_.demand[customer],
                                              [&](const Amount& want) { return count(plant_sets_[want.item]) > 1; });
      std::vector<int> dcs = reach.dcs_for(customer);
      const bool optional = !dcs.empty() && dcs.back() == upstream_.unsupplied_site;
      const int at = tied > 0 || optional || problem_.has_limits()
                         ? count(groups_)
                         : known.try_emplace(dcs, count(groups_)).first->second;
      if (at == count(groups_)) {
        lanes_ += count(dcs);
        terms_ += count(dcs) * (4.0 + static_cast<double>(tied));
        groups_.push_back({std::move(dcs), {}});
      }
      groups_[at].customers.push_back(customer);
      groups_[at].load += distribution_.load[customer];
    }
  }

  /// A bend costs its size relative to the limit, so that the advice falls where it is mildest.
  int allow_bend(int row, double scale, double limit, int direction, std::string what) {
    const double price = scale / std::max(limit, 0.01 * scale);
    bends_.push_back({.column = lp_.add_column(price, {{row, -1.0 * direction}}),
                      .scale = scale,
                      .limit = limit,
                      .direction = direction,
                      .what = std::move(what)});
    return bends_.back().column;
  }

  void allow_count_bend(int row, int limit, int direction, std::string what) {
    allow_bend(row, 1, limit, direction, std::move(what));
    bends_.back().whole = true;
  }

  int add_limit(double limit, double scale, std::string what) {
    const int row = lp_.add_row(-kInfinity, limit / scale);
    if (limit < kUnlimited) allow_bend(row, scale, limit, 1, std::move(what));
    return row;
  }

  void add_supply() {
    double use = kTiny;
    std::vector<double> needed(upstream_.materials, kTiny);
    for (int product = 0; product < upstream_.products && problem_.has_plants(); ++product) {
      use += demand_[product] * upstream_.capacity_use[product];
      for (const Amount& part : upstream_.recipe[product]) needed[part.item] += demand_[product] * part.quantity;
    }
    std::vector<int> plant_rows;
    Grid<int> balance_rows(upstream_.plants, upstream_.materials);
    for (int plant = 0; plant < upstream_.plants; ++plant) {
      const double capacity = upstream_.plant_capacity[plant];
      plant_rows.push_back(lp_.add_row(-kInfinity, capacity < kUnlimited ? 0 : kInfinity));
      if (capacity < kUnlimited)
        allow_bend(plant_rows.back(), use, capacity, 1, "the capacity of plant " + quote(network_.plants[plant].name));
      for (int material = 0; material < upstream_.materials; ++material)
        balance_rows[plant][material] = lp_.add_row(-kInfinity, 0);
    }
    std::map<int, int> source_rows;
    for (const Offer& offer : upstream_.offers) {
      if (!source_rows.contains(offer.source)) {
        source_rows[offer.source] = add_limit(
            upstream_.source_capacity[offer.source], needed[offer.material],
            fmt::format("the capacity of supplier {} for material {}", quote(network_.suppliers[offer.supplier].name),
                        quote(network_.materials[offer.material].name)));
      }
      lp_.add_column(0, {{source_rows[offer.source], 1}, {balance_rows[offer.plant][offer.material], -1}});
    }
    Grid<int> line_rows(upstream_.plants, upstream_.products);
    const int count_row = lp_.add_row(-kInfinity, upstream_.most_plants);
    if (upstream_.most_plants < upstream_.plants)
      allow_count_bend(count_row, upstream_.most_plants, 1, "max_open_plants");
    for (int plant = 0; plant < upstream_.plants; ++plant) {
      Terms opening{{count_row, 1}, {lp_.add_row(upstream_.plant_status[plant] == DcStatus::kOpen ? 1 : 0, 1), 1}};
      if (upstream_.plant_capacity[plant] < kUnlimited)
        opening.push_back({plant_rows[plant], -upstream_.plant_capacity[plant] / use});
      for (int product = 0; product < upstream_.products; ++product) {
        const double limit = upstream_.line_limit(plant, product);
        const int row = line_rows[plant][product] = lp_.add_row(-kInfinity, 0);
        opening.push_back({row, limit < demand_[product] ? -limit / demand_[product] : -1});
        if (limit < demand_[product])
          allow_bend(row, demand_[product], limit, 1,
                     fmt::format("the capacity of plant {} for product {}", quote(network_.plants[plant].name),
                                 quote(network_.products[product].name)));
      }
      lp_.add_column(0, opening);
    }
    need_rows_.resize(upstream_.products);
    for (int product = 0; product < upstream_.products; ++product) {
      for (const std::vector<int>& plants : plant_sets_[product]) {
        need_rows_[product].push_back(lp_.add_row(count(plant_sets_[product]) == 1 ? 1 : 0, kInfinity));
        for (const int plant : plants) {
          Terms terms{{need_rows_[product].back(), 1},
                      {line_rows[plant][product], 1},
                      {plant_rows[plant], demand_[product] * upstream_.capacity_use[product] / use}};
          for (const Amount& part : upstream_.recipe[product])
            terms.push_back({balance_rows[plant][part.item], demand_[product] * part.quantity / needed[part.item]});
          lp_.add_column(0, terms);
        }
      }
    }
  }

  /// The sizes of a DC are one set, which cannot be bent.
  void add_counts() {
    const Quotas& quotas = distribution_.quotas;
    std::vector<int> group_of(quotas.sets.size(), kAbsent);
    for (int dc = 0; dc < distribution_.sites(); ++dc) {
      if (!quotas.counts(dc)) continue;
      const Dc& own = network_.dcs[problem_.sites[dc].dc];
      const bool has_own_set = count(own.sizes) > 1 && own.status != DcStatus::kClosed;
      group_of[has_own_set ? quotas.sets[quotas.set_of[dc]].parent : quotas.set_of[dc]] = own.group;
    }
    for (int set = 0; set < count(quotas.sets); ++set) {
      const Quota& quota = quotas.sets[set];
      const int row = count_rows_.emplace_back(lp_.add_row(quota.least, quota.most));
      if (set > 0 && group_of[set] == kAbsent) continue;
      const auto name = [&](const std::string& kind) {
        return set == 0 ? kind + "_open_dcs"
                        : fmt::format("the {}_open of group {}", kind, quote(network_.groups[group_of[set]].name));
      };
      allow_count_bend(row, quota.most, 1, name("max"));
      if (quota.least > 0) allow_count_bend(row, quota.least, -1, name("min"));
    }
  }

  [[nodiscard]] DcSize figures(int dc) const {
    const Site& site = problem_.sites[dc];
    return site.dc == kAbsent ? DcSize{} : figures_of(network_.dcs[site.dc], site.size);
  }

  void add_dcs() {
    load_scale_ = distribution_.total_load > 0 ? distribution_.total_load / std::max(1, distribution_.sites()) : 1;
    for (int at = 0; at < distribution_.sites(); ++at) {
      const DcSize dc = figures(at);
      const std::string name = site_name(network_, problem_.sites[at]);
      const int most = most_rows_.emplace_back(lp_.add_row(-kInfinity, 0));
      const int least = least_rows_.emplace_back(lp_.add_row(0, kInfinity));
      const int status = lp_.add_row(distribution_.status[at] == DcStatus::kOpen ? 1 : 0,
                                     distribution_.status[at] == DcStatus::kClosed ? 0 : 1);
      Terms terms{{most, -std::min(dc.capacity, distribution_.total_load) / load_scale_},
                  {least, -dc.min_throughput / load_scale_},
                  {status, 1}};
      for (int set = distribution_.quotas.set_of[at]; set != kNone; set = distribution_.quotas.sets[set].parent)
        terms.push_back({count_rows_[set], 1});
      open_columns_.push_back(lp_.add_column(0, terms));
      excess_columns_.push_back(
          dc.capacity < kUnlimited ? allow_bend(most, load_scale_, dc.capacity, 1, "the capacity of " + name) : kNone);
      if (dc.min_throughput > 0) allow_bend(least, load_scale_, dc.min_throughput, -1, "the min_throughput of " + name);
    }
  }

  void add_limits() {
    const Limits& limits = problem_.limits;
    const std::vector<ServiceLevel> levels = levels_in_order(network_);
    for (int limit = 0; limit < limits.size(); ++limit)
      limit_rows_.push_back(lp_.add_row(-kInfinity, limits.most[limit] / limits.scale[limit]));
    for (int level = 0; level < limits.levels; ++level) {
      const double share = levels[level].share;
      bends_.push_back({.column = lp_.add_column(1, {{limit_rows_[level], -1}}),
                        .scale = share,
                        .limit = share,
                        .direction = -1,
                        .what = fmt::format("the share of the load within {} km", readable(levels[level].distance))});
    }
    for (int dc = 0; dc < distribution_.sites() && limits.has_stock(); ++dc) {
      for (int product = 0; product < upstream_.products && problem_.sites[dc].size <= 0; ++product) {
        const int limit = limits.stock[dc][product];
        if (limit == kNone) continue;
        const int owner = problem_.sites[dc].dc;
        const DcProduct& row = *std::ranges::find_if(
            network_.dc_products, [&](const DcProduct& one) { return one.dc == owner && one.product == product; });
        allow_bend(limit_rows_[limit], limits.scale[limit], row.capacity, 1,
                   fmt::format("the capacity of DC {} for product {}", quote(network_.dcs[owner].name),
                               quote(network_.products[product].name)));
      }
    }
    lp_.commit();
  }

  void add_group(CustomerGroup& group) {
    const int served = lp_.add_row(1, 1);
    Terms openings;
    for (const int dc : group.dcs) {
      openings.push_back({open_columns_[dc], 1});
      Terms terms{{served, 1}, {most_rows_[dc], group.load / load_scale_}, {least_rows_[dc], group.load / load_scale_}};
      if (lanes_ <= kMostLinkRows) terms.push_back({lp_.add_row(-kInfinity, 0, {{open_columns_[dc], -1}}), 1});
      for (const Amount& want : problem_.demand[group.customers.front()]) {
        const bool unmet = dc == upstream_.unsupplied_site;
        if (count(plant_sets_[want.item]) == 1 && unmet)
          terms.push_back({need_rows_[want.item][0], want.quantity / demand_[want.item]});
        if (count(plant_sets_[want.item]) > 1 && !unmet)
          terms.push_back({need_rows_[want.item][set_of_[dc][want.item]], -want.quantity / demand_[want.item]});
      }
      problem_.each_limit(dc, group.customers.front(), [&](int limit, double amount) {
        terms.push_back({limit_rows_[limit], amount / problem_.limits.scale[limit]});
      });
      group.columns.push_back(lp_.add_column(0, terms));
    }
    lp_.add_row(1, kInfinity, openings);
  }

  /// The overfull DCs, and all that their customers could go to instead.
  [[nodiscard]] std::set<int> crowded_dcs() const {
    std::set<int> dcs;
    for (int dc = 0; dc < distribution_.sites(); ++dc) {
      if (excess_columns_[dc] != kNone && lp_.value(excess_columns_[dc]) > kNegligible) dcs.insert(dc);
    }
    for (int before = 0; before < count(dcs);) {
      before = count(dcs);
      for (const CustomerGroup& group : groups_) {
        const auto uses = [&](int at) {
          return dcs.contains(group.dcs[at]) && lp_.value(group.columns[at]) > kNegligible;
        };
        if (std::ranges::any_of(indices(count(group.dcs)), uses)) dcs.insert(group.dcs.begin(), group.dcs.end());
      }
    }
    return dcs;
  }

  [[nodiscard]] Findings crowded_group() const {
    const std::set<int> dcs = crowded_dcs();
    std::vector<std::string> customer_names;
    std::vector<std::string> dc_names;
    double load = 0;
    double capacity = 0;
    for (const int dc : dcs) {
      if (problem_.sites[dc].dc == kAbsent || problem_.sites[dc].size != kAbsent) return {};
      dc_names.push_back(quote(network_.dcs[problem_.sites[dc].dc].name));
      capacity += figures(dc).capacity;
    }
    for (const CustomerGroup& group : groups_) {
      if (!std::ranges::includes(dcs, group.dcs)) continue;
      load += group.load;
      for (const int at : group.customers)
        customer_names.push_back(quote(network_.customers[problem_.units[at].customer].name));
    }
    if (!exceeds(load, capacity)) return {};
    return {fmt::format("{} ({}) with a load of {} can be served only by {} ({}) with a capacity of {}",
                        counted(count(customer_names), "customer"), listed(customer_names), readable(load),
                        counted(count(dcs), "DC"), listed(dc_names), readable(capacity))};
  }

  const Network& network_;
  const Problem& problem_;
  const Distribution& distribution_;
  const Upstream& upstream_;
  std::vector<double> demand_;
  const Deadline& deadline_;
  LinearProgram lp_;
  std::vector<std::vector<std::vector<int>>> plant_sets_;  ///< By product.
  Grid<int> set_of_;                                       ///< By DC and product.
  std::vector<std::vector<int>> need_rows_;                ///< By product and set of plants.
  std::vector<CustomerGroup> groups_;
  int lanes_ = 0;
  double terms_ = 0;
  double load_scale_ = 1;
  std::vector<int> most_rows_;
  std::vector<int> least_rows_;
  std::vector<int> open_columns_;
  std::vector<int> excess_columns_;
  std::vector<int> count_rows_;
  std::vector<int> limit_rows_;
  std::vector<Bend> bends_;
};

}  // namespace

Findings limits_to_raise(const Network& network, const Problem& problem, const Deadline& deadline) {
  return ElasticLp(network, problem, deadline).solve();
}

}  // namespace echelon
