#include "core/problem/translate_upstream.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "echelon/error.hpp"
#include "model/freight.hpp"
#include "model/limits.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

class UpstreamTranslator {
 public:
  UpstreamTranslator(const Network& network, double stretch, const Deadline& deadline, Problem& problem)
      : net_(network),
        stretch_(stretch),
        deadline_(deadline),
        problem_(problem),
        upstream_(problem.upstream),
        demand_(total_demand(problem)),
        recipes_(network.products.size()),
        material_demand_(network.materials.size()) {
    for (const Ingredient& row : net_.bom) {
      if (row.quantity > 0) recipes_[row.product].push_back({row.material, row.quantity});
      material_demand_[row.material] += row.quantity * demand_[row.product];
    }
  }

  void run() {
    add_gates();
    if (net_.plants.empty()) return;
    require_cells("plants x DCs x products", 1.0 * count(net_.plants) * count(net_.dcs) * count(net_.products));
    add_suppliers();
    add_materials();
    add_production();
    add_dcs();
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

  void add_arc(double cost, ArcDetails details) {
    std::erase_if(details.terms, [](const Term& term) { return term.row == kNone || term.amount == 0; });
    upstream_.arcs.push_back({.cost = cost, .details = count(upstream_.details)});
    upstream_.details.push_back(std::move(details));
  }

  void add_lane(int from, double cost) {
    if (cost < kInfinity && upstream_.arcs_into(from) > 0) upstream_.arcs.push_back({.cost = cost, .from = from});
  }

  /// Ends the node that the arcs since the last one lead to.
  void add_node(const NodeMeaning& meaning) {
    const bool is_product = meaning.kind == Kind::kProductAtPlant || meaning.kind == Kind::kAtDc;
    upstream_.first_arc.push_back(count(upstream_.arcs));
    upstream_.product.push_back(is_product ? meaning.item : kNone);
    upstream_.reach.push_back((is_product ? demand_ : material_demand_)[meaning.item] * (1 + tolerance::kRounding));
    problem_.legend.nodes.push_back(meaning);
  }

  /// A plant that costs nothing to open is simply open, unless the plants are too many.
  void add_gates() {
    Facilities& facilities = problem_.facilities;
    const int most = std::min(count(net_.plants), net_.max_open_plants.value_or(count(net_.plants)));
    const auto usable =
        std::ranges::count_if(net_.plants, [](const Plant& plant) { return plant.status != DcStatus::kClosed; });
    double use = 0;
    for (int product = 0; product < count(net_.products); ++product)
      use += demand_[product] * upstream_.capacity_use.emplace_back(net_.products[product].capacity_use);
    upstream_.capacity_row.assign(facilities.size(), kNone);
    for (int at = 0; at < count(net_.plants); ++at) {
      const Plant& plant = net_.plants[at];
      const bool is_free = plant.status == DcStatus::kOptional && plant.fixed_cost == 0 && usable <= most;
      facilities.fixed_cost.push_back(plant.fixed_cost);
      facilities.status.push_back(is_free ? DcStatus::kOpen : plant.status);
      facilities.quotas.set_of.push_back(count(facilities.quotas.sets));
      upstream_.capacity_row.push_back(
          add_row({RowMeaning::Kind::kPlantCapacity, at}, plant.capacity, use, 1, {gate_of(at)}));
    }
    facilities.quotas.sets.push_back({.most = most});
  }

  void add_suppliers() {
    for (int entry = 0; entry < count(net_.supply); ++entry) {
      const Supply& offer = net_.supply[entry];
      if (offer.capacity > 0) {
        const int row = add_row({RowMeaning::Kind::kSupply, entry}, offer.capacity, material_demand_[offer.material],
                                1.0 / count(net_.materials), {});
        add_arc(offer.unit_cost, {.terms = {{row, 1}}});
      }
      add_node({Kind::kAtSupplier, offer.supplier, offer.material});
    }
  }

  void add_materials() {
    const Freight freight(net_, LegKind::kSupplier);
    std::vector<std::vector<int>> offers(net_.materials.size());
    for (int entry = 0; entry < count(net_.supply); ++entry) offers[net_.supply[entry].material].push_back(entry);
    first_material_node_ = upstream_.nodes();
    for (int plant = 0; plant < count(net_.plants); ++plant) {
      deadline_.throw_if_passed();
      for (int material = 0; material < count(net_.materials); ++material) {
        for (const int entry : offers[material])
          add_lane(entry, freight.link(net_.supply[entry].supplier, plant).ship(material).unit_cost);
        add_node({Kind::kMaterialAtPlant, plant, material});
      }
    }
  }

  void add_recipe(int entry) {
    const Production& line = net_.production[entry];
    const Plant& plant = net_.plants[line.plant];
    const double use = upstream_.capacity_use[line.product];
    if (plant.status == DcStatus::kClosed || line.capacity == 0 || (plant.capacity == 0 && use > 0)) return;
    ArcDetails details{.gate = gate_of(line.plant)};
    for (const Amount& part : recipes_[line.product]) {
      details.inputs.push_back({material_node(line.plant, part.item), part.quantity});
      if (upstream_.arcs_into(details.inputs.back().item) == 0) return;
    }
    const int own_row = add_row({RowMeaning::Kind::kProduction, entry}, line.capacity, demand_[line.product],
                                demand_[line.product] / sum(demand_), {details.gate});
    details.terms = {{upstream_.capacity_row[details.gate], use}, {own_row, 1}};
    add_arc(line.unit_cost, std::move(details));
  }

  void add_production() {
    Grid<int> entries(count(net_.plants), count(net_.products), kNone);
    for (int entry = 0; entry < count(net_.production); ++entry)
      entries[net_.production[entry].plant][net_.production[entry].product] = entry;
    first_product_node_ = upstream_.nodes();
    for (int plant = 0; plant < count(net_.plants); ++plant) {
      for (int product = 0; product < count(net_.products); ++product) {
        if (entries[plant][product] != kNone) add_recipe(entries[plant][product]);
        add_node({Kind::kProductAtPlant, plant, product});
      }
    }
  }

  void add_dcs() {
    const Freight freight(net_, LegKind::kPlant);
    const int first_dc_node = upstream_.nodes();
    std::vector<Freight::Link> links(net_.plants.size());
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      deadline_.throw_if_passed();
      for (int plant = 0; plant < count(links); ++plant) freight.find(plant, dc, links[plant]);
      for (int product = 0; product < count(net_.products); ++product) {
        for (int plant = 0; plant < count(links); ++plant)
          add_lane(product_node(plant, product), links[plant].ship(product).unit_cost);
        add_node({Kind::kAtDc, dc, product});
      }
    }
    for (const Site& site : problem_.legend.sites) {
      int node = kNone;
      if (site.dc != kAbsent) node = first_dc_node + site.dc * count(net_.products);
      if (site.plant != kAbsent) node = product_node(site.plant, 0);
      upstream_.first_node.push_back(node);
    }
  }

  const Network& net_;
  double stretch_;
  const Deadline& deadline_;
  Problem& problem_;
  Upstream& upstream_;
  std::vector<double> demand_;
  std::vector<std::vector<Amount>> recipes_;
  std::vector<double> material_demand_;
  int first_material_node_ = 0;
  int first_product_node_ = 0;
};

}  // namespace

void require_cells(const char* what, double cells) {
  if (cells > limits::kCells)
    throw InputError(fmt::format("the network is too large: {} is {}, and the limit is {}", what, readable(cells),
                                 readable(limits::kCells)));
}

void add_upstream(const Network& network, double stretch, const Deadline& deadline, Problem& problem) {
  UpstreamTranslator(network, stretch, deadline, problem).run();
}

}  // namespace echelon
