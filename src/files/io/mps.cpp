#include "files/io/mps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "echelon/error.hpp"
#include "files/table/staged_files.hpp"
#include "model/limits.hpp"
#include "model/rules.hpp"
#include "model/transfers.hpp"
#include "model/verify.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

/// The kind, and each position from 1. Positions that are absent are left out.
template <class... Positions>
std::string name(std::string kind, Positions... positions) {
  ((kind += positions == kAbsent ? "" : fmt::format("_{}", positions + 1)), ...);
  return kind;
}

/// One way to source a customer, or one of its products: from a DC at a size, from a plant, or not at all.
struct Option {
  Assignment row;
  int size = kAbsent;
  Delivery delivery{};

  [[nodiscard]] std::string named(const char* kind) const {
    return name(kind, row.dc, row.plant, size, row.customer, row.product);
  }
  [[nodiscard]] std::string column() const {
    return named(row.dc != kAbsent ? "serve" : (row.plant != kAbsent ? "direct" : "unmet"));
  }
};

/// It reads the network through the verifier alone, so that the model is a check on the search.
class MpsWriter {
 public:
  MpsWriter(const Network& network, StagedFiles& out)
      : net_(network),
        verifier_(network),
        out_(out),
        total_load_(verifier_.total_load()),
        wanted_(network.products.size()),
        recipes_(network.products.size()),
        links_(network.dcs.size()) {
    for (const Demand& want : net_.demand) wanted_[want.product] += want.quantity;
    for (const Ingredient& part : net_.bom) recipes_[part.product].push_back(part);
    for (const Production& line : net_.production) lines_[{line.plant, line.product}] = line;
    for (const DcProduct& limit : net_.dc_products) {
      if (limit.capacity < kUnlimited) stock_[{limit.dc, limit.product}] = limit.capacity;
    }
    // No capacity keeps a product without weight out of a closed hub, so each has a row of its own.
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      for (int product = 0; product < count(wanted_) && transfers_.is_hub(dc); ++product) {
        double& most = stock_.try_emplace({dc, product}, kUnlimited).first->second;
        most = std::min(most, wanted_[product]);
      }
    }
    for (int customer = 0; customer < count(net_.customers); ++customer) {
      for (const int product : verifier_.sourced_as(customer)) add_options(customer, product);
    }
  }

  void write() {
    const bool split = net_.sourcing == Sourcing::kSplit;
    out_.write("NAME echelon FREE\nROWS\n N cost\n");
    distribution_rows();
    count_rows();
    if (has_balances_) need_rows();
    if (has_plants()) supply_rows();
    shared_rows();
    out_.write("COLUMNS\n M1 'MARKER' 'INTORG'\n");
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      for (const int size : sizes_of(net_.dcs[dc])) opening_column(dc, size);
    }
    for (int plant = 0; plant < count(net_.plants) && plants_open_; ++plant) plant_column(plant);
    if (split) out_.write(" M2 'MARKER' 'INTEND'\n");
    for (const Option& option : options_) serving_column(option);
    if (!split) out_.write(" M2 'MARKER' 'INTEND'\n");
    if (has_plants()) product_columns();
    if (has_plants()) material_columns();
    for (int dc = 0; dc < count(net_.dcs); ++dc) transfer_columns(dc);
    out_.write("RHS\n" + right_sides_ + "BOUNDS\n" + bounds_ + "ENDATA\n");
  }

 private:
  [[nodiscard]] bool has_plants() const { return !net_.plants.empty(); }

  void add_options(int customer, int product) {
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      const Assignment row{customer, dc, 1, product};
      const Delivery delivery = verifier_.delivery(row);
      if (delivery.cost == kInfinity) continue;
      for (const int size : sizes_of(net_.dcs[dc])) {
        links_[dc].push_back(count(options_));
        options_.push_back({row, size, delivery});
      }
    }
    for (int plant = 0; plant < count(net_.plants) && has_direct_leg(net_); ++plant) {
      const Assignment row{.customer = customer, .dc = kAbsent, .share = 1, .product = product, .plant = plant};
      Delivery delivery = verifier_.delivery(row);
      for (const Demand& want : verifier_.demand(customer, product)) {
        const auto line = lines_.find({plant, want.product});
        delivery.cost += line == lines_.end() ? kInfinity : want.quantity * line->second.unit_cost;
        delivery.co2 += line == lines_.end() ? 0 : want.quantity * line->second.co2;
      }
      if (delivery.cost < kInfinity) options_.push_back({row, kAbsent, delivery});
    }
    if (const double price = unmet_cost(net_, customer); price < kInfinity)
      options_.push_back(
          {{customer, kAbsent, 1, product}, kAbsent, {price * verifier_.load(customer, product), kInfinity}});
  }

  void row(char sense, const std::string& row_name, double right_side = 0) {
    out_.write(fmt::format(" {} {}\n", sense, row_name));
    if (right_side != 0) right_sides_ += fmt::format(" rhs {} {}\n", row_name, right_side);
  }

  void begin_column(std::string column, double cost, double co2 = 0) {
    column_ = std::move(column);
    out_.write(fmt::format(" {} cost {}\n", column_, cost + net_.carbon_price * co2));
    if (net_.max_co2 < kUnlimited) entry("co2", co2);
  }

  void bound_column(DcStatus status) {
    bounds_ += fmt::format(" {} bound {} {}\n", status == DcStatus::kOptional ? "UP" : "FX", column_,
                           status == DcStatus::kClosed ? 0 : 1);
  }

  void entry(const std::string& row_name, double value) {
    if (value != 0) out_.write(fmt::format(" {} {} {}\n", column_, row_name, value));
  }

  void distribution_rows() {
    for (int customer = 0; customer < count(net_.customers); ++customer) {
      for (const int product : verifier_.sourced_as(customer)) row('E', name("demand", customer, product), 1);
    }
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      for (const int size : sizes_of(net_.dcs[dc])) {
        row('L', name("capacity", dc, size));
        if (figures_of(net_.dcs[dc], size).min_throughput > 0) row('G', name("minimum", dc, size));
      }
      for (const int option : links_[dc]) row('L', options_[option].named("link"));
    }
    row('G', "cover", total_load_);
    for (const auto& limit : stock_) row('L', name("stock", limit.first.first, limit.first.second));
    for (int level = 0; level < count(net_.service_levels); ++level)
      row('G', name("near", level), net_.service_levels[level].share * total_load_);
  }

  void count_rows() {
    if (net_.max_open_dcs) row('L', "max_open_dcs", *net_.max_open_dcs);
    if (net_.min_open_dcs > 0) row('G', "min_open_dcs", net_.min_open_dcs);
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      if (!net_.dcs[dc].sizes.empty())
        row(net_.dcs[dc].status == DcStatus::kOpen ? 'E' : 'L', name("one_size", dc),
            net_.dcs[dc].status == DcStatus::kClosed ? 0 : 1);
    }
    for (int group = 0; group < count(net_.groups); ++group) {
      row('G', name("min_open", group), net_.groups[group].min_open);
      row('L', name("max_open", group), net_.groups[group].max_open.value_or(count(net_.dcs)));
    }
    if (plants_open_) row('L', "max_open_plants", net_.max_open_plants.value_or(count(net_.plants)));
  }

  [[nodiscard]] bool has_row(const Production& line) const { return plants_open_ || line.capacity < kUnlimited; }

  /// What a DC receives, less what it sends.
  void need_rows() {
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      for (int product = 0; product < count(net_.products); ++product)
        row(is_source(net_, dc) ? 'L' : 'E', name("need", dc, product));
      if (transfers_.is_hub(dc)) row('E', name("passed", dc));
    }
  }

  void shared_rows() {
    if (net_.max_co2 < kUnlimited) row('L', "co2", net_.max_co2);
    if (net_.max_mean_distance < kUnlimited) row('L', "mean_distance");
    for (int at = 0; at < count(limits_.all()); ++at) {
      const FlowLimit& limit = limits_.all()[at];
      if (limit.min > 0) row('G', name("flow_min", at), limit.min);
      if (limit.max < kUnlimited) row('L', name("flow_max", at), limit.max);
    }
  }

  void note_passage(const Passage& passage, double quantity) {
    limits_.each_match(passage, [&](int limit, double amount) { limited_[limit] += quantity * amount; });
  }

  /// For the passages noted since the last call.
  void limit_entries() {
    for (const auto& [at, amount] : std::exchange(limited_, {})) {
      if (limits_.all()[at].min > 0) entry(name("flow_min", at), amount);
      if (limits_.all()[at].max < kUnlimited) entry(name("flow_max", at), amount);
    }
  }

  /// A column for each mode. `source` is what the item costs and emits at the origin, and `entries` adds its other
  /// rows.
  template <class Entries>
  void flow_columns(const char* kind, Passage passage, const Delivery& source, const Entries& entries) {
    const Freight::Link link = verifier_.freight(passage.leg).link(passage.origin, passage.destination);
    link.each_mode(passage.item, [&](const Shipment& way) {
      passage.mode = way.mode;
      begin_column(
          name(kind, passage.origin, passage.destination, passage.item, way.mode == 0 ? kAbsent : way.mode - 1),
          source.cost + way.unit_cost, source.co2 + way.co2);
      note_passage(passage, 1);
      limit_entries();
      entries();
    });
  }

  void supply_rows() {
    for (int plant = 0; plant < count(net_.plants); ++plant) {
      if (net_.plants[plant].capacity < kUnlimited)
        row('L', name("plant", plant), plants_open_ ? 0 : net_.plants[plant].capacity);
      for (int material = 0; material < count(net_.materials); ++material) row('E', name("bom", plant, material));
    }
    for (const Production& line : net_.production) {
      if (has_row(line)) row('L', name("line", line.plant, line.product), plants_open_ ? 0 : line.capacity);
    }
    for (const Supply& source : net_.supply) {
      if (source.capacity < kUnlimited) row('L', name("supply", source.supplier, source.material), source.capacity);
    }
  }

  void opening_column(int at, int size) {
    const Dc& dc = net_.dcs[at];
    const DcSize figures = figures_of(dc, size);
    begin_column(name("open", at, size), figures.fixed_cost, dc.co2);
    bound_column(size == kAbsent ? dc.status : DcStatus::kOptional);
    entry(name("capacity", at, size), -std::min(figures.capacity, total_load_));
    entry(name("minimum", at, size), -figures.min_throughput);
    for (const int option : links_[at]) {
      if (options_[option].size == size) entry(options_[option].named("link"), -1);
    }
    if (dc.serves_customers) entry("cover", std::min(figures.capacity, total_load_));
    for (auto limit = stock_.lower_bound({at, 0}); limit != stock_.lower_bound({at + 1, 0}); ++limit)
      entry(name("stock", at, limit->first.second), -limit->second);
    if (net_.max_open_dcs) entry("max_open_dcs", 1);
    if (net_.min_open_dcs > 0) entry("min_open_dcs", 1);
    if (size != kAbsent) entry(name("one_size", at), 1);
    if (dc.group != kAbsent) entry(name("min_open", dc.group), 1);
    if (dc.group != kAbsent) entry(name("max_open", dc.group), 1);
  }

  void plant_column(int at) {
    const Plant& plant = net_.plants[at];
    begin_column(name("run", at), plant.fixed_cost, plant.co2);
    bound_column(plant.status);
    entry("max_open_plants", 1);
    if (plant.capacity < kUnlimited) entry(name("plant", at), -plant.capacity);
    for (auto line = lines_.lower_bound({at, 0}); line != lines_.lower_bound({at + 1, 0}); ++line)
      entry(name("line", at, line->second.product), -std::min(line->second.capacity, wanted_[line->second.product]));
  }

  /// What making these goods takes of a plant.
  void output_entries(int plant, std::span<const Demand> goods) {
    double use = 0;
    std::map<int, double> materials;
    for (const Demand& want : goods) {
      use += want.quantity * net_.products[want.product].capacity_use;
      if (has_row(lines_.at({plant, want.product}))) entry(name("line", plant, want.product), want.quantity);
      for (const Ingredient& part : recipes_[want.product]) materials[part.material] += want.quantity * part.quantity;
    }
    if (net_.plants[plant].capacity < kUnlimited) entry(name("plant", plant), use);
    for (const auto& [material, quantity] : materials) entry(name("bom", plant, material), -quantity);
  }

  void delivery_entries(const Option& option) {
    const Assignment& to = option.row;
    if (net_.max_mean_distance < kUnlimited)
      entry("mean_distance", verifier_.load(to) * (option.delivery.distance - net_.max_mean_distance));
    if (!limits_.has_any(to.dc == kAbsent ? LegKind::kDirect : LegKind::kCustomer)) return;
    const Freight::Link link = verifier_.link(to);
    for (const Demand& want : verifier_.demand(to.customer, to.product))
      note_passage(delivery_passage(to.dc, to.plant, to.customer, want.product, link.ship(want.product).mode),
                   want.quantity);
    limit_entries();
  }

  void serving_column(const Option& option) {
    const Assignment& to = option.row;
    const double load = verifier_.load(to);
    const DcSize size = to.dc == kAbsent ? DcSize{} : figures_of(net_.dcs[to.dc], option.size);
    begin_column(option.column(), option.delivery.cost + size.handling_cost * load, option.delivery.co2);
    bound_column(DcStatus::kOptional);
    entry(name("demand", to.customer, to.product), 1);
    for (int level = 0; level < count(net_.service_levels); ++level) {
      if (option.delivery.distance <= net_.service_levels[level].distance) entry(name("near", level), load);
    }
    if (to.dc != kAbsent || to.plant != kAbsent) delivery_entries(option);
    if (to.plant != kAbsent) output_entries(to.plant, verifier_.demand(to.customer, to.product));
    if (to.dc == kAbsent) {
      entry("cover", load);
      return;
    }
    entry(name("capacity", to.dc, option.size), load);
    if (size.min_throughput > 0) entry(name("minimum", to.dc, option.size), load);
    entry(option.named("link"), 1);
    for (const Demand& want : verifier_.demand(to.customer, to.product)) {
      if (has_balances_) entry(name("need", to.dc, want.product), -want.quantity);
      if (stock_.contains({to.dc, want.product})) entry(name("stock", to.dc, want.product), want.quantity);
    }
  }

  void product_columns() {
    for (const Production& making : net_.production) {
      const Demand one_unit{0, making.product, 1};
      for (int dc = 0; dc < count(net_.dcs); ++dc) {
        flow_columns("ship", {LegKind::kPlant, making.plant, dc, making.product, 0},
                     {.cost = making.unit_cost, .co2 = making.co2}, [&] {
                       entry(name("need", dc, making.product), 1);
                       output_entries(making.plant, {&one_unit, 1});
                     });
      }
    }
  }

  void material_columns() {
    for (const Supply& source : net_.supply) {
      for (int plant = 0; plant < count(net_.plants); ++plant) {
        flow_columns("buy", {LegKind::kSupplier, source.supplier, plant, source.material, 0},
                     {.cost = source.unit_cost, .co2 = source.co2}, [&] {
                       entry(name("bom", plant, source.material), 1);
                       if (source.capacity < kUnlimited) entry(name("supply", source.supplier, source.material), 1);
                     });
      }
    }
  }

  /// The transfers into the DC, and the load that it passes on at each of its sizes.
  void transfer_columns(int dc) {
    for (const int hub : transfers_.senders(dc)) {
      for (int product = 0; product < count(net_.products); ++product) {
        flow_columns("transfer", {LegKind::kTransfer, hub, dc, product, 0}, {}, [&] {
          entry(name("need", dc, product), 1);
          entry(name("need", hub, product), -1);
          entry(name("stock", hub, product), 1);
          entry(name("passed", hub), net_.products[product].weight);
        });
      }
    }
    if (!transfers_.is_hub(dc)) return;
    for (const int size : sizes_of(net_.dcs[dc])) {
      const DcSize figures = figures_of(net_.dcs[dc], size);
      begin_column(name("pass", dc, size), figures.handling_cost);
      entry(name("passed", dc), -1);
      entry(name("capacity", dc, size), 1);
      if (figures.min_throughput > 0) entry(name("minimum", dc, size), 1);
    }
  }

  const Network& net_;
  Verifier verifier_;
  StagedFiles& out_;
  double total_load_;
  bool plants_open_ = has_plant_rules(net_);
  bool has_balances_ = has_plants() || has_transfers(net_);
  Transfers transfers_{net_};
  const FlowLimits& limits_ = verifier_.flow_limits();
  std::map<int, double> limited_;  ///< What the present column moves under each flow limit.
  std::vector<double> wanted_;
  std::vector<std::vector<Ingredient>> recipes_;
  std::map<std::pair<int, int>, Production> lines_;
  std::map<std::pair<int, int>, double> stock_;
  std::vector<Option> options_;
  std::vector<std::vector<int>> links_;  ///< Each DC's options.
  std::string column_;
  std::string right_sides_;
  std::string bounds_;
};

}  // namespace

void write_mps(const Network& network, const std::filesystem::path& file) {
  if (1.0 * count(network.dcs) * count(network.customers) > limits::kCells)
    throw InputError("the network is too large to export: DCs x customers is above the limit of " +
                     readable(limits::kCells));
  StagedFiles files;
  files.open(file);
  MpsWriter(network, files).write();
  files.commit();
}

}  // namespace echelon
