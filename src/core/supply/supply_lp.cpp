// Nearly every (site, product) need goes wholly to one plant, so the LP starts with each at its "home" plant, the
// cheapest at the hinted prices, and holds only the diversions that its duals ask for. That keeps it to a few hundred
// rows where the full LP has thousands.

#include "core/supply/supply_lp.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "core/supply/linear_program.hpp"
#include "core/supply/prices.hpp"

namespace echelon {
namespace {

using Terms = std::vector<LinearProgram::Term>;

/// A unit of overrun costs this many times the mean total cost of a unit.
constexpr double kOverrunPenalty = 50;
constexpr double kScaledTotalCost = 1e4;
constexpr double kNegligibleShare = tolerance::kRounding;
constexpr int kNeedsWorthSampling = 1500;

class SupplyLp {
 public:
  SupplyLp(const Problem& problem, std::span<const Order> orders, const Prices& hint, const Deadline& deadline)
      : upstream_(problem.upstream), limits_(problem.limits), orders_(orders), hint_(hint), lp_(deadline) {
    find_needs(hint);
    add_capacity_rows();
    add_order_columns();
    add_offer_columns();
    lp_.commit();
    add_diversions(hint, kInfinity, std::max(60, count(needs_) / 25));
  }

  SupplyPlan solve() {
    if (!optimise()) return {};
    SupplyPlan penalised = read_plan();
    if (penalised.feasible) return penalised;
    // The penalty may just be too low. Minimise the overrun alone, and if none is left, forbid it.
    weigh_costs(0);
    if (!optimise()) return {};
    penalised.work = work();
    if (overruns()) return penalised;
    for (const int column : overrun_columns_) lp_.set_high(column, 0);
    weigh_costs(1);
    return optimise() ? read_plan() : SupplyPlan{};
  }

 private:
  struct Diversion {
    int plant;
    int column;  ///< In units of the need's `scale`.
  };
  struct Need {
    int site;
    int product;
    int home;
    double scale;  ///< The largest quantity over the orders.
    int row = kNone;
    std::vector<Diversion> diversions{};
  };
  struct Row {
    int index = kNone;
    double scale = 1;
  };

  [[nodiscard]] Work work() const { return lp_.work() + work_; }

  void find_needs(const Prices& hint) {
    const Matrix inputs = input_costs(upstream_, hint);
    material_total_.resize(upstream_.materials);
    product_total_.resize(upstream_.products);
    double total_cost = std::abs(orders_[0].cost);
    for (int site = 0; site < orders_[0].needs.rows(); ++site) {
      for (int product = 0; product < upstream_.products; ++product) {
        double scale = 0;
        for (const Order& order : orders_) scale = std::max(scale, order.needs[site][product]);
        if (scale == 0) continue;
        const double* inbound = upstream_.inbound_costs(site, product);
        int home = 0;
        for (int plant = 1; plant < upstream_.plants; ++plant) {
          if (inbound[plant] + inputs[product][plant] < inbound[home] + inputs[product][home]) home = plant;
        }
        if (inbound[home] + inputs[product][home] == kInfinity) continue;
        needs_.push_back({.site = site, .product = product, .home = home, .scale = scale});
        // Where demand may go unmet, the first order need not ask for all that the others do.
        const double quantity = upstream_.unsupplied_site == kNone ? orders_[0].needs[site][product] : scale;
        product_total_[product] += quantity;
        total_cost += quantity * inbound[home];
        capacity_total_ += quantity * upstream_.capacity_use[product];
        for (const Amount& part : upstream_.recipe[product]) material_total_[part.item] += quantity * part.quantity;
      }
    }
    const Grid<int> cheapest = cheapest_offers(upstream_, hint);
    for (const int at : cheapest.values()) {
      if (at == kNone) continue;
      const Offer& offer = upstream_.offers[at];
      total_cost += material_total_[offer.material] * offer.unit_cost / upstream_.plants;
    }
    cost_unit_ = total_cost > 0 ? total_cost / kScaledTotalCost : 1;
  }

  Row add_limit(double capacity, double total_use) {
    if (capacity == kInfinity || total_use == 0) return {};
    const double scale = capacity > 0 ? std::min(capacity, total_use) : total_use;
    const int row = lp_.add_row(-kInfinity, capacity / scale);
    overrun_columns_.push_back(lp_.add_column(kOverrunPenalty * kScaledTotalCost * scale / total_use, {{row, -1}}));
    return {row, scale};
  }

