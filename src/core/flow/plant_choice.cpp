#include "core/flow/plant_choice.hpp"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>
#include <vector>

#include "model/rules.hpp"

namespace echelon {
namespace {

constexpr int kMostPlantsEnumerated = 8;
constexpr int kMovesTried = 12;

/// One DC's need for one product, with its two cheapest open plants at the present prices.
struct PricedNeed {
  const double* inbound;
  int product;
  double quantity;
  int home = kNone;
  double first = kInfinity;
  double second = kInfinity;
};

class PlantScreen {
 public:
  PlantScreen(const Upstream& upstream, const Order& order, const Prices& prices) : upstream_(upstream) {
    Prices all_open = prices;
    for (int plant = 0; plant < upstream.plants; ++plant) {
      if (prices.shut[plant]) all_open.plant[plant] = 0;
      for (int product = 0; product < upstream.products && prices.shut[plant] && !prices.line.empty(); ++product)
        all_open.line[upstream.line(plant, product)] = 0;
      all_open.shut[plant] = false;
    }
    inputs_ = input_costs(upstream, all_open);
    for (int dc = 0; dc < order.needs.rows(); ++dc) {
      for (int product = 0; product < upstream.products; ++product) {
        if (order.needs[dc][product] > 0)
          add_need({upstream.inbound_costs(dc, product), product, order.needs[dc][product]}, prices);
      }
    }
    // A need that no plant is left for is dear, but not impossible: the customers could move.
    for (PricedNeed& need : needs_) {
      need.first = std::min(need.first, 2 * dearest_);
      need.second = std::min(need.second, 2 * dearest_);
    }
  }

  [[nodiscard]] const std::vector<PricedNeed>& needs() const { return needs_; }
  [[nodiscard]] double cost(const PricedNeed& need, int plant) const {
    return need.inbound[plant] + inputs_[need.product][plant];
  }

  /// The price at which a plant that opens would be asked for no more than its capacity.
  [[nodiscard]] double entry_price(int plant, int leaver) const {
    std::vector<std::pair<double, double>> gains;
    for (const PricedNeed& need : needs_) {
      const double use = upstream_.capacity_use[need.product];
      const double gain = (need.home == leaver ? need.second : need.first) - cost(need, plant);
      if (gain > 0 && use > 0) gains.emplace_back(gain / use, use * need.quantity);
    }
    std::ranges::sort(gains, std::greater{});
    double room = upstream_.plant_capacity[plant];
    for (const auto& [gain, use] : gains) {
      if ((room -= use) < 0) return gain;
    }
    return 0;
  }

 private:
  void add_need(PricedNeed need, const Prices& prices) {
    for (int plant = 0; plant < upstream_.plants; ++plant) {
      const double unit_cost = cost(need, plant);
      if (unit_cost < kInfinity) dearest_ = std::max(dearest_, unit_cost);
      if (prices.shut[plant]) continue;
      need.second = std::min(need.second, std::max(need.first, unit_cost));
      if (unit_cost < need.first) need.home = plant;
      need.first = std::min(need.first, unit_cost);
    }
    needs_.push_back(need);
  }

