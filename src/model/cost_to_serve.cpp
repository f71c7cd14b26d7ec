#include "model/cost_to_serve.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "model/changes.hpp"
#include "model/charges.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/stock.hpp"
#include "model/storage.hpp"
#include "model/tolerance.hpp"

namespace echelon {
namespace {

/// Goods that go round a circle of transfers need more passes than there are DCs on it.
constexpr int kMostTransferPasses = 1000;

/// The same for goods that are kept round a cycle of periods.
constexpr int kMostYearsTraced = 50;

/// The goods of one kind at one site.
struct Pool {
  CostBreakdown spent{};  ///< On all that has arrived, or was found.
  CostBreakdown added{};  ///< By a DC, to what it sends.
  double leaving = 0;     ///< Units, as is the next.
  double kept = 0;
};

/// Follows the goods of one period from the suppliers to the DCs.
class GoodsTracer {
 public:
  /// `found` is what was spent on each of the plan's rows of that name.
  GoodsTracer(const Verifier& verifier, const Plan& plan, const std::vector<CostBreakdown>& found)
      : verifier_(verifier),
        net_(verifier.network()),
        plan_(plan),
        at_plants_(net_.plants.size()),
        at_dcs_(net_.dcs.size()) {
    for (const LaneLoad& lane : lane_loads(net_, plan))
      lanes_.emplace(std::tuple(lane.leg, lane.origin, lane.destination, lane.mode), lane);
    make_products();
    for (const Stored& row : plan.kept) pool_of(row).kept += row.quantity;
    for (int at = 0; at < count(found); ++at) add_cost(pool_of(plan.found[at]).spent, found[at]);
    stock_dcs();
    pass_transfers();
    for (const std::vector<Pool>& pools : at_dcs_) keep_unsent(pools);
    for (const std::vector<Pool>& pools : at_plants_) keep_unsent(pools);
  }

  /// Adds what these units cost at the customer's door.
  void deliver(const Assignment& row, const Freight::Link& link, const Demand& want, CostBreakdown& cost) const {
    const bool is_direct = row.dc == kAbsent;
    const double units = row.share * want.quantity;
    draw((is_direct ? at_plants_[row.plant] : at_dcs_[row.dc])[want.product], units, cost);
    carry(delivery_passage(row.dc, row.plant, row.customer, want.product, kAbsent), link.ship(want.product), units,
          cost);
  }

  [[nodiscard]] const CostBreakdown& undelivered() const { return undelivered_; }

  /// What was spent on each of the plan's rows of kept goods, with keeping them, times a factor.
  std::vector<CostBreakdown> kept(double factor) {
    std::vector<CostBreakdown> costs;
    for (const Stored& row : plan_.kept) {
      const Pool& pool = pool_of(row);
      costs.push_back({.storage = factor * row.quantity * keeping_cost(net_, site_of(net_, row), row.product)});
      add_cost(costs.back(), pool.spent, factor * row.quantity / (pool.leaving + pool.kept));
    }
    return costs;
  }

 private:
  static void draw(const Pool& pool, double units, CostBreakdown& cost) {
    if (pool.leaving == 0) return;
    add_cost(cost, pool.spent, units / (pool.leaving + pool.kept));
    add_cost(cost, pool.added, units / pool.leaving);
  }

  Pool& pool_of(const Stored& row) {
    return (row.dc == kAbsent ? at_plants_[row.plant] : pools_at(row.dc))[row.product];
  }

  /// A plan that breaks limits may use a lane that has no price, which the verifier does not count either.
  void carry(const Passage& passage, const Shipment& way, double units, CostBreakdown& cost) const {
    if (way.unit_cost == kInfinity) return;
    cost.*kFreightOfLeg[static_cast<int>(passage.leg)] += units * way.unit_cost;
    cost.carbon += units * way.co2 * net_.carbon_price;
    cost.duties += units * verifier_.duty(passage);
  }