  void add_capacity_rows() {
    for (const double capacity : upstream_.plant_capacity) plant_rows_.push_back(add_limit(capacity, capacity_total_));
    for (int line = 0; line < count(upstream_.line_capacity); ++line)
      line_rows_.push_back(hint_.shut[line / upstream_.products]
                               ? Row{}
                               : add_limit(upstream_.line_capacity[line], product_total_[line % upstream_.products]));
    for (int limit = 0; limit < count(orders_[0].usage); ++limit) {
      const bool binds =
          std::ranges::any_of(orders_, [&](const Order& order) { return order.usage[limit] > limits_.most[limit]; });
      limit_rows_.push_back(binds ? add_limit(limits_.most[limit], limits_.scale[limit]) : Row{});
    }
    source_rows_.resize(upstream_.source_capacity.size());
    balance_rows_.reset(upstream_.plants, upstream_.materials, kNone);
    for (const Offer& offer : upstream_.offers) {
      const double total = material_total_[offer.material];
      if (total == 0) continue;
      Row& source = source_rows_[offer.source];
      if (source.index == kNone) source = add_limit(upstream_.source_capacity[offer.source], total);
      int& balance = balance_rows_[offer.plant][offer.material];
      if (balance == kNone) balance = lp_.add_row(-kInfinity, 0);
    }
    row_count_ = lp_.add_row(1, 1) + 1;
  }

  int add_costed_column(double cost, const Terms& terms) {
    const int column = lp_.add_column(cost_weight_ * cost / cost_unit_, terms);
    column_costs_.emplace_back(column, cost / cost_unit_);
    return column;
  }

  void add_usage(Terms& terms, int plant, int product, double quantity) const {
    if (const Row& row = plant_rows_[plant]; row.index != kNone) {
      terms.push_back({row.index, quantity * upstream_.capacity_use[product] / row.scale});
    }
    if (const Row row = line_rows_.empty() ? Row{} : line_rows_[upstream_.line(plant, product)]; row.index != kNone)
      terms.push_back({row.index, quantity / row.scale});
    for (const Amount& part : upstream_.recipe[product]) {
      const int row = balance_rows_[plant][part.item];
      if (row != kNone) terms.push_back({row, quantity * part.quantity / material_total_[part.item]});
    }
  }

  void add_order_columns() {
    Terms usage;
    for (const Order& order : orders_) {
      Terms terms;
      for (int row = 0; row < row_count_; ++row) terms.push_back({row, row + 1 == row_count_ ? 1.0 : 0.0});
      for (int limit = 0; limit < count(limit_rows_); ++limit) {
        if (const Row& row = limit_rows_[limit]; row.index != kNone)
          terms[row.index].coefficient = order.usage[limit] / row.scale;
      }
      double cost = order.cost - orders_[0].cost;
      for (const Need& need : needs_) {
        const double quantity = order.needs[need.site][need.product];
        cost += quantity * upstream_.inbound_costs(need.site, need.product)[need.home];
        usage.clear();
        add_usage(usage, need.home, need.product, quantity);
        for (const auto& term : usage) terms[term.index].coefficient += term.coefficient;
      }
      order_columns_.push_back(add_costed_column(cost, terms));
    }
  }

  void add_offer_columns() {
    for (const Offer& offer : upstream_.offers) {
      const double total = material_total_[offer.material];
      if (total == 0) {
        offer_columns_.push_back(kNone);
        continue;
      }
      Terms terms{{balance_rows_[offer.plant][offer.material], -1}};
      if (const Row& row = source_rows_[offer.source]; row.index != kNone)
        terms.push_back({row.index, total / row.scale});
      offer_columns_.push_back(add_costed_column(offer.unit_cost * total, terms));
    }
  }

  void add_diversion(Need& need, int plant) {
    if (need.row == kNone) {
      Terms available;
      for (int at = 0; at < count(orders_); ++at) {
        available.push_back({order_columns_[at], -orders_[at].needs[need.site][need.product] / need.scale});
      }
      need.row = lp_.add_row(-kInfinity, 0, available);
    }
    Terms terms{{need.row, 1}};
    add_usage(terms, plant, need.product, need.scale);
    add_usage(terms, need.home, need.product, -need.scale);
    const double* inbound = upstream_.inbound_costs(need.site, need.product);
    need.diversions.push_back({plant, add_costed_column((inbound[plant] - inbound[need.home]) * need.scale, terms)});
  }

