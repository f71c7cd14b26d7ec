#include "core/problem/translate_upstream.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>
#include <utility>
#include <vector>

#include "echelon/error.hpp"
#include "model/changes.hpp"
#include "model/charges.hpp"
#include "model/freight.hpp"
#include "model/limits.hpp"
#include "model/rules.hpp"
#include "model/storage.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

class UpstreamTranslator {
 public:
  UpstreamTranslator(const Network& network, const Transfers& transfers, double stretch,
                     const TranslateOptions& options, const Deadline& deadline, Problem& problem)
      : net_(network),
        transfers_(transfers),
        rows_(network, problem),
        stretch_(stretch),
        co2_tilt_(options.tilt.co2),
        finds_goods_(options.finds_goods),
        deadline_(deadline),
        problem_(problem),
        upstream_(problem.upstream),
        demand_(movable_demand(problem)),
        recipes_(network.products.size()),
        material_demand_(material_demand(network, demand_)) {
    for (const Ingredient& row : net_.bom) {
      if (row.quantity > 0) recipes_[row.product].push_back({row.material, row.quantity});
    }
  }

  void run() {
    add_plant_capacities();
    if (net_.plants.empty() && !has_transfers(net_)) return;
    add_storage_rows();
    require_cells("plants x DCs x products", 1.0 * count(net_.plants) * count(net_.dcs) * count(net_.products));
    if (!net_.plants.empty()) {
      add_suppliers();
      add_materials();
      add_production();
    }
    add_dcs();
    // Which gates are open is settled with the flows.
    for (const int gate : problem_.gates_and_hubs()) {
      for (const Term& term : problem_.facilities.terms[gate]) problem_.rows[term.row].on_arcs = true;
    }
  }

 private:
  using Kind = NodeMeaning::Kind;

  [[nodiscard]] int gate_of(int plant) const { return problem_.distribution.sites() + plant; }
  [[nodiscard]] int material_node(int plant, int material) const {
    return first_material_node_ + plant * count(net_.materials) + material;
  }
  [[nodiscard]] int product_node(int plant, int product) const {
    return first_product_node_ + plant * count(net_.products) + product;
  }

  /// A limit that no plan can reach gets no row.
  int add_row(RowMeaning meaning, double capacity, double reach, double breadth, std::vector<int> gates) {
    if (capacity >= reach * (1 + tolerance::kRounding)) return kNone;
    problem_.rows.push_back({.most = capacity * stretch_,
                             .scale = capacity > 0 ? capacity : reach,
                             .reach = reach,
                             .breadth = breadth,
                             .gates = std::move(gates)});
    problem_.legend.rows.push_back(meaning);
    return count(problem_.rows) - 1;
  }

  /// Terms of no row or no amount are left out, and so is an arc that a row has no room for, or that cannot reach its
  /// minimum.
  void add_arc(Arc arc, std::span<const Term> terms, int mode = kAbsent, Amount charge = {kNone, 0}) {
    const auto counts = [](const Term& term) { return term.row != kNone && term.amount != 0; };
    const auto is_barred = [&](const Term& term) {
      return counts(term) && problem_.rows[term.row].most == 0 && !problem_.rows[term.row].is_signed;
    };
    if (std::ranges::any_of(terms, is_barred) ||
        (charge.item != kNone && upstream_.charges[charge.item].is_out_of_reach()))
      return;
    for (const Term& term : terms) {
      if (!counts(term)) continue;
      upstream_.terms.push_back(term);
      upstream_.has_negative_terms = upstream_.has_negative_terms || term.amount < 0;
      problem_.rows[term.row].on_arcs = true;
    }
    if (mode != kAbsent) {
      problem_.legend.modes.resize(upstream_.arcs.size(), kAbsent);
      problem_.legend.modes.push_back(mode);
    }
    if (is_charged_) upstream_.charge_of.push_back(charge);
    upstream_.arcs.push_back(arc);
    upstream_.first_term.push_back(count(upstream_.terms));
  }