  const Upstream& upstream_;
  Matrix inputs_;
  std::vector<PricedNeed> needs_;
  double dearest_ = 0;
};

double estimate_of(const Upstream& upstream, const PlantScreen& screen, const Prices& prices, const PlantMove& move) {
  const auto worth = [](double price, double capacity) { return price > 0 ? price * capacity : 0; };
  double change = 0;
  double price = 0;
  if (move.opens != kNone) {
    price = screen.entry_price(move.opens, move.closes);
    change += upstream.plant_fixed_cost[move.opens] - worth(price, upstream.plant_capacity[move.opens]);
  }
  if (move.closes != kNone) {
    change +=
        worth(prices.plant[move.closes], upstream.plant_capacity[move.closes]) - upstream.plant_fixed_cost[move.closes];
    for (int product = 0; product < upstream.products && !prices.line.empty(); ++product)
      change += worth(prices.line[upstream.line(move.closes, product)], upstream.line_limit(move.closes, product));
  }
  for (const PricedNeed& need : screen.needs()) {
    double after = need.home == move.closes ? need.second : need.first;
    if (move.opens != kNone)
      after = std::min(after, screen.cost(need, move.opens) + price * upstream.capacity_use[need.product]);
    change += (after - need.first) * need.quantity;
  }
  return change;
}

std::vector<int> optional_plants(const Upstream& upstream) {
  std::vector<int> plants = indices(upstream.plants);
  std::erase_if(plants, [&](int plant) { return upstream.plant_status[plant] != DcStatus::kOptional; });
  return plants;
}

/// Too many plants are worse than any cost, and an overrun worse still.
std::tuple<bool, int, double> rank_of(const Upstream& upstream, const SupplyPlan& plan) {
  return {!plan.feasible, std::max<int>(0, std::ranges::count(plan.prices.shut, false) - upstream.most_plants),
          plan.cost};
}

}  // namespace

std::vector<PlantMove> plant_moves(const Upstream& upstream, const Order& order, const Prices& prices, Effort& effort) {
  const PlantScreen screen(upstream, order, prices);
  double use = 0;
  for (const PricedNeed& need : screen.needs()) use += need.quantity * upstream.capacity_use[need.product];
  std::vector<int> entrants{kNone};
  std::vector<int> leavers{kNone};
  for (const int plant : optional_plants(upstream)) (prices.shut[plant] ? entrants : leavers).push_back(plant);
  const int open = static_cast<int>(std::ranges::count(prices.shut, false));
  std::vector<PlantMove> moves;
  for (const int opens : entrants) {
    for (const int closes : leavers) {
      double capacity = 0;
      for (int plant = 0; plant < upstream.plants; ++plant)
        capacity += plant == opens || (!prices.shut[plant] && plant != closes) ? upstream.plant_capacity[plant] : 0;
      const bool lacks =
          closes != kNone && capacity < use * (1 - tolerance::kRounding) && upstream.unsupplied_site == kNone;
      if (opens == closes || lacks || (closes == kNone && open >= upstream.most_plants) || effort.deadline.passed())
        continue;
      moves.push_back({opens, closes, estimate_of(upstream, screen, prices, {opens, closes})});
      effort.work += 200 + Work{20} * count(screen.needs());
    }
  }
  std::ranges::stable_sort(moves, {}, &PlantMove::estimate);
  return moves;
}

Prices after_move(const Upstream& upstream, const Order& order, Prices prices, const PlantMove& move) {
  if (move.opens != kNone) {
    prices.plant[move.opens] = PlantScreen(upstream, order, prices).entry_price(move.opens, move.closes);
    prices.shut[move.opens] = false;
  }
  if (move.closes != kNone) prices.shut[move.closes] = true;
  return prices;
}

SupplyPlan supply_with_best_plants(const Problem& problem, const Order& order, Effort& effort) {
  const Upstream& upstream = problem.upstream;
  const std::vector<int> dcs = indices(problem.distribution.sites());
  SupplyPlan best = solve_supply(problem, {&order, 1}, zero_prices(problem), effort.deadline);
  const auto improves = [&](const Prices& prices) {
    if (!can_be_supplied(upstream, prices, dcs, order)) return false;
    SupplyPlan plan = solve_supply(problem, {&order, 1}, prices, effort.deadline);
    effort.work += plan.work;
    if (!plan.feasible || rank_of(upstream, plan) >= rank_of(upstream, best)) return false;
    best = std::move(plan);
    return true;
  };
  const std::vector<int> optional = optional_plants(upstream);
  if (!best.feasible) return best;
  if (count(optional) <= kMostPlantsEnumerated) {
    for (unsigned set = 0; set + 1 < 1U << optional.size(); ++set) {
      std::vector<int> open;
      for (int at = 0; at < count(optional); ++at) {
        if (((set >> at) & 1U) != 0) open.push_back(optional[at]);
      }
      improves(with_plants(upstream, zero_prices(problem), open));
    }
    return best;
  }
  for (bool gained = true; gained;) {
    std::vector<PlantMove> moves = plant_moves(upstream, order, best.prices, effort);
    const bool crowded = std::get<1>(rank_of(upstream, best)) > 0;
    std::erase_if(moves, [&](const PlantMove& move) { return crowded ? move.opens != kNone : move.estimate >= 0; });
    if (!crowded) moves.resize(std::min(count(moves), kMovesTried));
    gained = std::ranges::any_of(
        moves, [&](const PlantMove& move) { return improves(after_move(upstream, order, best.prices, move)); });
  }
  return best;
}

SharedSolution complete_sketch(const Problem& problem, const Sketch& sketch, Prices hint, Effort& effort) {
  if (problem.upstream.has_choice() && sketch.open_plants.empty()) {
    Order order = make_order(problem, {}, sketch.shares);
    if (order.cost == kInfinity) return nullptr;
    SupplyPlan supply = supply_with_best_plants(problem, order, effort);
    return supply.feasible ? complete_solution(problem, sketch.shares, supply.prices, effort) : nullptr;
  }
  return complete_solution(problem, sketch.shares, with_plants(problem.upstream, std::move(hint), sketch.open_plants),
                           effort);
}

bool add_cheapest_flows(const Network& network, const Problem& problem, Plan& plan, const Deadline& deadline) {
  const std::vector<int> site_of_dc = sites_of_dcs(network, problem, plan);
  plan.dc_sizes.clear();
  for (int at = 0; at < count(plan.open_dcs) && has_sizes(network); ++at)
    plan.dc_sizes.push_back(problem.sites[site_of_dc[plan.open_dcs[at]]].size);
  Order order{Matrix(problem.has_plants() ? problem.distribution.sites() : 0, problem.upstream.products)};
  for (const Assignment& row : problem.has_plants() ? plan.assignments : std::vector<Assignment>{}) {
    const int site = site_of(problem, site_of_dc, row);
    for (const int unit : site == kNone ? std::vector<int>{} : units_of(problem, row)) {
      for (const Amount& want : problem.demand[unit])
        order.needs[site][want.item] +=
            row.product == kAnyItem || row.product == want.item ? row.share * want.quantity : 0;
    }
  }
  Effort effort{deadline};
  plan.plant_flows.clear();
  std::vector<int> named = plan.open_plants;
  for (const Assignment& row : named.empty() ? std::vector<Assignment>{} : plan.assignments) {
    if (row.dc == kAbsent) named.push_back(row.plant);
  }
  SupplyPlan supply =
      named.empty() && problem.upstream.has_choice()
          ? supply_with_best_plants(problem, order, effort)
          : solve_supply(problem, {&order, 1}, with_plants(problem.upstream, zero_prices(problem), named), deadline);
  plan.plant_flows = flows_to_dcs(problem, supply.plant_flows);
  plan.material_flows = std::move(supply.material_flows);
  sort_rows(plan);
  return supply.solved;
}

}  // namespace echelon