  /// A lane's charges are shared by weight, or by units where nothing on it weighs anything.
  void carry(LegKind leg, const Flow& flow, CostBreakdown& cost) const {
    const Shipment way = verifier_.shipment(leg, flow);
    carry({leg, flow.origin, flow.destination, flow.item, flow.mode}, way, flow.quantity, cost);
    const auto found = lanes_.find({leg, flow.origin, flow.destination, way.mode});
    if (found == lanes_.end() || way.unit_cost == kInfinity) return;
    const LaneLoad& lane = found->second;
    cost.*kFreightOfLeg[static_cast<int>(leg)] +=
        lane.cost() * flow.quantity *
        (lane.weight > 0 ? item_weight(net_, leg, flow.item) / lane.weight : 1 / lane.units);
  }

  void keep_unsent(const std::vector<Pool>& pools) {
    for (const Pool& pool : pools) {
      if (pool.leaving + pool.kept == 0) add_cost(undelivered_, pool.spent);
    }
  }

  /// Shares a site's cost among its products by this measure of each, or by units where that is 0 for all.
  void share_out(const CostBreakdown& cost, double Product::*measure, CostBreakdown Pool::*account,
                 std::vector<Pool>& pools) {
    double measured = 0;
    double units = 0;
    for (int product = 0; product < count(pools); ++product) {
      measured += pools[product].leaving * net_.products[product].*measure;
      units += pools[product].leaving;
    }
    if (units == 0) return add_cost(undelivered_, cost);
    for (int product = 0; product < count(pools); ++product) {
      Pool& pool = pools[product];
      add_cost(pool.*account, cost,
               pool.leaving * (measured > 0 ? net_.products[product].*measure / measured : 1 / units));
    }
  }

  /// By plant and material. Nothing leaves them yet.
  [[nodiscard]] std::vector<std::vector<Pool>> buy_materials() const {
    std::vector<std::vector<Pool>> pools(net_.plants.size(), std::vector<Pool>(net_.materials.size()));
    std::map<std::pair<int, int>, const Supply*> offers;
    for (const Supply& offer : net_.supply) offers[{offer.supplier, offer.material}] = &offer;
    for (const Flow& flow : plan_.material_flows) {
      const auto offer = offers.find({flow.origin, flow.item});
      if (offer == offers.end()) continue;
      CostBreakdown& spent = pools[flow.destination][flow.item].spent;
      spent.materials += flow.quantity * offer->second->unit_cost;
      spent.carbon += flow.quantity * offer->second->co2 * net_.carbon_price;
      carry(LegKind::kSupplier, flow, spent);
    }
    return pools;
  }

  void make_products() {
    const Matrix made = verifier_.output(plan_);
    const Matrix shipped = verifier_.shipped(plan_);
    const std::vector<bool> open = open_plant_flags(net_, plan_);
    std::vector<std::vector<Pool>> materials = buy_materials();
    for (int plant = 0; plant < count(net_.plants); ++plant) {
      std::vector<Pool>& products = at_plants_[plant];
      for (int product = 0; product < made.columns(); ++product) products.push_back({.leaving = made[plant][product]});
      for (const Ingredient& row : net_.bom)
        materials[plant][row.material].leaving += row.quantity * products[row.product].leaving;
      for (const Ingredient& row : net_.bom)
        draw(materials[plant][row.material], row.quantity * products[row.product].leaving, products[row.product].spent);
      keep_unsent(materials[plant]);
      const Plant& site = net_.plants[plant];
      if (open[plant])
        share_out({.plant_fixed = site.fixed_cost, .carbon = site.co2 * net_.carbon_price}, &Product::capacity_use,
                  &Pool::spent, products);
      for (int product = 0; product < made.columns(); ++product) products[product].leaving = shipped[plant][product];
    }
    pay_for_making();
  }