  /// kNone if the rule costs nothing and forbids nothing.
  int charge_for(const ChargeMeaning& meaning, LaneCharges rule, double most = kInfinity) {
    if (rule.fixed_cost + rule.truck_cost + rule.min_flow == 0) return kNone;
    const auto [entry, is_new] = problem_.legend.charges.try_emplace(meaning, count(upstream_.charges));
    rule.min_flow /= stretch_;
    if (is_new) upstream_.charges.push_back({rule, most});
    return entry->second;
  }

  /// The most weight that the lane's limits and its destination let pass by this mode.
  [[nodiscard]] double most_weight(const Passage& way) const {
    double most = way.leg == LegKind::kSupplier ? kInfinity : 0;
    for (int at = 0; way.leg != LegKind::kSupplier && at < count(problem_.places[way.destination]); ++at) {
      const int site = problem_.places[way.destination][at];
      most = std::max(most, transfers_.is_hub(way.destination) ? problem_.gate_capacity(site)
                                                               : problem_.distribution.capacity[site]);
    }
    if (way.leg != LegKind::kSupplier && may_keep(way.destination))
      most += net_.dcs[way.destination].storage * stretch_;
    rows_.limits.each_match(way, [&](int limit, double /*amount*/) {
      if (rows_.flow_max[limit] != kNone && rows_.limits.all()[limit].item == kAnyItem)
        most = std::min(most, problem_.rows[rows_.flow_max[limit]].most);
    });
    return most;
  }

  int charge_of(const Passage& way) {
    if (!has_lane_charges(leg_of(net_, way.leg))) return kNone;
    return charge_for({way.leg, way.origin, way.destination, way.mode},
                      freight_of(way.leg).charges(way.origin, way.destination, way.mode), most_weight(way));
  }

  int add_details(ArcDetails details) {
    upstream_.details.push_back(std::move(details));
    return count(upstream_.details) - 1;
  }

  [[nodiscard]] std::vector<Term> limit_terms(const Passage& passage) const {
    std::vector<Term> terms;
    rows_.limits.each_match(passage, [&](int limit, double amount) {
      if (rows_.flow_max[limit] != kNone) terms.push_back({rows_.flow_max[limit], amount});
      if (rows_.flow_min[limit] != kNone) terms.push_back({rows_.flow_min[limit], -amount});
    });
    return terms;
  }

  [[nodiscard]] const Freight& freight_of(LegKind leg) const {
    if (leg == LegKind::kSupplier) return supplier_freight_;
    return leg == LegKind::kPlant ? plant_freight_ : transfer_freight_;
  }

  /// An arc for the cheapest mode, and one for each other that is cleaner, or has other limits or charges.
  void add_lane(int from, const Freight::Link& link, Passage passage) {
    if (!has_goods_[from]) return;
    const Shipment cheapest = link.ship(passage.item);
    if (cheapest.price == kInfinity) return;
    const double duty = freight_of(passage.leg).duties().on(passage.origin, passage.destination, passage.item);
    const bool co2_matters = rows_.co2 != kNone || co2_tilt_ > 0;
    if (!co2_matters && !is_charged_ && !rows_.limits.has_any(passage.leg))
      return add_arc({cheapest.price + duty, from}, {});
    passage.mode = cheapest.mode;
    const bool is_cheapest_limited = !limit_terms(passage).empty() || charge_of(passage) != kNone;
    link.each_mode(passage.item, [&](const Shipment& way) {
      passage.mode = way.mode;
      std::vector<Term> terms = limit_terms(passage);
      const bool is_cleaner = co2_matters && way.co2 < cheapest.co2;
      const bool helps_minimum = std::ranges::any_of(terms, [](const Term& term) { return term.amount < 0; });
      if (way.mode != cheapest.mode && !is_cheapest_limited && !is_cleaner && !helps_minimum) return;
      terms.push_back({rows_.co2, way.co2});
      add_arc({way.price + duty + co2_tilt_ * way.co2, from}, terms, way.mode == cheapest.mode ? kAbsent : way.mode,
              {charge_of(passage), item_weight(net_, passage.leg, passage.item)});
    });
  }