  /// Adds up to `most` diversions that lose less than `tolerated` per unit at `prices` against what the LP has.
  /// Those that were closest to paying at the last prices come first, since prices usually overshoot.
  bool add_diversions(const Prices& prices, double tolerated, int most) {
    const Matrix inputs = input_costs(upstream_, prices, cost_weight_);
    if (hinted_inputs_.rows() == 0) hinted_inputs_ = inputs;
    std::vector<std::tuple<double, int, int>> found;
    for (int at = 0; at < count(needs_); ++at) {
      const Need& need = needs_[at];
      const double* inbound = upstream_.inbound_costs(need.site, need.product);
      const auto priced = [&](int plant) { return cost_weight_ * inbound[plant] + inputs[need.product][plant]; };
      const auto hinted = [&](int plant) { return inbound[plant] + hinted_inputs_[need.product][plant]; };
      double held = priced(need.home);
      for (const Diversion& diversion : need.diversions) held = std::min(held, priced(diversion.plant));
      for (int plant = 0; plant < upstream_.plants; ++plant) {
        if (plant == need.home || inbound[plant] == kInfinity ||
            priced(plant) >= held * (1 - tolerance::kProof / 10) + tolerated)
          continue;
        found.emplace_back(hinted(plant) - hinted(need.home), at, plant);
      }
    }
    work_ += Work{8} * count(needs_) * upstream_.plants;
    const int taken = std::min(most, count(found));
    std::partial_sort(found.begin(), found.begin() + taken, found.end());
    for (int at = 0; at < taken; ++at) add_diversion(needs_[std::get<1>(found[at])], std::get<2>(found[at]));
    return taken > 0;
  }

  [[nodiscard]] Prices read_prices() const {
    const auto price = [&](const Row& row) {
      return row.index == kNone ? 0 : std::max(0.0, -lp_.dual(row.index)) * cost_unit_ / row.scale;
    };
    Prices prices = hint_;
    std::ranges::transform(plant_rows_, prices.plant.begin(), price);
    std::ranges::transform(source_rows_, prices.source.begin(), price);
    std::ranges::transform(line_rows_, prices.line.begin(), price);
    std::ranges::transform(limit_rows_, prices.limit.begin(), price);
    return prices;
  }

  bool optimise() {
    for (int most = 80;; most += most / 2) {
      if (lp_.solve() != LinearProgram::Result::kOptimal) return false;
      if (cost_weight_ == 0 && !overruns()) return true;
      if (!add_diversions(read_prices(), 0, most)) return true;
    }
  }

  void weigh_costs(double weight) {
    cost_weight_ = weight;
    for (const auto& [column, cost] : column_costs_) lp_.set_cost(column, weight * cost);
  }

  [[nodiscard]] bool overruns() const {
    return std::ranges::any_of(overrun_columns_, [&](int column) { return lp_.value(column) > tolerance::kSliver; });
  }

  void read_plant_flows(SupplyPlan& plan) const {
    for (const Need& need : needs_) {
      double total = 0;
      for (int at = 0; at < count(orders_); ++at)
        total += plan.weights[at] * orders_[at].needs[need.site][need.product];
      double left = total;
      const auto ship = [&](int plant, double quantity) {
        if (quantity <= kNegligibleShare * total) return;
        plan.plant_flows.push_back(
            {.origin = plant, .destination = need.site, .item = need.product, .quantity = quantity});
        plan.cost += quantity * upstream_.inbound_costs(need.site, need.product)[plant];
        left -= quantity;
      };
      for (const Diversion& diversion : need.diversions) {
        const double quantity = lp_.value(diversion.column) * need.scale;
        ship(diversion.plant, quantity > left - kNegligibleShare * total ? left : quantity);
      }
      ship(need.home, left);
    }
  }

  /// Takes the suppliers' shares from the LP and the totals from the plant flows, so that balances hold exactly.
  void read_material_flows(SupplyPlan& plan) const {
    Matrix consumed(upstream_.plants, upstream_.materials);
    Matrix bought = consumed;
    for (const Flow& flow : plan.plant_flows) {
      for (const Amount& part : upstream_.recipe[flow.item])
        consumed[flow.origin][part.item] += flow.quantity * part.quantity;
    }
    std::vector<double> shares;
    for (int at = 0; at < count(upstream_.offers); ++at) {
      const double value = offer_columns_[at] == kNone ? 0 : lp_.value(offer_columns_[at]);
      shares.push_back(value > kNegligibleShare ? value : 0);
      bought[upstream_.offers[at].plant][upstream_.offers[at].material] += shares.back();
    }
    const Grid<int> cheapest = cheapest_offers(upstream_, plan.prices);
    for (int at = 0; at < count(upstream_.offers); ++at) {
      const Offer& offer = upstream_.offers[at];
      const double all = bought[offer.plant][offer.material];
      const double fallback = cheapest[offer.plant][offer.material] == at ? 1 : 0;
      const double quantity = consumed[offer.plant][offer.material] * (all > 0 ? shares[at] / all : fallback);
      if (quantity == 0) continue;
      plan.material_flows.push_back(
          {.origin = offer.supplier, .destination = offer.plant, .item = offer.material, .quantity = quantity});
      plan.cost += quantity * offer.unit_cost;
    }
  }

