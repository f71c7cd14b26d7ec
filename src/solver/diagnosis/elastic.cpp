#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/problem/translate.hpp"
#include "core/supply/linear_program.hpp"
#include "model/changes.hpp"
#include "model/charges.hpp"
#include "model/distance_unit.hpp"
#include "model/flow_limits.hpp"
#include "model/rules.hpp"
#include "model/service_levels.hpp"
#include "model/storage.hpp"
#include "model/words.hpp"
#include "solver/diagnosis/diagnosis.hpp"
#include "solver/diagnosis/reach.hpp"

namespace echelon {
namespace {

using Terms = std::vector<LinearProgram::Entry>;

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
    find_sources();
    group_customers();
    if (terms_ > kMostTerms || deadline_.passed()) return {};
    add_rows_and_gates();
    add_supply();
    add_counts();
    add_dcs();
    lp_.commit();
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
  /// Sites that get a product from the same nodes share one row for it.
  void find_sources() {
    sources_.resize(problem_.products());
    set_of_.reset(distribution_.sites(), problem_.products(), kNone);
    for (int product = 0; product < problem_.products(); ++product) {
      std::map<std::vector<std::pair<int, int>>, int> known;
      for (int site = 0; site < distribution_.sites() && demand_[product] > 0; ++site) {
        if (!upstream_.supplies(site)) continue;
        const int node = upstream_.node_at(site, product);
        std::vector<std::pair<int, int>> arcs;
        for (int arc = upstream_.first_arc[node]; arc < upstream_.first_arc[node + 1]; ++arc) {
          const bool is_plain = upstream_.arcs[arc].details == 0 && upstream_.terms_of(arc).empty();
          arcs.emplace_back(upstream_.arcs[arc].from, is_plain ? kNone : arc);
        }
        if (arcs.empty()) continue;
        const auto [set, is_new] = known.try_emplace(std::move(arcs), count(known));
        set_of_[site][product] = set->second;
        if (is_new) sources_[product].push_back(node);
      }
    }
  }