  /// Ends the node that the arcs since the last one lead to.
  void add_node(const NodeMeaning& meaning) {
    const bool is_product = meaning.kind != Kind::kAtSupplier && meaning.kind != Kind::kMaterialAtPlant;
    const int node = upstream_.nodes();
    upstream_.first_arc.push_back(count(upstream_.arcs));
    upstream_.product.push_back(
        is_product && meaning.kind != Kind::kOffLines && meaning.kind != Kind::kInStore ? meaning.item : kNone);
    upstream_.reach.push_back((is_product ? demand_ : material_demand_)[meaning.item] * (1 + tolerance::kRounding));
    problem_.legend.nodes.push_back(meaning);
    if (node == count(has_goods_)) has_goods_.emplace_back();
    has_goods_[node] = upstream_.arcs_into(node) > 0;
  }

  void add_plant_capacities() {
    double use = 0;
    for (int product = 0; product < count(net_.products); ++product)
      use += demand_[product] * upstream_.capacity_use.emplace_back(net_.products[product].capacity_use);
    for (int at = 0; at < count(net_.plants); ++at) {
      const int row = add_row({RowMeaning::Kind::kPlantCapacity, at}, net_.plants[at].capacity, use, 1, {gate_of(at)});
      upstream_.capacity_row[gate_of(at)] = row;
      if (row != kNone) upstream_.capacity[gate_of(at)] = problem_.rows[row].most;
    }
  }

  [[nodiscard]] bool may_keep(int site) const { return !upstream_.most_kept.empty() && storage_at(net_, site) > 0; }

  void add_storage_rows() {
    const double reach = movable_load(problem_);
    storage_rows_.assign(site_count(net_), kNone);
    for (int site = 0; site < site_count(net_) && finds_goods_; ++site) {
      if (!may_keep(site) || reach == 0) continue;
      const double most = std::min(storage_at(net_, site), reach);
      storage_rows_[site] = count(problem_.rows);
      problem_.rows.push_back(
          {.most = most * stretch_,
           .scale = most,
           .reach = reach,
           .gates = is_plant(net_, site) ? std::vector{gate_of(site - count(net_.dcs))} : problem_.places[site]});
      problem_.legend.rows.push_back({RowMeaning::Kind::kStorage, site});
    }
  }

  /// At the present node, after its other arcs.
  void add_store(int site, int product) {
    if (!may_keep(site) || upstream_.most_kept[product] == 0) return;
    const int store = count(upstream_.stores);
    upstream_.stores.push_back({upstream_.nodes(), finds_goods_ ? count(upstream_.arcs) : kNone, site, product});
    if (finds_goods_)
      add_arc({.details = add_details({.store = store})},
              std::array{Term{storage_rows_[site], problem_.weight[product]}});
  }

  void add_suppliers() {
    for (int entry = 0; entry < count(net_.supply); ++entry) {
      const Supply& offer = net_.supply[entry];
      if (offer.capacity > 0) {
        const int row = add_row({RowMeaning::Kind::kSupply, entry}, offer.capacity, material_demand_[offer.material],
                                1.0 / count(net_.materials), {});
        add_arc({offer.unit_cost + (net_.carbon_price + co2_tilt_) * offer.co2},
                std::array{Term{row, 1}, Term{rows_.co2, offer.co2}});
      }
      add_node({Kind::kAtSupplier, offer.supplier, offer.material});
    }
  }