  [[nodiscard]] SupplyPlan read_plan() const {
    SupplyPlan plan{.solved = true,
                    .feasible = !overruns(),
                    .cost = 0,
                    .prices = read_prices(),
                    .work = work() + Work{60} * count(needs_) * count(orders_)};
    for (int plant = 0; plant < upstream_.plants; ++plant)
      plan.cost += hint_.shut[plant] ? 0 : upstream_.plant_fixed_cost[plant];
    for (const int column : order_columns_) {
      plan.weights.push_back(lp_.value(column) > kNegligibleShare ? lp_.value(column) : 0);
    }
    const double total = sum(plan.weights);
    for (int at = 0; at < count(orders_); ++at) {
      plan.weights[at] /= total;
      plan.cost += plan.weights[at] * orders_[at].cost;
    }
    read_plant_flows(plan);
    read_material_flows(plan);
    return plan;
  }

  const Upstream& upstream_;
  const Limits& limits_;
  std::span<const Order> orders_;
  const Prices& hint_;
  LinearProgram lp_;
  std::vector<Need> needs_;
  Matrix hinted_inputs_;
  std::vector<double> material_total_;
  std::vector<double> product_total_;
  double capacity_total_ = 0;
  double cost_unit_ = 1;
  double cost_weight_ = 1;
  std::vector<Row> plant_rows_;
  std::vector<Row> source_rows_;
  std::vector<Row> line_rows_;
  std::vector<Row> limit_rows_;
  Grid<int> balance_rows_;
  int row_count_ = 0;  ///< Before any diversion. The last of these rows makes the orders' weights add up to 1.
  std::vector<int> order_columns_;
  std::vector<int> offer_columns_;
  std::vector<int> overrun_columns_;
  std::vector<std::pair<int, double>> column_costs_;
  Work work_ = 0;
};

/// Every eighth need, scaled so that each product's total stays. Empty if the order is small.
Matrix sample_of(const Matrix& needs) {
  constexpr int kStride = 8;
  if (std::ranges::count_if(needs.values(), [](double need) { return need > 0; }) < kNeedsWorthSampling) return {};
  Matrix sample(needs.rows(), needs.columns());
  for (int product = 0; product < needs.columns(); ++product) {
    std::vector<int> sites = indices(needs.rows());
    std::erase_if(sites, [&](int site) { return needs[site][product] == 0; });
    double all = 0;
    double kept = 0;
    for (int at = 0; at < count(sites); ++at) {
      all += needs[sites[at]][product];
      if (at % kStride == product % std::min(kStride, count(sites)))
        kept += sample[sites[at]][product] = needs[sites[at]][product];
    }
    for (const int site : sites) sample[site][product] *= all / kept;
  }
  return sample;
}

}  // namespace

Order make_order(const Problem& problem, const std::vector<int>& open, const std::vector<Share>& shares) {
  Order order;
  for (const int site : open) order.cost += problem.distribution.fixed_cost[site];
  for (const Share& row : shares) order.cost += row.share * problem.lane_cost(row.site, row.unit);
  if (!problem.has_plants()) return order;
  order.needs.reset(problem.distribution.sites(), problem.upstream.products);
  for (const Share& row : shares) {
    if (row.site == problem.upstream.unsupplied_site) continue;
    for (const Amount& want : problem.demand[row.unit]) order.needs[row.site][want.item] += row.share * want.quantity;
  }
  return order;
}

SupplyPlan solve_supply(const Problem& problem, std::span<const Order> orders, const Prices& hint,
                        const Deadline& deadline) {
  if (!problem.has_plants() && orders[0].usage.empty()) {
    const auto best = std::ranges::min_element(orders, {}, &Order::cost);
    SupplyPlan plan{.solved = true,
                    .feasible = true,
                    .cost = best->cost,
                    .prices = hint,
                    .weights = std::vector<double>(orders.size())};
    plan.weights[best - orders.begin()] = 1;
    return plan;
  }
  // From no prices at all, a large LP would need thousands of diversions. A sample finds nearly the right prices fast.
  const bool unpriced = sum(hint.plant) + sum(hint.source) + sum(hint.line) == 0;
  const Order sample{unpriced ? sample_of(orders[0].needs) : Matrix{}, orders[0].cost};
  const SupplyPlan rough =
      sample.needs.rows() > 0 ? SupplyLp(problem, {&sample, 1}, hint, deadline).solve() : SupplyPlan{};
  SupplyPlan plan = SupplyLp(problem, orders, rough.feasible ? rough.prices : hint, deadline).solve();
  plan.work += rough.work;
  return plan;
}

}  // namespace echelon