  /// A line's fixed cost is shared by its use, or by units where they use none of it.
  void pay_for_making() {
    const std::vector<double> made = verifier_.production(plan_);
    const std::vector<LineLoad> lines = line_loads(net_, made);
    for (int at = 0; at < count(made); ++at) {
      const Production& row = net_.production[at];
      CostBreakdown& spent = at_plants_[row.plant][row.product].spent;
      spent.production += made[at] * row.unit_cost;
      spent.carbon += made[at] * row.co2 * net_.carbon_price;
      if (row.line == kAbsent || made[at] == 0) continue;
      const LineLoad& line = lines[row.line];
      spent.plant_fixed += net_.lines[row.line].fixed_cost * made[at] *
                           (line.used > 0 ? line_use(net_, row) / line.used : 1 / line.units);
    }
  }

  /// Most DCs are closed, so one gets its pools only when they are asked for.
  std::vector<Pool>& pools_at(int dc) {
    at_dcs_[dc].resize(net_.products.size());
    return at_dcs_[dc];
  }

  /// With all but the cost that transfers bring from their hubs.
  void stock_dcs() {
    const Matrix sent = verifier_.dc_throughput(plan_);
    const std::vector<double> loads = verifier_.dc_loads(plan_);
    const std::vector<bool> open = open_flags(net_, plan_);
    const std::vector<int> sizes = chosen_sizes(net_, plan_);
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      if (!open[dc] && std::all_of(sent[dc], sent[dc] + sent.columns(), [](double units) { return units == 0; }))
        continue;
      for (int product = 0; product < sent.columns(); ++product) pools_at(dc)[product].leaving = sent[dc][product];
      const DcSize size = figures_of(net_.dcs[dc], sizes[dc]);
      CostBreakdown own{.dc_handling = size.handling_cost * loads[dc]};
      if (open[dc])
        add_cost(own, {.dc_fixed = size.fixed_cost,
                       .carbon = net_.dcs[dc].co2 * net_.carbon_price,
                       .stock = stock_curve(net_, dc).at(loads[dc])});
      share_out(own, &Product::weight, &Pool::added, pools_at(dc));
    }
    for (const Flow& flow : plan_.plant_flows) {
      CostBreakdown& spent = pools_at(flow.destination)[flow.item].spent;
      draw(at_plants_[flow.origin][flow.item], flow.quantity, spent);
      carry(LegKind::kPlant, flow, spent);
    }
    for (const Flow& flow : plan_.transfer_flows)
      carry(LegKind::kTransfer, flow, pools_at(flow.destination)[flow.item].spent);
  }

  /// Each pass takes the hubs' costs one transfer further.
  void pass_transfers() {
    std::vector<CostBreakdown> passed(plan_.transfer_flows.size());
    bool has_changed = true;
    for (int pass = 0; pass < kMostTransferPasses && std::exchange(has_changed, false); ++pass) {
      for (int at = 0; at < count(passed); ++at) {
        const Flow& flow = plan_.transfer_flows[at];
        CostBreakdown more;
        draw(at_dcs_[flow.origin][flow.item], flow.quantity, more);
        add_cost(more, passed[at], -1);
        if (more.total() <= tolerance::kLastDigits * passed[at].total()) continue;
        add_cost(at_dcs_[flow.destination][flow.item].spent, more);
        add_cost(passed[at], more);
        has_changed = true;
      }
    }
  }