  void add_materials() {
    std::vector<std::vector<int>> offers(net_.materials.size());
    for (int entry = 0; entry < count(net_.supply); ++entry) offers[net_.supply[entry].material].push_back(entry);
    first_material_node_ = upstream_.nodes();
    for (int plant = 0; plant < count(net_.plants); ++plant) {
      deadline_.throw_if_passed();
      for (int material = 0; material < count(net_.materials); ++material) {
        for (const int entry : offers[material]) {
          const int supplier = net_.supply[entry].supplier;
          add_lane(entry, supplier_freight_.link(supplier, plant), {LegKind::kSupplier, supplier, plant, material, 0});
        }
        add_node({Kind::kMaterialAtPlant, plant, material});
      }
    }
  }

  [[nodiscard]] bool can_make(int plant, int product) const {
    const Plant& site = net_.plants[plant];
    const auto is_sold = [&](const Amount& part) { return has_goods_[material_node(plant, part.item)]; };
    return site.status != DcStatus::kClosed && (site.capacity > 0 || upstream_.capacity_use[product] == 0) &&
           std::ranges::all_of(recipes_[product], is_sold);
  }

  /// An arc that draws on the plant's capacity and its materials. Unless a store follows, it needs the plant open.
  void add_recipe(int plant, int product, Arc arc, std::vector<Term> terms) {
    ArcDetails details{.gate = plants_store_ ? kNone : gate_of(plant)};
    for (const Amount& part : recipes_[product])
      details.inputs.push_back({material_node(plant, part.item), part.quantity});
    terms.insert(terms.begin(), {upstream_.capacity_row[gate_of(plant)], upstream_.capacity_use[product]});
    arc.details = add_details(std::move(details));
    add_arc(arc, terms);
  }

  /// The arc of one row of production. Without lines, it is the recipe too.
  void add_making(int entry) {
    const Production& row = net_.production[entry];
    if (row.capacity == 0 || !can_make(row.plant, row.product)) return;
    const int own_row = add_row({RowMeaning::Kind::kProduction, entry}, row.capacity, demand_[row.product],
                                demand_[row.product] / sum(demand_), {gate_of(row.plant)});
    const Arc arc{row.unit_cost + (net_.carbon_price + co2_tilt_) * row.co2};
    std::vector<Term> terms{{own_row, 1}, {rows_.co2, row.co2}};
    const int number = count(upstream_.arcs);
    if (net_.lines.empty()) {
      add_recipe(row.plant, row.product, arc, std::move(terms));
    } else if (row.line == kAbsent) {
      add_arc(arc, terms);
    } else {
      const Line& line = net_.lines[row.line];
      terms.push_back({line_rows_[row.line], line_use(net_, row)});
      add_arc(arc, terms, kAbsent,
              {charge_for({.line = row.line}, {.fixed_cost = line.fixed_cost}, line.capacity * stretch_),
               line_use(net_, row)});
    }
    if ((is_charged_ || !upstream_.most_kept.empty()) && count(upstream_.arcs) > number)
      problem_.legend.makings[number] = {row.plant, row.product, 0, row.line};
  }

  void add_line_capacities() {
    std::vector<double> use(net_.lines.size());
    for (const Production& row : net_.production) {
      if (row.line != kAbsent) use[row.line] += demand_[row.product] * line_use(net_, row);
    }
    for (int at = 0; at < count(use); ++at)
      line_rows_.push_back(add_row({RowMeaning::Kind::kLineCapacity, at}, net_.lines[at].capacity, use[at], 1,
                                   {gate_of(net_.lines[at].plant)}));
  }