  void group_customers() {
    const Reach reach(problem_);
    std::map<std::vector<int>, int> known;
    for (int customer = 0; customer < distribution_.units() && terms_ <= kMostTerms && !deadline_.passed();
         ++customer) {
      const auto tied = std::ranges::count_if(problem_.demand[customer],
                                              [&](const Amount& want) { return count(sources_[want.item]) > 1; });
      std::vector<int> dcs = reach.dcs_for(customer);
      const bool optional = !dcs.empty() && dcs.back() == upstream_.unsupplied_site;
      const int at = tied > 0 || optional || problem_.lane_rows > 0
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

  void allow_row_bend(int at) {
    const RowMeaning& meaning = problem_.legend.rows[at];
    const auto raise = [&](double limit, const std::string& whose) {
      allow_bend(rows_[at], scale_of(at), limit, 1, "the capacity of " + whose);
    };
    const auto for_product = [&](int product) { return " for product " + quote(network_.products[product].name); };
    switch (meaning.kind) {
      case RowMeaning::Kind::kServiceLevel: {
        const ServiceLevel& level = network_.service_levels[meaning.entry];
        bends_.push_back({.column = lp_.add_column(1, {{rows_[at], -1}}),
                          .scale = level.share,
                          .limit = level.share,
                          .direction = -1,
                          .what = fmt::format("the share of the load within {}", level_words(network_, level))});
        return;
      }
      case RowMeaning::Kind::kDcProduct: {
        const DcProduct& row = network_.dc_products[meaning.entry];
        return raise(row.capacity, "DC " + quote(network_.dcs[row.dc].name) + for_product(row.product));
      }
      case RowMeaning::Kind::kPlantCapacity:
        return raise(network_.plants[meaning.entry].capacity, "plant " + quote(network_.plants[meaning.entry].name));
      case RowMeaning::Kind::kProduction: {
        const Production& row = network_.production[meaning.entry];
        return raise(row.capacity, maker_words(network_, row) + for_product(row.product));
      }
      case RowMeaning::Kind::kLineCapacity:
        return raise(network_.lines[meaning.entry].capacity, line_words(network_, meaning.entry));
      case RowMeaning::Kind::kStorage:
        allow_bend(rows_[at], scale_of(at), storage_at(network_, meaning.entry), 1,
                   "the storage of " + site_words(network_, meaning.entry));
        return;
      case RowMeaning::Kind::kVolume:
        allow_bend(rows_[at], scale_of(at), problem_.rows[at].most, 1,
                   "the volume_capacity of " + site_words(network_, meaning.entry));
        return;
      case RowMeaning::Kind::kSupply: {
        const Supply& row = network_.supply[meaning.entry];
        return raise(row.capacity,
                     fmt::format("supplier {} for material {}", quote(network_.suppliers[row.supplier].name),
                                 quote(network_.materials[row.material].name)));
      }
      default:
        return allow_flow_bend(at);
    }
  }

  void allow_flow_bend(int at) {
    using enum RowMeaning::Kind;
    const RowMeaning::Kind kind = problem_.legend.rows[at].kind;
    const int entry = problem_.legend.rows[at].entry;
    const auto allow = [&](double limit, int direction, std::string what, double per_unit = 1) {
      const double scale = scale_of(at) / per_unit;
      bends_.push_back({.column = lp_.add_column(scale / std::max(limit, 0.01 * scale), {{rows_[at], -1}}),
                        .scale = scale,
                        .limit = limit,
                        .direction = direction,
                        .what = std::move(what)});
    };
    if (kind == kCo2) return allow(network_.max_co2, 1, "max_co2");
    if (kind == kMeanDistance)
      return allow(in_own_unit(network_, network_.max_mean_distance), 1, "max_mean_distance",
                   distribution_.total_load * km_per_unit(network_));
    if (kind == kFlowMax)
      return allow(limits_[entry].max, 1, "the limit on " + flow_limit_name(network_, limits_[entry]));
    if (kind == kFlowMin)
      return allow(limits_[entry].min, -1, "the minimum of " + flow_limit_name(network_, limits_[entry]));
    const Dc& dc = network_.dcs[entry];
    const auto figure = [&](int size) {
      return kind == kHubCapacity ? figures_of(dc, size).capacity : -figures_of(dc, size).min_throughput;
    };
    const double widest = std::abs(figure(std::ranges::max(sizes_of(dc), {}, figure)));
    allow(std::min(widest, distribution_.total_load), kind == kHubCapacity ? 1 : -1,
          fmt::format("the {} of DC {}", kind == kHubCapacity ? "capacity" : "min_throughput", quote(dc.name)));
  }

  [[nodiscard]] double scale_of(int row) const {
    return row < problem_.lane_rows ? problem_.rows[row].scale : problem_.rows[row].reach;
  }

  /// The rows, and the gates that give them their room and let each product pass.
  void add_rows_and_gates() {
    for (int at = 0; at < count(problem_.rows); ++at) {
      const LimitRow& row = problem_.rows[at];
      const bool is_gated = !row.gates.empty() && problem_.is_gate(row.gates.front());
      // Goods that are kept may fill a minimum, and this LP does not have them.
      const bool is_free = row.is_signed && problem_.has_stores();
      rows_.push_back(lp_.add_row(-kInfinity, is_free ? kInfinity : (is_gated ? 0 : row.most / scale_of(at))));
      if (is_gated) openings_[row.gates.front()].push_back({rows_.back(), -row.most / scale_of(at)});
      allow_row_bend(at);
    }
    for (int facility = 0; facility < count(openings_); ++facility) {
      for (const Term& term : problem_.facilities.terms[facility])
        openings_[facility].push_back({rows_[term.row], term.amount / scale_of(term.row)});
    }
    for (const int gate : problem_.gates_and_hubs()) {
      for (int product = 0; product < problem_.products(); ++product)
        openings_[gate].push_back({gate_rows_[{gate, product}] = lp_.add_row(-kInfinity, 0), -1});
    }
    const int most = problem_.facilities.most_gates();
    const int count_row = lp_.add_row(-kInfinity, most);
    if (most < count(problem_.gates())) allow_count_bend(count_row, most, 1, "max_open_plants");
    for (const int gate : problem_.gates()) {
      Terms& opening = openings_[gate];
      opening.push_back({count_row, 1});
      opening.push_back({lp_.add_row(problem_.facilities.status[gate] == DcStatus::kOpen ? 1 : 0, 1), 1});
      lp_.add_column(0, opening);
    }
  }

  /// Only a minimum could make it help to bring more than is needed.
  int add_balance(double needed) { return lp_.add_row(needed, upstream_.has_negative_terms ? needed : kInfinity); }

  /// Columns that bring shares of `total` to the node, and so to this row.
  void add_routes(int node, double total, int row) {
    for (const Route& route : upstream_.routes_into(node)) {
      Terms terms{{row, 1}};
      for (const Term& term : route.terms) terms.push_back({rows_[term.row], total * term.amount / scale_of(term.row)});
      if (route.gate != kNone) terms.push_back({gate_rows_.at({route.gate, upstream_.product[node]}), 1});
      for (const Amount& input : route.inputs) {
        const double reach = upstream_.reach[input.item];
        if (!balance_rows_.contains(input.item))
          add_routes(input.item, reach, balance_rows_[input.item] = add_balance(0));
        terms.push_back({balance_rows_[input.item], -total * input.quantity / reach});
      }
      lp_.add_column(0, terms);
    }
  }

  void add_supply() {
    need_rows_.resize(problem_.products());
    for (int product = 0; product < problem_.products(); ++product) {
      for (const int node : sources_[product]) {
        need_rows_[product].push_back(add_balance(count(sources_[product]) == 1 ? 1 : 0));
        add_routes(node, demand_[product], need_rows_[product].back());
      }
    }
  }

  /// The sizes of a DC are one set, which cannot be bent.
  void add_counts() {
    const Quotas& quotas = distribution_.quotas;
    std::vector<int> group_of(quotas.sets.size(), kAbsent);
    for (int dc = 0; dc < distribution_.sites(); ++dc) {
      if (!quotas.counts(dc)) continue;
      const Dc& own = network_.dcs[problem_.legend.sites[dc].dc];
      const bool has_own_set = count(sizes_of(own)) > 1 && own.status != DcStatus::kClosed;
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
    const Site& site = problem_.legend.sites[dc];
    return site.dc == kAbsent ? DcSize{} : figures_of(network_.dcs[site.dc], site.size);
  }

  void add_dcs() {
    load_scale_ = distribution_.total_load > 0 ? distribution_.total_load / std::max(1, distribution_.sites()) : 1;
    for (int at = 0; at < distribution_.sites(); ++at) {
      // A hub's limits are among the rows.
      const DcSize dc = upstream_.is_hub(at) ? DcSize{} : figures(at);
      const std::string name = site_name(network_, problem_.legend.sites[at]);
      const int most = most_rows_.emplace_back(lp_.add_row(-kInfinity, 0));
      const int least = least_rows_.emplace_back(lp_.add_row(0, kInfinity));
      const int status = lp_.add_row(distribution_.status[at] == DcStatus::kOpen ? 1 : 0,
                                     distribution_.status[at] == DcStatus::kClosed ? 0 : 1);
      Terms terms{{most, -std::min(dc.capacity, distribution_.total_load) / load_scale_},
                  {least, -dc.min_throughput / load_scale_},
                  {status, 1}};
      for (int set = distribution_.quotas.set_of[at]; set != kNone; set = distribution_.quotas.sets[set].parent)
        terms.push_back({count_rows_[set], 1});
      terms.insert(terms.end(), openings_[at].begin(), openings_[at].end());
      open_columns_.push_back(lp_.add_column(0, terms));
      excess_columns_.push_back(
          dc.capacity < kUnlimited ? allow_bend(most, load_scale_, dc.capacity, 1, "the capacity of " + name) : kNone);
      if (dc.min_throughput > 0) allow_bend(least, load_scale_, dc.min_throughput, -1, "the min_throughput of " + name);
    }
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
        if (count(sources_[want.item]) == 1 && unmet)
          terms.push_back({need_rows_[want.item][0], want.quantity / demand_[want.item]});
        if (count(sources_[want.item]) > 1 && !unmet)
          terms.push_back({need_rows_[want.item][set_of_[dc][want.item]], -want.quantity / demand_[want.item]});
      }
      for (const Term& term : problem_.terms(dc, group.customers.front()))
        terms.push_back({rows_[term.row], term.amount / scale_of(term.row)});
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
      if (problem_.legend.sites[dc].dc == kAbsent || problem_.legend.sites[dc].size != kAbsent) return {};
      dc_names.push_back(quote(network_.dcs[problem_.legend.sites[dc].dc].name));
      capacity += figures(dc).capacity;
    }
    for (const CustomerGroup& group : groups_) {
      if (!std::ranges::includes(dcs, group.dcs)) continue;
      load += group.load;
      for (const int at : group.customers)
        customer_names.push_back(quote(network_.customers[problem_.legend.units[at].customer].name));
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
  std::vector<std::vector<int>> sources_;    ///< By product: a node for each set of arcs.
  Grid<int> set_of_;                         ///< By DC and product.
  std::vector<std::vector<int>> need_rows_;  ///< By product and set of plants.
  std::vector<CustomerGroup> groups_;
  int lanes_ = 0;
  double terms_ = 0;
  double load_scale_ = 1;
  std::vector<int> most_rows_;
  std::vector<int> least_rows_;
  std::vector<int> open_columns_;
  std::vector<int> excess_columns_;
  std::vector<int> count_rows_;
  std::vector<int> rows_;                                                         ///< By row of the problem.
  std::map<std::pair<int, int>, int> gate_rows_;                                  ///< By gate and product.
  std::map<int, int> balance_rows_;                                               ///< By node.
  std::vector<Terms> openings_ = std::vector<Terms>(problem_.facilities.size());  ///< What each adds to the rows.
  std::vector<FlowLimit> limits_ = all_flow_limits(network_);
  std::vector<Bend> bends_;
};

}  // namespace

Findings limits_to_raise(const Network& network, const Problem& problem, const Deadline& deadline) {
  return ElasticLp(network, problem, deadline).solve();
}

}  // namespace echelon