  const Verifier& verifier_;
  const Network& net_;
  const Plan& plan_;
  std::vector<std::vector<Pool>> at_plants_;  ///< By site and product, as is the next.
  std::vector<std::vector<Pool>> at_dcs_;
  std::map<std::tuple<LegKind, int, int, int>, LaneLoad> lanes_;  ///< By their ends and mode.
  CostBreakdown undelivered_;
};

/// Calls `visit(demand, cost)` for each row of one period's demand.
template <class Visit>
void each_served(const Verifier& verifier, const Plan& plan, const GoodsTracer& goods, const Visit& visit) {
  const Network& net = verifier.network();
  std::vector<Assignment> assignments = plan.assignments;
  std::ranges::stable_sort(assignments, {}, &Assignment::customer);
  const std::vector<Shortfall> shortfalls = verifier.shortfalls(plan);
  std::vector<CostBreakdown> costs;
  for (int customer = 0; customer < count(net.customers); ++customer) {
    const std::span<const Demand> wants = verifier.demand(customer);
    costs.assign(wants.size(), {});
    for (const Assignment& row : rows_with(assignments, &Assignment::customer, customer)) {
      const Freight::Link link = verifier.link(row);
      for (const Demand& want : verifier.demand(customer, row.product))
        goods.deliver(row, link, want, costs[&want - wants.data()]);
    }
    for (const Shortfall& row : rows_with(shortfalls, &Shortfall::customer, customer)) {
      for (const Demand& want : verifier.demand(customer, row.product))
        costs[&want - wants.data()].unmet_demand +=
            row.share * want.quantity * net.products[want.product].weight * unmet_cost(net, customer);
    }
    for (int at = 0; at < count(wants); ++at) visit(wants[at], costs[at]);
  }
}

/// Follows the goods through the periods. Each period's costs are in its own money.
class StorageTracer {
 public:
  StorageTracer(const Verifier& verifier, const Plan& plan) : verifier_(verifier), plan_(plan) {
    for (int year = 0; year < kMostYearsTraced && !plan_in(plan, 0).found.empty(); ++year) {
      const CostBreakdown before = in_storage();
      for (int period = 0; period < verifier.periods(); ++period) trace(period);
      if (in_storage().total() - before.total() <= tolerance::kLastDigits * before.total()) break;
    }
  }

  /// Each period in its turn.
  GoodsTracer trace(int period) {
    const Network& network = verifier_.network();
    const Plan& own = plan_in(plan_, period);
    carried_.resize(own.found.size());
    GoodsTracer goods(verifier_.period(period), own, carried_);
    const int next = period_after(network, period);
    const bool is_carried = next != kNone && !own.kept.empty();
    carried_ = goods.kept(is_carried ? running_factor(network, period) / running_factor(network, next) : 1);
    return goods;
  }

  /// What was spent on the goods that the last period traced has kept.
  [[nodiscard]] CostBreakdown in_storage() const {
    CostBreakdown all;
    for (const CostBreakdown& cost : carried_) add_cost(all, cost);
    return all;
  }

 private:
  const Verifier& verifier_;
  const Plan& plan_;
  std::vector<CostBreakdown> carried_;
};

}  // namespace

CostToServe::CostToServe(const Verifier& verifier, const Plan& plan) {
  const Network& network = verifier.network();
  const std::vector<SiteChange> changes = verifier.changes(plan);
  StorageTracer storage(verifier, plan);
  const CostBreakdown at_start = storage.in_storage();
  for (int period = 0; period < verifier.periods(); ++period) {
    const auto counted_cost = [&](const CostBreakdown& running) {
      CostBreakdown cost;
      add_cost(cost, running, running_factor(network, period));
      return cost;
    };
    const GoodsTracer goods = storage.trace(period);
    each_served(verifier.period(period), plan_in(plan, period), goods,
                [&](const Demand& want, const CostBreakdown& cost) {
                  add(want.customer, want.product, period, want.quantity, counted_cost(cost));
                });
    CostBreakdown rest = counted_cost(goods.undelivered());
    for (const SiteChange& change : rows_with(changes, &SiteChange::period, period))
      add_cost(rest, {.opening = change.opening, .closing = change.closing}, discount_of(network, period));
    // Goods that never leave storage cause no delivery.
    CostBreakdown left = storage.in_storage();
    add_cost(left, at_start, -1);
    if (period + 1 == verifier.periods() && left.total() > tolerance::kRounding * at_start.total())
      add_cost(rest, left, running_factor(network, network.cycle ? 0 : period));
    if (rest.total() > 0) add(kAbsent, kAbsent, period, 0, rest);
  }
}

void CostToServe::add(int customer, int product, int period, double quantity, const CostBreakdown& cost) {
  for (int at = 0; at < count(kCostParts); ++at) {
    const double amount = cost.*kCostParts[at].amount;
    if (amount == 0 && parts_[at].empty()) continue;
    parts_[at].resize(rows_.size());
    parts_[at].push_back(amount);
  }
  rows_.push_back({customer, product, period, quantity, cost.total()});
}

}  // namespace echelon