  /// What lines make first meets in a node of its own, and so does what is made and what is found in storage. So one
  /// arc still leads through the plant.
  void add_production() {
    add_line_capacities();
    const int products = count(net_.products);
    std::vector<int> entries = indices(count(net_.production));
    const auto position = [&](int entry) {
      return net_.production[entry].plant * products + net_.production[entry].product;
    };
    std::ranges::stable_sort(entries, {}, position);
    // `add_arcs` is given the plant, the product, and their node in the layer before.
    const auto add_layer = [&](Kind kind, const auto& add_arcs) {
      const int before = std::exchange(first_product_node_, upstream_.nodes());
      for (int at = 0; at < count(net_.plants) * products; ++at) {
        add_arcs(at / products, at % products, before + at);
        if (kind == Kind::kInStore && !rows_with(entries, position, at).empty())
          add_store(count(net_.dcs) + at / products, at % products);
        add_node({kind, at / products, at % products});
      }
    };
    const Kind made = plants_store_ ? Kind::kInStore : Kind::kProductAtPlant;
    add_layer(net_.lines.empty() ? made : Kind::kOffLines, [&](int plant, int product, int /*before*/) {
      for (const int entry : rows_with(entries, position, plant * products + product)) add_making(entry);
    });
    if (!net_.lines.empty())
      add_layer(made, [&](int plant, int product, int before) {
        if (has_goods_[before]) add_recipe(plant, product, {.from = before}, {});
      });
    if (plants_store_)
      add_layer(Kind::kProductAtPlant, [&](int plant, int /*product*/, int before) {
        if (has_goods_[before] && net_.plants[plant].status != DcStatus::kClosed)
          add_arc({.from = before, .details = add_details({.gate = gate_of(plant)})}, {});
      });
  }

  /// A hub has a second node for each product, which holds what it has handled for other DCs.
  [[nodiscard]] int dc_node(int dc, int product) const { return first_dc_node_[dc] + product; }
  [[nodiscard]] int hub_node(int dc, int product) const { return dc_node(dc, product) + count(net_.products); }

  void add_arcs_into(int dc, int product) {
    if (is_source(net_, dc)) add_arc({}, {});
    for (int plant = 0; plant < count(from_plants_); ++plant)
      add_lane(product_node(plant, product), from_plants_[plant], {LegKind::kPlant, plant, dc, product, 0});
    for (int at = 0; at < count(from_hubs_); ++at) {
      const int hub = transfers_.senders(dc)[at];
      add_lane(hub_node(hub, product), from_hubs_[at], {LegKind::kTransfer, hub, dc, product, 0});
    }
  }

  /// One arc for each size.
  void add_handling(int dc, int product) {
    const double weight = net_.products[product].weight;
    for (const int site : problem_.places[dc]) {
      if (problem_.facilities.status[site] == DcStatus::kClosed || !has_goods_[dc_node(dc, product)]) continue;
      add_arc(
          {problem_.handling[site] * weight, dc_node(dc, product), add_details({.gate = site, .load = weight})},
          std::array{Term{rows_.hub_capacity[dc], weight}, Term{rows_.hub_minimum[dc], -weight},
                     Term{rows_.of_product(dc, product), 1}, Term{rows_.volume[dc], net_.products[product].volume}});
    }
  }

  void add_dc(int dc) {
    deadline_.throw_if_passed();
    from_hubs_.resize(transfers_.senders(dc).size());
    for (int plant = 0; plant < count(from_plants_); ++plant) plant_freight_.find(plant, dc, from_plants_[plant]);
    for (int at = 0; at < count(from_hubs_); ++at)
      transfer_freight_.find(transfers_.senders(dc)[at], dc, from_hubs_[at]);
    for (int product = 0; product < count(net_.products); ++product) {
      add_arcs_into(dc, product);
      add_store(dc, product);
      add_node({Kind::kAtDc, dc, product});
    }
    for (int product = 0; product < count(net_.products) && transfers_.is_hub(dc); ++product) {
      add_handling(dc, product);
      add_node({Kind::kLeavingHub, dc, product});
    }
  }

  /// Drops the nodes from this one on, with their arcs.
  void take_back(int node) {
    const int arc = upstream_.first_arc[node];
    upstream_.first_arc.resize(node + 1);
    upstream_.product.resize(node);
    upstream_.reach.resize(node);
    problem_.legend.nodes.resize(node);
    upstream_.arcs.resize(arc);
    std::erase_if(upstream_.stores, [&](const Store& store) { return store.node >= node; });
    if (is_charged_) upstream_.charge_of.resize(arc);
    upstream_.first_term.resize(arc + 1);
    upstream_.terms.resize(upstream_.first_term.back());
    problem_.legend.modes.resize(std::min(arc, count(problem_.legend.modes)));
  }

  /// On a circle, which nodes get goods shows only once later ones are there, so it is built until that stays the same.
  void add_circle(const std::vector<int>& dcs) {
    const int first = upstream_.nodes();
    for (std::vector<bool> before; before != has_goods_;) {
      before = has_goods_;
      take_back(first);
      for (const int dc : dcs) add_dc(dc);
    }
    upstream_.circle_of.resize(has_goods_.size(), kNone);
    const int first_circle = count(upstream_.circles);
    upstream_.circles.resize(first_circle + net_.products.size());
    for (int node = first; node < upstream_.nodes(); ++node)
      upstream_.circles[upstream_.circle_of[node] = first_circle + upstream_.product[node]].push_back(node);
  }

  void add_dcs() {
    int nodes = upstream_.nodes();
    for (const std::vector<int>& stage : transfers_.stages()) {
      for (const int dc : stage)
        first_dc_node_[dc] = std::exchange(nodes, nodes + count(net_.products) * (transfers_.is_hub(dc) ? 2 : 1));
    }
    has_goods_.resize(nodes);
    for (int at = 0; at < problem_.distribution.sites(); ++at) {
      const Site& site = problem_.legend.sites[at];
      int node = site.plant == kAbsent ? kNone : product_node(site.plant, 0);
      if (site.dc != kAbsent) node = dc_node(site.dc, 0);
      upstream_.first_node.push_back(node);
      if (site.dc == kAbsent || !transfers_.is_hub(site.dc)) continue;
      upstream_.hubs.push_back(at);
    }
    for (const std::vector<int>& stage : transfers_.stages())
      count(stage) == 1 ? add_dc(stage.front()) : add_circle(stage);
  }

  const Network& net_;
  const Transfers& transfers_;
  RuleRows rows_;
  double stretch_;
  double co2_tilt_;
  bool finds_goods_;
  const Deadline& deadline_;
  Problem& problem_;
  Upstream& upstream_;
  std::vector<double> demand_;  ///< With what may be kept.
  std::vector<std::vector<Amount>> recipes_;
  std::vector<double> material_demand_;
  bool is_charged_ = has_lines_or_lane_charges(net_);
  bool plants_store_ =
      std::ranges::any_of(indices(count(net_.plants)), [&](int plant) { return may_keep(count(net_.dcs) + plant); });
  std::vector<int> line_rows_;
  std::vector<int> storage_rows_;  ///< By site, with the DCs first.
  int first_material_node_ = 0;
  int first_product_node_ = 0;
  std::vector<int> first_dc_node_ = std::vector<int>(net_.dcs.size());
  std::vector<bool> has_goods_;  ///< By node: whether it has an arc.
  Freight supplier_freight_{net_, LegKind::kSupplier};
  Freight plant_freight_{net_, LegKind::kPlant};
  Freight transfer_freight_{net_, LegKind::kTransfer};
  std::vector<Freight::Link> from_plants_ = std::vector<Freight::Link>(net_.plants.size());  ///< To the present DC.
  std::vector<Freight::Link> from_hubs_;
};

}  // namespace

void require_cells(const char* what, double cells) {
  if (cells > limits::kCells)
    throw InputError(fmt::format("the network is too large: {} is {}, and the limit is {}", what, readable(cells),
                                 readable(limits::kCells)));
}

void add_upstream(const Network& network, const Transfers& transfers, double stretch, const TranslateOptions& options,
                  const Deadline& deadline, Problem& problem) {
  UpstreamTranslator(network, transfers, stretch, options, deadline, problem).run();
}

}  // namespace echelon
